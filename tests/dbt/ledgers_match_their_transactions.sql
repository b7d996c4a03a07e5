-- In a source with a ledger, each loss run's money stands, and a claim that no file gives a total
-- for ends with the sum of its payments.
with evaluated as (
    select * from {{ ref('int_ledger_reports') }}
),

reports as (
    select * from {{ source('raw', 'claim_reports') }}
    where source in (select ledgers.source from {{ source('raw', 'ledgers') }} as ledgers)
),

payments as (
    select
        claim_id,
        max(file_id) as file_id,
        max(line) as line,
        sum(total_payment) as paid
    from {{ ref('int_ledger_events') }}
    group by claim_id
    having count(total_payment) > 0 and count(total_paid) = 0
),

latest as (
    select
        claim_id,
        max_by(total_paid, evaluation_date) as paid
    from evaluated
    group by claim_id
)

select
    reports.claim_id,
    reports.file_id,
    reports.line
from reports
left join evaluated
    on
        reports.claim_id = evaluated.claim_id
        and reports.evaluation_date = evaluated.evaluation_date
where
    evaluated.claim_id is null
    or reports.total_paid != evaluated.total_paid
    or reports.total_incurred != evaluated.total_incurred
union all
select
    payments.claim_id,
    payments.file_id,
    payments.line
from payments
left join latest on payments.claim_id = latest.claim_id
where payments.paid is distinct from latest.paid
