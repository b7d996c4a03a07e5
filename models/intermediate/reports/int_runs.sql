-- One row per evaluation of a carrier as the files name it, with when its claims are next due.
with ledger_counts as (
    select
        source,
        carrier,
        evaluation_date,
        count(*) as report_count
    from {{ ref('int_ledger_reports') }}
    group by source, carrier, evaluation_date
),

supplied as (
    select
        evaluations.source,
        evaluations.carrier,
        evaluations.evaluation_date,
        coalesce(ledger_counts.report_count, evaluations.report_count) as report_count,
        evaluations.lists_closed_claims,
        evaluations.open_only
    from {{ source('raw', 'evaluations') }} as evaluations
    left join ledger_counts
        on
            {{ same_book('evaluations', 'ledger_counts') }}
            and evaluations.evaluation_date = ledger_counts.evaluation_date
    where coalesce(ledger_counts.report_count, evaluations.report_count) is not null
),

listings as (
    select distinct
        reports.file_id,
        supplied.source,
        supplied.carrier,
        supplied.evaluation_date
    from {{ ref('int_reports') }} as reports
    inner join supplied
        on
            reports.reported_source = supplied.source
            and reports.reported_carrier = supplied.carrier
            and reports.evaluation_date = supplied.evaluation_date
    where supplied.open_only
),

shared as (
    select * from listings
    qualify count(*) over (partition by file_id, evaluation_date) > 1
),

sharers as (
    select
        source,
        carrier,
        min(evaluation_date) as first_shared_date
    from shared
    group by source, carrier
),

shared_lists as (
    select distinct
        listings.source,
        listings.evaluation_date
    from listings
    inner join sharers on {{ same_book('listings', 'sharers') }}
    where listings.evaluation_date >= sharers.first_shared_date
),

-- A carrier with no open claims has no rows in a list of open claims that it shares with others.
runs as (
    select
        source,
        carrier,
        evaluation_date,
        cast(report_count as bigint) as report_count,
        lists_closed_claims,
        open_only
    from supplied
    union all
    select
        sharers.source,
        sharers.carrier,
        shared_lists.evaluation_date,
        0 as report_count,
        false as lists_closed_claims,
        true as open_only
    from sharers
    inner join shared_lists on sharers.source = shared_lists.source
    left join supplied
        on
            {{ same_book('sharers', 'supplied') }}
            and shared_lists.evaluation_date = supplied.evaluation_date
    where shared_lists.evaluation_date > sharers.first_shared_date and supplied.source is null
),

linked as (
    select
        runs.*,
        coalesce(book_links.book_source, runs.source) as book_source,
        coalesce(book_links.book_carrier, runs.carrier) as book_carrier,
        coalesce(book_links.handovers, 0) as handovers,
        lag(runs.evaluation_date) over by_carrier as previous_evaluation_date,
        lead(runs.evaluation_date) over by_carrier as next_evaluation_date
    from runs
    left join {{ source('raw', 'book_links') }} as book_links
        on {{ same_book('runs', 'book_links') }}
    window by_carrier as (partition by runs.source, runs.carrier order by runs.evaluation_date)
)

select
    linked.*,
    -- After a carrier's last run, its claims are due in the next run of one that took them over.
    min(coalesce(linked.next_evaluation_date, successors.evaluation_date)) as due_date
from linked
left join linked as successors
    on
        linked.book_source = successors.book_source
        and linked.book_carrier = successors.book_carrier
        and linked.handovers > successors.handovers
        and linked.evaluation_date < successors.evaluation_date
group by all
