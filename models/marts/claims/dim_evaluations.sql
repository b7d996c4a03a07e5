-- One row per evaluation that a carrier supplied.
with evaluations as (
    select * from {{ source('raw', 'evaluations') }}
)

select
    source,
    carrier,
    evaluation_date,
    lag(evaluation_date) over by_carrier as previous_evaluation_date,
    lead(evaluation_date) over by_carrier as next_evaluation_date,
    cast(report_count as bigint) as report_count,
    lists_closed_claims,
    open_only
from evaluations
window by_carrier as (partition by source, carrier order by evaluation_date)
