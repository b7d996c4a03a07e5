-- One row per open permanent-disability claim with a known medical payment in its last three years.
select
    claim_id,
    medical_paid_0 as paid_last_year,
    medical_paid_1 as paid_second_last_year,
    medical_paid_2 as paid_third_last_year,
    years_counted,
    annual_medical,
    has_medical_fallen as has_recovery
from {{ ref('int_reserve_inputs') }}
where is_latest and is_open and is_permanent_disability and annual_medical is not null
