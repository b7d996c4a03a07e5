-- One row per claim in the study. Once cleaned, a history is one unbroken spell: it starts at the
-- first report in the cohort and ends in a death, a closing or the book's last evaluation.
{% set last_known_open = 'greatest(open_through_date, ' ~ add_days('entry_date', -1) ~ ')' %}

with study_claims as (
    select * from {{ ref('int_study_claims') }}
    where entry_evaluation_date is not null
),

-- A report that the rules drop is as good as none, but a rejected row shows the claim listed.
absences as (
    select
        study_claims.claim_id,
        max(states.due_date) as evaluation_date,
        bool_and(states.due_date is not null) as is_due
    from study_claims
    inner join {{ ref('int_claim_states') }} as states on study_claims.claim_id = states.claim_id
    where
        states.standing not in ('missing', 'lapsed')
        and states.evaluation_date >= study_claims.last_open_date
        and (states.evaluation_date = study_claims.last_open_date or not states.is_listed)
    group by study_claims.claim_id
),

-- A claim leaves at its first report after the last open one, or when it is next due and absent.
-- What happens after that, even a death, lies outside the exposure.
candidates as (
    select
        states.claim_id,
        states.evaluation_date,
        states.is_death,
        false as is_disappeared
    from {{ ref('int_study_states') }} as states
    inner join study_claims on states.claim_id = study_claims.claim_id
    where
        states.is_kept
        and not states.is_open_in_study
        and states.evaluation_date
        >= coalesce(study_claims.last_open_date, study_claims.entry_evaluation_date)
    union all
    select
        claim_id,
        evaluation_date,
        {{ 'true' if uses_alternative('disappeared') else 'false' }} as is_death,
        true as is_disappeared
    from absences
    where is_due
),

exits as (
    select
        candidates.claim_id,
        candidates.evaluation_date,
        candidates.is_disappeared,
        case
            when candidates.is_disappeared then candidates.is_death
            else coalesce(events.is_death, candidates.is_death)
        end as is_death,
        case
            when not (candidates.is_disappeared or events.is_date_estimated) then events.event_date
        end as exit_date
    from candidates
    left join {{ ref('int_claim_events') }} as events
        on
            candidates.claim_id = events.claim_id
            and candidates.evaluation_date = events.evaluation_date
            and events.step in (3, 4)
    qualify row_number() over (
        partition by candidates.claim_id
        order by candidates.is_disappeared, candidates.evaluation_date, events.step
    ) = 1
),

spells as (
    select
        claims.claim_id,
        claims.source,
        claims.carrier,
        claims.injury_date,
        study_claims.birth_date,
        study_claims.entry_evaluation_date,
        entries.nominal_date as nominal_entry_date,
        exits.evaluation_date as exit_evaluation_date,
        exits.exit_date,
        coalesce(exits.is_disappeared, false) as is_disappeared,
        case when exits.is_death then 'death' when not exits.is_death then 'other' end
            as exit_cause,
        coalesce(
            leavings.nominal_date,
            nullif(claims.observed_until_date, claims.valuation_date),
            books.last_nominal_date
        ) as nominal_exit_date,
        -- A claim that joins the cohort late is followed from then, whatever its entry date:
        -- it could not have died in the study before.
        case
            when
                claims.entry_date is not null
                and study_claims.entry_evaluation_date = study_claims.first_evaluation_date
                then greatest(
                    claims.entry_date,
                    {% if var('mortality_cohort', 'permanent_total') == 'permanent_total' %}
                        claims.pension_date,
                    {% endif %}
                    purges.complete_from_date,
                    claims.injury_date
                )
            else {{ add_days('study_claims.entry_evaluation_date', 1) }}
        end as entry_date,
        case
            when exits.claim_id is null then claims.observed_until_date
            when study_claims.last_open_date is not null then leavings.previous_evaluation_date
        end as open_through_date
    from study_claims
    inner join {{ ref('int_claims') }} as claims on study_claims.claim_id = claims.claim_id
    inner join {{ ref('int_books') }} as books on {{ same_book('claims', 'books') }}
    inner join {{ ref('int_evaluations') }} as entries
        on
            {{ same_book('claims', 'entries') }}
            and study_claims.entry_evaluation_date = entries.evaluation_date
    left join {{ ref('int_purges') }} as purges on {{ same_book('claims', 'purges') }}
    left join exits on study_claims.claim_id = exits.claim_id
    left join {{ ref('int_evaluations') }} as leavings
        on
            {{ same_book('claims', 'leavings') }}
            and exits.evaluation_date = leavings.evaluation_date
    -- A record found at last to be a duplicate was never a life.
    where not claims.is_non_claim
)

select
    claim_id,
    source,
    carrier,
    injury_date,
    birth_date,
    entry_evaluation_date,
    nominal_entry_date,
    entry_date,
    exit_evaluation_date,
    coalesce(exit_date, nominal_exit_date) as nominal_exit_date,
    exit_cause,
    is_disappeared,
    exit_cause is not null and exit_date is null as is_exit_date_estimated,
    case
        when exit_cause is null then open_through_date
        when exit_date is not null then exit_date
        else {{ middle_day(last_known_open, 'exit_evaluation_date') }}
    end as exit_date
from spells
