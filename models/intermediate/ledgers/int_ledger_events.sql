-- One row per transaction, report or evaluation of each claim in a source with a ledger, in order.
-- A row with is_evaluation becomes a report.
{% set identity = 'claim_id, source, carrier, claim_number' %}

with ledgers as (
    select * from {{ source('raw', 'ledgers') }}
),

transactions as (
    select * from {{ ref('int_transactions') }}
),

reports as (
    select
        {% for column in var('attributes', []) %}
            {{ adapter.quote(column) }} as {{ column }}__listed,
        {% endfor %}
        {% for column in ['file_id', 'line', 'evaluation_date', 'status'] + claim_descriptors() %}
            {{ column }},
        {% endfor %}
        {{ money_columns() }}
        {{ identity }}
    from {{ source('raw', 'claim_reports') }}
    where source in (select ledgers.source from ledgers)
),

-- A list of claims with no date speaks as at the ledger's end.
listed as (
    select
        lists.*,
        ledgers.end_date
    from {{ source('raw', 'transactions') }} as lists
    inner join ledgers on lists.source = ledgers.source
    where lists.transaction_date is null
),

heard as (
    select
        {{ identity }},
        file_id,
        line,
        transaction_date as event_date,
        'transaction' as kind,
        arrival,
        entry_order,
        {{ statement_columns() }}
        {% for part in money_parts() %}
            {{ part }}_payment,
            {{ part }}_incurred_change,
            {{ part }}_outstanding,
        {% endfor %}
        recovery
    from transactions
    union all
    select
        {{ identity }},
        file_id,
        line,
        end_date as event_date,
        'list' as kind,
        arrival,
        line as entry_order,
        {{ statement_columns() }}
        {{ no_changes() }}
    from listed
    union all
    select
        {{ identity }},
        file_id,
        line,
        evaluation_date as event_date,
        'report' as kind,
        0 as arrival,
        line as entry_order,
        {{ statement_columns() }}
        {{ no_changes() }}
    from reports
),

claims as (
    select
        claim_id,
        source,
        carrier,
        max(claim_number) as claim_number,
        min(injury_date) as injury_date,
        min(report_date) as report_date,
        min(event_date) as first_heard,
        min(case when kind = 'transaction' then event_date end) as first_transaction,
        max(case when kind = 'report' then event_date end) as last_report,
        bool_or(kind != 'transaction') as is_listed,
        bool_and(kind = 'report') as is_only_reported
    from heard
    group by claim_id, source, carrier
    having min(injury_date) is not null
),

runs as (
    select distinct
        source,
        carrier,
        evaluation_date
    from reports
),

-- A claim is evaluated from when it is known to exist. One that has left the loss runs, and is in
-- nothing else, is not brought back.
spans as (
    select
        claims.*,
        case
            when links.alias_id is not null then claims.first_heard
            when claims.report_date is not null then least(claims.report_date, claims.first_heard)
            when claims.first_transaction is null then claims.injury_date
            when claims.is_listed and claims.injury_date < ledgers.start_date
                then claims.injury_date
            else claims.first_heard
        end as first_date,
        min(runs.evaluation_date) as dropped_date
    from claims
    inner join ledgers on claims.source = ledgers.source
    left join {{ source('raw', 'claim_links') }} as links on claims.claim_id = links.alias_id
    left join runs
        on
            {{ same_book('claims', 'runs') }}
            and claims.is_only_reported
            and claims.last_report < runs.evaluation_date
    group by all
),

period_ends as (
    select
        spans.claim_id,
        spans.source,
        spans.carrier,
        spans.claim_number,
        evaluations.evaluation_date,
        -- It is missing from a list of open claims.
        case when evaluations.open_only then 'closed' end as status
    from spans
    inner join ledgers on spans.source = ledgers.source
    inner join {{ source('raw', 'evaluations') }} as evaluations
        on
            {{ same_book('spans', 'evaluations') }}
            and evaluations.evaluation_date between ledgers.start_date and ledgers.end_date
            and spans.first_date <= evaluations.evaluation_date
            and evaluations.evaluation_date < coalesce(spans.dropped_date, date '9999-12-31')
    left join reports
        on
            spans.claim_id = reports.claim_id
            and evaluations.evaluation_date = reports.evaluation_date
    where reports.claim_id is null
),

events as (
    select * from heard
    where claim_id in (select claims.claim_id from claims)
    union all
    select
        {{ identity }},
        null as file_id,
        null as line,
        evaluation_date as event_date,
        'period_end' as kind,
        0 as arrival,
        0 as entry_order,
        status,
        {% for column in ledger_descriptors() %}
            null as {{ adapter.quote(column) }},
        {% endfor %}
        {% for part in money_parts() %}
            null as {{ part }}_paid,
            null as {{ part }}_incurred,
        {% endfor %}
        null as recoveries,
        {{ no_changes() }}
    from period_ends
)

select
    {% for column in [
        'claim_id', 'source', 'carrier', 'claim_number', 'file_id', 'line', 'event_date', 'kind',
        'status', 'recoveries', 'recovery'
    ] + ledger_descriptors() %}
        {{ adapter.quote(column) }},
    {% endfor %}
    {% for part in money_parts() %}
        {% for amount in ['paid', 'incurred'] %}
            {{ whole_amount(amount) if part == 'total' else part ~ '_' ~ amount }}
                as {{ part }}_{{ amount }},
        {% endfor %}
        {{ part }}_payment,
        {{ part }}_incurred_change,
        {{ part }}_outstanding,
    {% endfor %}
    kind in ('report', 'period_end') as is_evaluation,
    row_number() over (
        partition by claim_id
        order by
            event_date,
            case kind when 'transaction' then 1 when 'list' then 2 else 3 end,
            arrival,
            file_id,
            entry_order
    ) as event_number
from events
