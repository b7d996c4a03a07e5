-- One row per report, before any cleaning.
select
    claim_id,
    evaluation_date,
    status,
    close_reason,
    benefit_type,
    close_date,
    reopen_date,
    medical_paid,
    medical_incurred,
    indemnity_paid,
    indemnity_incurred,
    cast(total_paid as decimal(18, 4)) as total_paid,
    cast(total_incurred as decimal(18, 4)) as total_incurred,
    annual_benefit,
    file_id,
    line
from {{ ref('stg_claim_reports') }}
