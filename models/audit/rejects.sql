-- One row per line that could not be loaded.
with rejects as (
    select * from {{ source('raw', 'rejects') }}
),

files as (
    select * from {{ source('raw', 'files') }}
)

select
    cast(files.file_id as integer) as file_id,
    files.file,
    cast(rejects.line as bigint) as line,
    rejects.reason,
    rejects.claim_id,
    rejects.evaluation_date
from rejects
inner join files on rejects.file_id = files.file_id
