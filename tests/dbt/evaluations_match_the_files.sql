-- Each file's reports and money reach the mart exactly.
with mart as (
    select
        file_id,
        count(*) as reports,
        sum(total_paid) as paid,
        sum(total_incurred) as incurred
    from {{ ref('fct_evaluations') }}
    group by file_id
)

select files.file
from {{ source('raw', 'files') }} as files
full join mart on files.file_id = mart.file_id
where
    files.rows_loaded - files.rows_superseded is distinct from coalesce(mart.reports, 0)
    or coalesce(files.paid_control, 0) != coalesce(mart.paid, 0)
    or coalesce(files.incurred_control, 0) != coalesce(mart.incurred, 0)
