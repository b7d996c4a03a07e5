-- One row per report, as loaded, with what the report says on its own.
with reports as (
    select * from {{ source('raw', 'claim_reports') }}
)

select
    file_id,
    line,
    claim_id,
    source,
    carrier,
    claim_number,
    evaluation_date,
    injury_date,
    report_date,
    status,
    close_reason,
    benefit_type,
    benefit_code,
    state,
    sex,
    birth_date,
    age_at_injury,
    years_employed,
    injury_kind,
    entry_date,
    pension_date,
    close_date,
    reopen_date,
    death_date,
    medical_paid,
    medical_incurred,
    indemnity_paid,
    indemnity_incurred,
    expense_paid,
    expense_incurred,
    recoveries,
    annual_benefit,
    weekly_benefit,
    weekly_wage,
    is_non_claim,
    occupation,
    body_part,
    cause,
    nature,
    {{ attribute_columns() }}
    {% for amount in ['paid', 'incurred'] %}
        case
            when total_{{ amount }} is not null then total_{{ amount }}
            when
                coalesce(medical_{{ amount }}, indemnity_{{ amount }}, expense_{{ amount }})
                is not null
                then
                    coalesce(medical_{{ amount }}, 0)
                    + coalesce(indemnity_{{ amount }}, 0)
                    + coalesce(expense_{{ amount }}, 0)
        end as total_{{ amount }},
    {% endfor %}
    -- A death benefit has passed to the survivors, so the worker is dead whatever the status.
    coalesce(
        benefit_type = 'death' or close_reason = 'death' or death_date <= evaluation_date, false
    ) as is_death,
    coalesce(
        benefit_type in ('permanent_total', 'permanent_partial', 'future_medical')
        or pd_incurred > 0
        or future_medical_award,
        false
    ) as is_permanent_disability,
    coalesce(benefit_type = 'future_medical' or future_medical_award, false) as gives_future_medical
from reports
