-- One row per event in a claim's history, dated with all that is now known.
with changes as (
    select
        *,
        -- An event that the previous report did not show cannot count before it.
        coalesce({{ add_days('previous_date', 1) }}, date '0001-01-01') as earliest_date
    from {{ ref('int_claim_changes') }}
),

placed as (
    select
        *,
        case
            when reopens then greatest(
                earliest_date,
                coalesce(
                    reopen_date,
                    {{ middle_day(
                        'coalesce(earlier_close_date, since_date)',
                        'coalesce(close_date, evaluation_date)'
                    ) }}
                )
            )
        end as reopened_date
    from changes
),

-- Between two reports a claim can close, reopen and close again.
steps as (
    select named.* from (
        values (1, 'closing'), (2, 'reopening'), (3, 'closing'), (4, 'death'), (5, 'benefit_change')
    ) as named (step, event)
),

shown as (
    select
        placed.*,
        steps.*,
        steps.step = 4 or (steps.step = 3 and placed.closes_by_death) as is_death,
        case steps.step
            when 1 then placed.earlier_close_date
            when 2 then placed.reopen_date
            when 3 then placed.close_date
        end as reported_date,
        case steps.step
            when 1 then least(placed.since_date, placed.reopened_date)
            when 2 then placed.reopened_date
            else coalesce(placed.reopened_date, placed.since_date)
        end as after_date,
        case when steps.step < 3 then placed.reopened_date else placed.evaluation_date end
            as through_date
    from placed
    cross join steps
    where case steps.step
        when 1 then placed.reopens and not placed.was_closed
        when 2 then placed.reopens
        when 3 then placed.closes
        when 4 then placed.dies
        else placed.changes_benefit
    end
),

dated as (
    select
        *,
        coalesce(
            case when is_death then death_date end,
            case when reported_date >= earliest_date then reported_date end
        ) as stated_date
    from shown
)

select
    claim_id,
    evaluation_date,
    step,
    event,
    coalesce(stated_date, {{ middle_day('after_date', 'through_date') }}) as event_date,
    stated_date is null as is_date_estimated,
    after_date,
    case when reported_date < earliest_date then earliest_date end as earliest_date,
    is_death,
    (step = 3 and stays_closed) or (step = 4 and stays_deceased) as is_final,
    benefit_type,
    case when step < 3 then previous_paid else total_paid end as paid
from dated

union all

-- A list that keeps its closed claims shows each one from its injury.
select
    claims.claim_id,
    claims.first_evaluation_date as evaluation_date,
    0 as step,
    'entry' as event,
    case
        when claims.entry_date is not null then greatest(claims.entry_date, claims.injury_date)
        when evaluations.lists_closed_claims then claims.injury_date
        else {{ add_days('claims.first_evaluation_date', 1) }}
    end as event_date,
    false as is_date_estimated,
    null as after_date,
    null as earliest_date,
    false as is_death,
    false as is_final,
    null as benefit_type,
    null as paid
from {{ ref('int_claims') }} as claims
inner join {{ ref('int_evaluations') }} as evaluations
    on
        {{ same_book('claims', 'evaluations') }}
        and claims.first_evaluation_date = evaluations.evaluation_date

union all

select
    claims.claim_id,
    states.evaluation_date,
    6 as step,
    'disappearance' as event,
    {{ middle_day('claims.last_open_date', 'states.evaluation_date') }} as event_date,
    true as is_date_estimated,
    claims.last_open_date as after_date,
    null as earliest_date,
    false as is_death,
    true as is_final,
    claims.benefit_type,
    claims.total_paid as paid
from {{ ref('int_claims') }} as claims
inner join {{ ref('int_claim_states') }} as states on claims.claim_id = states.claim_id
where claims.is_disappeared and states.until_date is null
