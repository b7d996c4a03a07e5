-- Each file's reports and money reach the history exactly, but for those that a link replaces.
with reports as (
    select
        file_id,
        case when not is_paid_carried then total_paid end as total_paid,
        case when not is_incurred_carried then total_incurred end as total_incurred
    from {{ ref('int_claim_states') }}
    where is_listed
    union all
    select
        replaced.file_id,
        replaced.total_paid,
        replaced.total_incurred
    from {{ ref('stg_claim_reports') }} as replaced
    inner join {{ source('raw', 'claim_links') }} as links on replaced.claim_id = links.alias_id
    where replaced.evaluation_date >= links.replaced_date
),

mart as (
    select
        file_id,
        count(*) as reports,
        sum(total_paid) as paid,
        sum(total_incurred) as incurred
    from reports
    group by file_id
)

select files.file
from {{ source('raw', 'files') }} as files
full join mart on files.file_id = mart.file_id
left join {{ source('raw', 'ledgers') }} as ledgers on files.source = ledgers.source
where
    -- A source with a ledger has a test of its own.
    ledgers.source is null
    and (
        files.rows_loaded - files.rows_superseded is distinct from coalesce(mart.reports, 0)
        or coalesce(files.paid_control, 0) != coalesce(mart.paid, 0)
        or coalesce(files.incurred_control, 0) != coalesce(mart.incurred, 0)
    )
