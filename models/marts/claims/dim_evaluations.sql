-- One row per evaluation that a carrier supplied.
select
    source,
    carrier,
    evaluation_date,
    previous_evaluation_date,
    next_evaluation_date,
    report_count,
    lists_closed_claims,
    open_only
from {{ ref('int_runs') }}
