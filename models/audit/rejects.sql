-- One row per line that could not be loaded.
select
    cast(files.file_id as integer) as file_id,
    files.file,
    cast(rejects.line as bigint) as line,
    rejects.reason,
    rejects.claim_id,
    labels.claim_key,
    labels.injury_year,
    labels.is_open,
    rejects.evaluation_date
from {{ source('raw', 'rejects') }} as rejects
inner join {{ source('raw', 'files') }} as files on rejects.file_id = files.file_id
left join {{ source('raw', 'claim_links') }} as links on rejects.claim_id = links.alias_id
left join {{ claim_labels() }} as labels
    on coalesce(links.claim_id, rejects.claim_id) = labels.claim_id
