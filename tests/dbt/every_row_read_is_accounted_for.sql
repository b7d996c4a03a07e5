-- Rows read = loaded + filtered + rejected, and every rejected row is listed.
with rejects as (
    select
        file_id,
        count(*) as rows_listed
    from {{ ref('rejects') }}
    group by file_id
)

select loads.file
from {{ ref('loads') }} as loads
left join rejects on loads.file_id = rejects.file_id
where
    loads.rows_read != loads.rows_loaded + loads.rows_filtered + loads.rows_rejected
    or loads.rows_rejected != coalesce(rejects.rows_listed, 0)
