-- One row per report that differs from the claim's previous one in status, life or benefit type.
with paired as (
    select
        states.claim_id,
        states.evaluation_date,
        states.status,
        states.close_reason,
        states.is_death,
        states.is_deceased,
        states.benefit_type,
        states.total_paid,
        {% for column in ['close_date', 'reopen_date', 'death_date'] %}
            case when states.{{ column }} <= states.evaluation_date then states.{{ column }} end
                as {{ column }},
        {% endfor %}
        lag(states.evaluation_date) over by_claim as previous_date,
        lag(states.status, 1, 'open') over by_claim as previous_status,
        lag(states.total_paid) over by_claim as previous_paid,
        states.is_deceased and not lag(states.is_deceased, 1, false) over by_claim as dies,
        coalesce(states.benefit_type != lag(states.benefit_type) over by_claim, false)
            as changes_benefit
    from {{ ref('int_claim_states') }} as states
    inner join {{ ref('int_claims') }} as claims on states.claim_id = claims.claim_id
    where states.is_listed and states.evaluation_date <= claims.unchanged_after_date
    window by_claim as (partition by states.claim_id order by states.evaluation_date)
),

changed as (
    select * from paired
    where
        previous_status != status
        or reopen_date > coalesce(previous_date, date '0001-01-01')
        or close_date > previous_date
        or dies
        or changes_benefit
),

judged as (
    select
        changed.*,
        changed.previous_status = 'closed' as was_closed,
        case
            when changed.reopen_date > coalesce(changed.previous_date, date '0001-01-01') then true
            when changed.previous_status = 'closed'
                then changed.status != 'closed' or changed.close_date > changed.previous_date
            -- One that stood reopened, undated, when the history began is too old to place.
            when changed.status = 'reopened' and evaluations.previous_evaluation_date is not null
                then changed.previous_status = 'open'
        end is true as reopens,
        -- What the report shows happened after this day.
        greatest(
            {{ add_days('greatest(claims.injury_date, claims.entry_date)', -1) }},
            case
                when
                    changed.previous_date is not null
                    or evaluations.lists_closed_claims
                    or changed.status = 'reopened'
                    then evaluations.previous_evaluation_date
            end
        ) as since_date,
        -- The date and reason of an ending are often keyed after the report that first shows it.
        case
            when
                changed.evaluation_date > coalesce(claims.last_open_date, date '0001-01-01')
                and claims.close_date <= changed.evaluation_date
                then claims.close_date
        end as restated_close_date,
        case when claims.death_date <= changed.evaluation_date then claims.death_date end
            as restated_death_date,
        claims.close_reason = 'death'
        and coalesce(claims.death_date, claims.close_date) <= changed.evaluation_date
            as is_restated_as_death,
        claims.is_deceased
        and changed.evaluation_date > coalesce(claims.last_alive_date, date '0001-01-01')
            as stays_deceased,
        claims.injury_date
    from changed
    inner join {{ ref('int_claims') }} as claims on changed.claim_id = claims.claim_id
    inner join {{ ref('int_evaluations') }} as evaluations
        on
            {{ same_book('claims', 'evaluations') }}
            and changed.evaluation_date = evaluations.evaluation_date
),

closing as (
    select
        *,
        status = 'closed' and (reopens or not was_closed) as closes,
        coalesce(restated_death_date, death_date) as known_death_date,
        coalesce(restated_close_date, close_date) as known_close_date
    from judged
)

-- A report has one close date, which belongs either before its reopening or after it.
select
    claim_id,
    evaluation_date,
    previous_date,
    least(since_date, {{ add_days('evaluation_date', -1) }}) as since_date,
    previous_paid,
    total_paid,
    benefit_type,
    was_closed,
    reopens,
    closes,
    dies,
    changes_benefit,
    stays_deceased,
    closes and evaluation_date = max(case when closes or reopens then evaluation_date end)
        over (partition by claim_id) as stays_closed,
    closes and case
        when close_reason = 'death' or is_restated_as_death then true
        when known_close_date < known_death_date then false
        else is_death or known_death_date is not null
    end as closes_by_death,
    case when known_death_date >= injury_date then known_death_date end as death_date,
    reopen_date,
    case
        when not reopens or was_closed or close_date <= previous_date then null
        when close_date < reopen_date then close_date
        when status != 'closed' and coalesce(close_date = reopen_date, reopen_date is null)
            then close_date
    end as earlier_close_date,
    case
        when reopens and known_close_date < reopen_date then null
        when closes and known_close_date >= injury_date then known_close_date
    end as close_date
from closing
