-- One row per claim and evaluation of a source with a ledger. What a loss run says on its date
-- stands, and the transactions carry it to the other dates.
{% set amounts = {'recoveries': 'recovery'} %}
{% for part in money_parts() %}
    {% do amounts.update({
        part ~ '_paid': part ~ '_payment', part ~ '_incurred': part ~ '_incurred_change'
    }) %}
{% endfor %}

with events as (
    select * from {{ ref('int_ledger_events') }}
),

-- A part is added up only if every transaction is split into parts.
ledgers as (
    select
        ledgers.source,
        ledgers.start_date,
        ledgers.end_date,
        {% for amount, change in amounts.items() %}
            count(events.{{ change }}) > 0
            {% if change != 'recovery' %}
                and count(events.{{ change }})
                = count(events.total_{{ change.partition('_')[2] }})
            {% endif %} as moves_{{ amount }},
        {% endfor %}
        count(events.close_date) > 0 as gives_close_dates
    from {{ source('raw', 'ledgers') }} as ledgers
    inner join events on ledgers.source = events.source
    group by ledgers.source, ledgers.start_date, ledgers.end_date
),

summed as (
    select
        events.*,
        {% for amount, change in amounts.items() %}
            coalesce(sum(events.{{ change }}) over so_far, 0) as summed_{{ amount }},
            ledgers.moves_{{ amount }},
        {% endfor %}
        ledgers.gives_close_dates,
        events.event_date between {{ add_days('ledgers.start_date', -1) }} and ledgers.end_date
            as is_in_ledger,
        min(events.injury_date) over by_claim < ledgers.start_date as is_older,
        max(case when events.kind = 'transaction' then events.event_number end) over by_claim
            as last_transaction,
        -- One status on all of a claim's transactions is today's, not that of their dates.
        min(case when events.kind = 'transaction' then events.status end) over by_claim
        = max(case when events.kind = 'transaction' then events.status end) over by_claim
            as has_one_status
    from events
    inner join ledgers on events.source = ledgers.source
    window
        by_claim as (partition by events.claim_id),
        so_far as (
            partition by events.claim_id order by events.event_number rows unbounded preceding
        )
),

-- A total to date shows what the transactions before it leave out. A loss run's part cannot be
-- carried on by payments that are not split into parts.
stated as (
    select
        *,
        {% for amount in amounts %}
            {% set part = amount.partition('_')[0] if '_' in amount else 'total' %}
            case
                when moves_{{ part }}_paid or kind = 'transaction' or not moves_total_paid
                    then {{ amount }} - summed_{{ amount }}
            end as unlisted_{{ amount }},
        {% endfor %}
        case
            when kind != 'transaction' or event_number = last_transaction or not has_one_status
                then status
        end as dated_status
    from summed
),

earliest as (
    select
        {% for column in ['dated_status', 'file_id', 'line'] + ledger_descriptors() %}
            {{ earliest_given(adapter.quote(column)) }} as {{ adapter.quote(column) }},
        {% endfor %}
        {% for amount in amounts %}
            {% set opening = 'if(is_in_ledger and is_older, unlisted_' ~ amount ~ ', null)' %}
            {{ earliest_given(opening) }} as unlisted_{{ amount }},
        {% endfor %}
        claim_id
    from stated
    group by claim_id
),

carried as (
    select
        stated.claim_id,
        stated.source,
        stated.carrier,
        stated.claim_number,
        stated.event_date as evaluation_date,
        stated.is_evaluation,
        stated.kind = 'report' as is_reported,
        stated.gives_close_dates,
        stated.status as own_status,
        earliest.dated_status as first_status,
        {{ last_known('stated.dated_status', 'so_far') }} as last_status,
        max(case when stated.dated_status is not null then stated.event_date end) over so_far
            as status_date,
        stated.event_number > coalesce(stated.last_transaction, 0) as is_after_transactions,
        {% for column in ['file_id', 'line'] + ledger_descriptors() %}
            {% set name = adapter.quote(column) %}
            case
                when stated.kind = 'report' then stated.{{ name }}
                else coalesce({{ last_known('stated.' ~ name, 'so_far') }}, earliest.{{ name }})
            end as {{ name }},
        {% endfor %}
        {% for amount in amounts %}
            {% set unlisted = 'stated.unlisted_' ~ amount %}
            stated.{{ amount }} as own_{{ amount }},
            stated.moves_{{ amount }},
            stated.summed_{{ amount }} + coalesce(
                {{ last_known('if(stated.is_in_ledger, ' ~ unlisted ~ ', null)', 'so_far') }},
                case when stated.moves_{{ amount }} then earliest.unlisted_{{ amount }} end,
                {{ last_known(unlisted, 'so_far') }},
                case when stated.moves_{{ amount }} then 0 end
            ) as {{ amount }},
        {% endfor %}
        {% for part in money_parts() %}
            stated.{{ part }}_outstanding,
        {% endfor %}
        stated.event_number
    from stated
    inner join earliest on stated.claim_id = earliest.claim_id
    window so_far as (
        partition by stated.claim_id order by stated.event_number rows unbounded preceding
    )
),

-- Where the ledger gives only what is outstanding, incurred is that plus the paid beside it.
reserved as (
    select
        {% for part in money_parts() %}
            coalesce(
                {{ last_known(part ~ '_paid + ' ~ part ~ '_outstanding', 'so_far') }},
                {{ part }}_incurred
            ) as {{ part }}_reserved,
        {% endfor %}
        *
    from carried
    window so_far as (partition by claim_id order by event_number rows unbounded preceding)
),

judged as (
    select
        *,
        case
            when own_status is not null and (is_reported or close_date is null) then own_status
            when
                reopen_date <= evaluation_date
                and reopen_date > coalesce(status_date, date '0001-01-01')
                and not coalesce(close_date between reopen_date and evaluation_date, false)
                then 'reopened'
            when
                close_date <= evaluation_date
                and close_date > coalesce(status_date, date '0001-01-01')
                then 'closed'
            when last_status = 'closed' and close_date > evaluation_date then 'open'
            when last_status is not null then last_status
            -- A claim that is known only to have closed did so with its last transaction.
            when first_status = 'closed' and close_date is null and is_after_transactions
                then 'closed'
            when first_status is not null or gives_close_dates then 'open'
            when total_reserved <= coalesce(total_paid, 0) then 'closed'
            else 'open'
        end as status
    from reserved
    where is_evaluation
)

select
    file_id,
    line,
    claim_id,
    source,
    carrier,
    claim_number,
    evaluation_date,
    status,
    {% for column in ledger_descriptors() %}
        {% if column in ('close_date', 'reopen_date', 'death_date') %}
            case when is_reported or {{ column }} <= evaluation_date then {{ column }} end
        {% elif column == 'close_reason' %}
            case when is_reported or status = 'closed' then close_reason end
        {% elif column == 'is_non_claim' %}
            coalesce(is_non_claim, false)
        {% elif column == 'benefit_type' %}
            case
                when is_reported or benefit_type != 'death' then benefit_type
                when coalesce(death_date <= evaluation_date, true) then benefit_type
            end
        {% else %}
            {{ adapter.quote(column) }}
        {% endif %} as {{ adapter.quote(column) }},
    {% endfor %}
    {% for part in money_parts() %}
        cast(coalesce(own_{{ part }}_paid, {{ part }}_paid) as decimal(18, 4))
            as {{ part }}_paid,
        cast(
            case
                when own_{{ part }}_incurred is not null then own_{{ part }}_incurred
                when {{ part }}_reserved is null then null
                when status = 'closed' and not moves_{{ part }}_incurred then {{ part }}_paid
                else greatest({{ part }}_reserved, {{ part }}_paid)
            end as decimal(18, 4)
        ) as {{ part }}_incurred,
    {% endfor %}
    cast(coalesce(own_recoveries, recoveries) as decimal(18, 4)) as recoveries
from judged
