-- One row per report, with the rules that judge single reports applied.
{% set cohort = var('mortality_cohort', 'permanent_total') %}

with reports as (
    select * from {{ ref('int_typed_reports') }}
),

blanks as (
    select * from {{ ref('rule_blank_status') }}
),

after_death as (
    select * from {{ ref('rule_after_death') }}
),

judged as (
    select
        reports.*,
        coalesce(reports.status, blanks.used, 'open') as used_status,
        not reports.is_wrong_type and after_death.claim_id is null as is_kept,
        -- Null where the report gives no benefit type, which neither joins nor leaves the cohort.
        {% if cohort == 'all' %}
            true as is_in_cohort
        {% elif cohort == 'permanent_total' %}
            reports.used_benefit_type = 'permanent_total' as is_in_cohort
        {% else %}
            reports.is_permanent_disability
            or reports.used_benefit_type = 'permanent_total' as is_in_cohort
        {% endif %}
    from reports
    left join blanks
        on reports.claim_id = blanks.claim_id and reports.evaluation_date = blanks.evaluation_date
    left join after_death
        on
            reports.claim_id = after_death.claim_id
            and reports.evaluation_date = after_death.evaluation_date
)

select
    *,
    used_status != 'closed' and not is_death and coalesce(is_in_cohort, true) as is_open_in_study
from judged
