-- One row per file in force, with what became of its rows.
select
    cast(file_id as integer) as file_id,
    file,
    source,
    sha256,
    cast(rows_read as bigint) as rows_read,
    cast(rows_loaded as bigint) as rows_loaded,
    cast(rows_filtered as bigint) as rows_filtered,
    cast(rows_rejected as bigint) as rows_rejected,
    cast(rows_superseded as bigint) as rows_superseded,
    superseded_by,
    archived_at
from {{ source('raw', 'files') }}
