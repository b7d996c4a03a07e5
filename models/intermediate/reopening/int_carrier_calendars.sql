-- One row per carrier: when its years end, and which of them its evaluations cover in full.
with evaluations as (
    select * from {{ ref('dim_evaluations') }}
),

carriers as (
    select
        source,
        carrier,
        bool_and(lists_closed_claims) as lists_closed_claims,
        min(evaluation_date) as first_evaluation_date,
        max(evaluation_date) as valuation_date,
        {{ add_days('max(evaluation_date)', 1) }} as first_future_day,
        -- A carrier that reports each June cannot say on which side of 31 December an event fell.
        cast(
            case
                when bool_or(month(evaluation_date) = 12) then 12
                else month(max(evaluation_date))
            end as integer
        ) as year_end_month
    from evaluations
    group by source, carrier
)

select
    source,
    carrier,
    lists_closed_claims,
    first_evaluation_date,
    valuation_date,
    year_end_month,
    {{ reporting_year('first_evaluation_date', 'year_end_month') }} + 1 as first_whole_year,
    {{ reporting_year('first_future_day', 'year_end_month') }} - 1 as last_whole_year
from carriers
