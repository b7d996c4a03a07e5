-- One row per report, with the benefit-type rule applied.
with reports as (
    select * from {{ ref('stg_claim_reports') }}
),

wrong_types as (
    select * from {{ ref('rule_wrong_benefit_type') }}
)

select
    reports.*,
    coalesce(nullif(wrong_types.used, 'dropped'), reports.benefit_type) as used_benefit_type,
    coalesce(wrong_types.used = 'dropped', false) as is_wrong_type
from reports
left join wrong_types
    on
        reports.claim_id = wrong_types.claim_id
        and reports.evaluation_date = wrong_types.evaluation_date
