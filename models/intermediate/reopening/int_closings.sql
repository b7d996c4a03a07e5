-- One row per closing of a living claimant's claim, with the reopening that followed it, if any.
with changes as (
    select * from {{ ref('int_status_changes') }}
),

-- A report has one close date, which belongs either before its reopening or after it.
sorted as (
    select
        *,
        case
            when not reopens or was_closed then null
            when close_date <= previous_date then null
            when close_date < reopen_date or (status != 'closed' and reopen_date is null)
                then close_date
            when status != 'closed' and close_date = reopen_date then close_date
        end as earlier_close_date,
        case
            when closes and not (reopens and coalesce(close_date < reopen_date, false))
                then close_date
        end as later_close_date,
        -- An event that the previous report did not show cannot count before it.
        coalesce({{ add_days('previous_date', 1) }}, date '0001-01-01') as earliest_date
    from changes
),

reopened as (
    select
        *,
        case
            when reopens then
                greatest(
                    earliest_date,
                    coalesce(
                        reopen_date,
                        {{ middle_day(
                            'coalesce(earlier_close_date, since_date)',
                            'coalesce(later_close_date, evaluation_date)'
                        ) }}
                    )
                )
        end as reopened_date
    from sorted
),

-- Up to three events lie between two reports: a closing, a reopening and another closing.
events as (
    select
        claim_id,
        source,
        carrier,
        year_end_month,
        evaluation_date,
        is_first_evaluation,
        1 as step,
        earlier_close_date as reported_date,
        earliest_date,
        least(since_date, reopened_date) as after_date,
        reopened_date as until_date,
        previous_paid as paid,
        false as is_death
    from reopened
    where reopens and not was_closed

    union all

    select
        claim_id,
        source,
        carrier,
        year_end_month,
        evaluation_date,
        is_first_evaluation,
        2 as step,
        reopen_date as reported_date,
        earliest_date,
        reopened_date as after_date,
        reopened_date as until_date,
        previous_paid as paid,
        false as is_death
    from reopened
    where reopens

    union all

    select
        claim_id,
        source,
        carrier,
        year_end_month,
        evaluation_date,
        is_first_evaluation,
        3 as step,
        later_close_date as reported_date,
        earliest_date,
        coalesce(reopened_date, since_date) as after_date,
        evaluation_date as until_date,
        total_paid as paid,
        coalesce(close_reason = 'death' or death_date <= evaluation_date, false)
        and coalesce(death_date <= later_close_date, true) as is_death
    from reopened
    where closes
),

dated as (
    select
        *,
        coalesce(reported_date < earliest_date, true) as is_inferred,
        case
            when reported_date is not null then greatest(reported_date, earliest_date)
            -- Before the history begins, a middle day would be a guess at the year.
            when
                is_first_evaluation
                and {{ reporting_year(add_days('after_date', 1), 'year_end_month') }}
                < {{ reporting_year('until_date', 'year_end_month') }}
                then null
            else {{ middle_day('after_date', 'until_date') }}
        end as event_date
    from events
),

-- Closings and reopenings alternate, so the event after a closing is its reopening.
linked as (
    select
        *,
        lead(event_date) over by_claim as reopened_date,
        lead(is_inferred) over by_claim as is_reopened_date_inferred,
        lead(evaluation_date) over by_claim as reopened_evaluation_date,
        lead(paid) over by_claim as paid_before
    from dated
    window by_claim as (partition by claim_id order by evaluation_date, step)
)

select
    claim_id,
    source,
    carrier,
    event_date as closed_date,
    is_inferred as is_closed_date_inferred,
    evaluation_date as closed_evaluation_date,
    {{ reporting_year('event_date', 'year_end_month') }} as closing_year,
    paid,
    reopened_date,
    is_reopened_date_inferred,
    reopened_evaluation_date,
    {{ reporting_year('reopened_date', 'year_end_month') }} as reopening_year,
    paid_before
from linked
where step != 2 and not is_death
