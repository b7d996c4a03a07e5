-- One row per claim in the termination cohort: when it was observed, how it ended, what it is.
with claims as (
    select * from {{ ref('dim_claims') }}
    where {{ in_termination_cohort() }}
),

entries as (
    select * from {{ ref('int_claim_events') }}
    where event = 'entry'
),

matches as (
    select * from {{ ref('keyword_matches') }}
),

timed as (
    select
        claims.*,
        histories.was_permanent_total,
        {{ days_between(
            'claims.injury_date',
            'greatest(entries.event_date, purges.complete_from_date, claims.injury_date)'
        ) }} as entry_days,
        {{ days_between(
            'claims.injury_date', 'coalesce(ended.event_date, histories.observed_until_date)'
        ) }} + 1 as exit_days,
        case when ended.is_death then 'death' when not ended.is_death then 'other' end
            as exit_cause,
        coalesce(ended.is_date_estimated, false) as is_exit_date_estimated
    from claims
    inner join {{ ref('int_claims') }} as histories on claims.claim_id = histories.claim_id
    inner join entries on claims.claim_id = entries.claim_id
    left join {{ ref('int_terminations') }} as ended on claims.claim_id = ended.claim_id
    left join {{ ref('int_purges') }} as purges on {{ same_book('claims', 'purges') }}
)

select
    timed.claim_id,
    timed.{{ standard('claim_key') }},
    timed.{{ standard('is_open') }},
    timed.source,
    timed.carrier,
    timed.injury_date,
    timed.birth_date,
    timed.entry_days,
    timed.exit_days,
    timed.exit_days > timed.entry_days as is_observed,
    timed.exit_cause is not null as is_terminated,
    timed.exit_cause,
    timed.is_exit_date_estimated,
    timed.injury_year,
    timed.age_at_injury,
    timed.years_employed,
    timed.sex,
    case
        when timed.exit_days > 0
            then cast(timed.medical_incurred as double) * 365.25 / timed.exit_days
    end as severity,
    case
        when timed.was_permanent_total then 'total'
        when timed.is_permanent_disability then 'partial'
        else 'none'
    end as disability,
    timed.state,
    timed.injury_kind,
    case
        when timed.occupation is not null then coalesce(occupations.group_name, 'Unknown or other')
    end as entity_group,
    case when timed.body_part is not null then coalesce(parts.code, '9') end as body_part_code,
    case
        when timed.body_part is not null then coalesce(parts.group_name, 'Multiple or other')
    end as body_part_group,
    case when timed.cause is not null then coalesce(causes.code, '10') end as cause_code,
    case
        when timed.cause is not null then coalesce(causes.group_name, 'Miscellaneous')
    end as cause_group,
    {{ attribute_columns('timed') }}
    timed.nature
from timed
left join matches as occupations
    on timed.occupation = occupations.description and occupations.variable = 'occupation'
left join matches as parts on timed.body_part = parts.description and parts.variable = 'body_part'
left join matches as causes on timed.cause = causes.description and causes.variable = 'cause'
