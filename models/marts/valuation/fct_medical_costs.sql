-- One row per open permanent-disability claim with a known medical payment in its last three years.
select
    inputs.claim_id,
    labels.claim_key,
    labels.injury_year,
    labels.is_open,
    inputs.medical_paid_0 as paid_last_year,
    inputs.medical_paid_1 as paid_second_last_year,
    inputs.medical_paid_2 as paid_third_last_year,
    inputs.years_counted,
    inputs.annual_medical,
    inputs.has_medical_fallen as has_recovery
from {{ ref('int_reserve_inputs') }} as inputs
left join {{ claim_labels() }} as labels on inputs.claim_id = labels.claim_id
where
    inputs.is_latest
    and inputs.is_open
    and inputs.is_permanent_disability
    and inputs.annual_medical is not null
