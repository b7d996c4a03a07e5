-- One row per report, as Gillam's rules use it. They look ahead, and serve only his study.
{% set cohort = var('mortality_cohort', 'permanent_total') %}

with deaths as (
    select
        claim_id,
        min(evaluation_date) as death_evaluation_date
    {% if uses_alternative('after_death') %}
        from {{ ref('int_claim_events') }}
        where event = 'death' and is_final
    {% else %}
        from {{ ref('int_reports') }}
        where is_death and not is_wrong_type
    {% endif %}
    group by claim_id
),

judged as (
    select
        reports.*,
        coalesce(reports.birth_date, reports.estimated_birth_date) as implied_birth_date,
        coalesce(
            reports.status,
            case when reports.is_closed_by_dates then 'closed' end,
            '{{ "closed" if uses_alternative("blank_status") else "open" }}'
        ) as used_status,
        -- Nobody dies twice or comes back.
        coalesce(reports.evaluation_date > deaths.death_evaluation_date, false) as is_after_death,
        -- Null where the report gives no benefit type, which neither joins nor leaves the cohort.
        {% if cohort == 'all' %}
            true
        {% elif cohort == 'permanent_total' %}
            reports.benefit_type = 'permanent_total'
        {% else %}
            reports.is_permanent_disability or reports.benefit_type = 'permanent_total'
        {% endif %} as is_in_cohort
    from {{ ref('int_reports') }} as reports
    left join deaths on reports.claim_id = deaths.claim_id
)

select
    *,
    not is_wrong_type and not is_after_death as is_kept,
    used_status != 'closed' and not is_death and coalesce(is_in_cohort, true) as is_open_in_study
from judged
