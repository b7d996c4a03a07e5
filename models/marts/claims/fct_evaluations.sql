-- One row per report, before any cleaning.
select
    reports.claim_id,
    labels.claim_key,
    labels.injury_year,
    states.is_open,
    reports.evaluation_date,
    reports.status,
    reports.close_reason,
    reports.benefit_type,
    reports.close_date,
    reports.reopen_date,
    reports.medical_paid,
    reports.medical_incurred,
    reports.indemnity_paid,
    reports.indemnity_incurred,
    cast(reports.total_paid as decimal(18, 4)) as total_paid,
    cast(reports.total_incurred as decimal(18, 4)) as total_incurred,
    reports.annual_benefit,
    reports.report_date,
    reports.expense_paid,
    reports.expense_incurred,
    reports.recoveries,
    reports.weekly_benefit,
    reports.weekly_wage,
    reports.file_id,
    reports.line
from {{ ref('int_reports') }} as reports
left join {{ ref('int_claim_states') }} as states
    on reports.claim_id = states.claim_id and reports.evaluation_date = states.evaluation_date
left join {{ claim_labels() }} as labels on reports.claim_id = labels.claim_id
