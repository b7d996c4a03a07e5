-- One row per closing of a living claimant's claim, with the reopening that followed it, if any.
with events as (
    select
        events.*,
        books.source,
        books.carrier,
        books.year_end_month,
        case
            -- News that comes late counts from the day after the report that lacked it.
            when events.earliest_date is not null then events.earliest_date
            -- Before the history begins, a middle day would be a guess at the year.
            when
                events.is_date_estimated
                and events.event = 'closing'
                and events.evaluation_date = books.first_evaluation_date
                and {{ fiscal_year(add_days('events.after_date', 1), 'books.year_end_month') }}
                < books.first_whole_year - 1
                then null
            else events.event_date
        end as counted_date
    from {{ ref('int_claim_events') }} as events
    inner join {{ ref('int_claims') }} as claims on events.claim_id = claims.claim_id
    inner join {{ ref('int_books') }} as books on {{ same_book('claims', 'books') }}
    where events.event in ('closing', 'reopening') and not claims.is_non_claim
),

-- Closings and reopenings alternate, so the event after a closing is its reopening.
linked as (
    select
        *,
        lead(counted_date) over by_claim as reopened_date,
        lead(is_date_estimated) over by_claim as is_reopened_date_inferred,
        lead(evaluation_date) over by_claim as reopened_evaluation_date,
        lead(paid) over by_claim as paid_before
    from events
    window by_claim as (partition by claim_id order by evaluation_date, step)
)

select
    claim_id,
    source,
    carrier,
    counted_date as closed_date,
    is_date_estimated as is_closed_date_inferred,
    evaluation_date as closed_evaluation_date,
    {{ fiscal_year('counted_date', 'year_end_month') }} as closing_year,
    paid,
    reopened_date,
    is_reopened_date_inferred,
    reopened_evaluation_date,
    {{ fiscal_year('reopened_date', 'year_end_month') }} as reopening_year,
    paid_before
from linked
where event = 'closing' and not is_death
