-- One row per line that could not be loaded.
select
    cast(files.file_id as integer) as file_id,
    files.file,
    cast(rejects.line as bigint) as line,
    rejects.reason,
    rejects.claim_id,
    rejects.evaluation_date
from {{ source('raw', 'rejects') }} as rejects
inner join {{ source('raw', 'files') }} as files on rejects.file_id = files.file_id
