-- One row per reopening, with what it has cost.
with closings as (
    select * from {{ ref('int_closings') }}
    where reopened_date is not null
),

-- A claim that closes and reopens within a year has, for this purpose, stayed open.
marked as (
    select
        *,
        coalesce(closing_year = reopening_year, false) as is_within_year
    from closings
),

bounded as (
    select
        *,
        lead(reopened_evaluation_date) over by_claim as next_evaluation_date,
        lead(paid_before) over by_claim as paid_before_next
    from marked
    window by_claim as (partition by claim_id, is_within_year order by reopened_evaluation_date)
)

select
    bounded.claim_id,
    labels.claim_key,
    labels.injury_year,
    labels.is_open,
    bounded.source,
    bounded.carrier,
    bounded.closed_date,
    bounded.reopened_date,
    bounded.is_closed_date_inferred,
    bounded.is_reopened_date_inferred,
    bounded.closed_evaluation_date,
    bounded.reopened_evaluation_date,
    bounded.closing_year,
    bounded.reopening_year,
    bounded.reopening_year - bounded.closing_year as years_after_closing,
    case
        when not books.lists_closed_claims then 'closed_claims_not_listed'
        when bounded.is_within_year then 'within_year'
        when bounded.closing_year is null then 'closing_year_unknown'
    end as exclusion,
    bounded.paid_before,
    cast(
        case
            when bounded.is_within_year then null
            when bounded.next_evaluation_date is not null then bounded.paid_before_next
            else claims.total_paid
        end - bounded.paid_before as decimal(18, 4)
    ) as paid_after,
    cast(
        case
            when bounded.is_within_year then null
            when bounded.next_evaluation_date is not null then bounded.paid_before_next
            when claims.is_disappeared then claims.total_paid
            else claims.total_incurred
        end - bounded.paid_before as decimal(18, 4)
    ) as incurred_after
from bounded
inner join {{ ref('int_claims') }} as claims on bounded.claim_id = claims.claim_id
inner join {{ ref('int_books') }} as books on {{ same_book('bounded', 'books') }}
left join {{ claim_labels() }} as labels on bounded.claim_id = labels.claim_id
