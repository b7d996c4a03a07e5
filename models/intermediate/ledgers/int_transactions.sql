-- One row per transaction that counts: once, however many extracts hold it, and unless it is void.
{% set same %}
    claim_id,
    transaction_date,
    coalesce(total_payment, 0),
    coalesce(medical_payment, 0),
    coalesce(expense_payment, 0),
    coalesce(total_incurred_change, 0),
    coalesce(recovery, 0)
{% endset %}

with transactions as (
    select * from {{ source('raw', 'transactions') }}
    where transaction_date is not null
),

-- A cheque's number tells two alike apart only if every extract gives it.
identified as (
    select
        *,
        case
            when count(transaction_number) over alike = count(*) over alike then transaction_number
        end as distinct_number
    from transactions
    window alike as (partition by {{ same }})
),

-- Two equal cheques in one extract are two payments: its first and its second.
numbered as (
    select
        *,
        row_number() over (
            partition by {{ same }}, distinct_number, file_id, extract_number order by entry_order
        ) as repetition
    from identified
),

-- The latest extract knows best whether a cheque was voided.
once as (
    select * from numbered
    qualify row_number() over (
        partition by {{ same }}, distinct_number, repetition
        order by arrival desc, file_id desc, extract_number desc
    ) = 1
),

-- A void cheque stays if another row takes it back, so that the two cancel.
matched as (
    select
        *,
        coalesce(is_void and total_payment > 0, false) as is_void_cheque,
        count(case when is_void and total_payment > 0 then 1 end) over (
            partition by claim_id, abs(total_payment)
            order by transaction_date, file_id, entry_order rows unbounded preceding
        ) as voids,
        count(case when total_payment < 0 then 1 end)
            over (partition by claim_id, abs(total_payment)) as reversals
    from once
)

select
    file_id,
    line,
    claim_id,
    source,
    carrier,
    claim_number,
    transaction_date,
    arrival,
    entry_order,
    status,
    {% for column in ledger_descriptors() %}
        {{ adapter.quote(column) }},
    {% endfor %}
    {{ money_columns() }}
    {% for part in money_parts() %}
        {{ part }}_payment,
        {{ part }}_incurred_change,
        {{ part }}_outstanding,
    {% endfor %}
    recovery
from matched
where not is_void_cheque or voids <= reversals
