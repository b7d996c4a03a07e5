-- One row per report, with the yearly benefit as it was known then: as reported, or else at the
-- rate that indemnity was paid since the latest report about a year or more before.
with reports as (
    select
        *,
        {{ days_between("date '1900-01-01'", 'evaluation_date') }} as day_number
    from {{ ref('stg_claim_reports') }}
),

compared as (
    select
        claim_id,
        evaluation_date,
        annual_benefit,
        indemnity_paid - last_value(indemnity_paid) over a_year_before as payments,
        round((day_number - last_value(day_number) over a_year_before) / 30.4375) as months,
        lag(evaluation_date) over in_order as previous_evaluation_date,
        lead(evaluation_date) over in_order as next_evaluation_date
    from reports
    window
        in_order as (partition by claim_id order by day_number),
        a_year_before as (
            partition by claim_id order by day_number
            range between unbounded preceding and 358 preceding
        )
)

select
    claim_id,
    evaluation_date,
    previous_evaluation_date,
    next_evaluation_date,
    annual_benefit is null as is_benefit_derived,
    coalesce(
        annual_benefit,
        -- Engines agree on rounding a double to a whole number, but not to two places.
        cast(round(cast(payments as double) * 12 / months * 100) / 100 as decimal(18, 4))
    ) as annual_benefit
from compared
where annual_benefit is not null or payments > 0
