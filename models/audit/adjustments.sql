-- One row for each thing that a cleaning rule changed, from the flags that applied the rule.
{% set rules = {
    'wrong_benefit_type': ('is_wrong_type', 'benefit_code', "'dropped'"),
    'blank_status': (
        'status is null and not is_death and not is_wrong_type', "'blank'", 'used_status'
    ),
    'after_death': (
        'is_after_death and not is_wrong_type',
        "case when is_death then 'death' else coalesce(status, 'blank') end",
        "'dropped'"
    ),
    'reopened': (
        'is_kept and not is_open_in_study and is_within_spell',
        "case when used_status = 'closed' then 'closed' else benefit_type end",
        "'open'"
    ),
    'conflicting_age': (
        'is_kept and is_age_overruled',
        "concat('born ', cast(implied_birth_date as string))",
        "concat('born ', cast(used_birth_date as string))"
    ),
    'implausible_age': (
        'is_kept and implied_age not between 14 and 100', 'cast(implied_age as string)', "'unknown'"
    )
} %}

with states as (
    select
        states.*,
        claims.birth_date as used_birth_date,
        states.evaluation_date between claims.entry_evaluation_date and claims.last_open_date
            as is_within_spell,
        -- An age in whole years agrees with any birth date within six months of its estimate.
        abs({{ days_between('states.implied_birth_date', 'claims.birth_date') }})
        > case
            when states.birth_date is null and not claims.is_birth_date_estimated then 184 else 0
        end as is_age_overruled
    from {{ ref('int_study_states') }} as states
    inner join {{ ref('int_study_claims') }} as claims on states.claim_id = claims.claim_id
),

touched as (
    select * from states
    where
        {% for finding, _, _ in rules.values() %}
            {{ 'or' if not loop.first }} ({{ finding }})
        {% endfor %}
),

changes as (
    {% for rule, (finding, reported, used) in rules.items() %}
        select
            claim_id,
            evaluation_date,
            '{{ rule }}' as rule,
            {{ reported }} as reported,
            {{ used }} as used
        from touched
        where {{ finding }}
        union all
    {% endfor %}
    select
        claim_id,
        exit_evaluation_date as evaluation_date,
        'disappeared' as rule,
        'missing' as reported,
        case when exit_cause = 'death' then 'death' else 'closed' end as used
    from {{ ref('int_spells') }}
    where is_disappeared
    union all
    select
        claim_id,
        evaluation_date,
        'hole' as rule,
        'missing' as reported,
        '{{ "not exposed" if uses_alternative("hole") else "open" }}' as used
    from {{ ref('int_holes') }}
)

select
    changes.claim_id,
    labels.claim_key,
    labels.injury_year,
    labels.is_open,
    changes.evaluation_date,
    changes.rule,
    changes.reported,
    changes.used
from changes
left join {{ claim_labels() }} as labels on changes.claim_id = labels.claim_id
