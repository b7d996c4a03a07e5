-- One row per open permanent-disability claim with a known medical payment in its last three years.
with claims as (
    select
        claim_id,
        {{ in_years('injury_date') }} as injured,
        {{ in_years('last_evaluation_date') }} as latest
    from {{ ref('dim_claims') }}
    where
        status <> 'closed'
        and (is_permanent_disability or benefit_type = 'permanent_total')
        and not is_non_claim
),

evaluations as (
    select * from {{ ref('fct_evaluations') }}
),

-- Times are in years before the claim's last report. Rounding keeps whole years whole.
reports as (
    select
        claims.claim_id,
        evaluations.medical_paid,
        round(claims.latest - claims.injured, 6) as injury_years_ago,
        round(claims.latest - {{ in_years('evaluations.evaluation_date') }}, 6) as years_ago
    from evaluations
    inner join claims on evaluations.claim_id = claims.claim_id
    where evaluations.medical_paid is not null
),

paired as (
    select
        *,
        lead(medical_paid) over (partition by claim_id order by years_ago) as paid_before,
        lead(years_ago) over (partition by claim_id order by years_ago) as previous_years_ago
    from reports
),

-- What a first report shows was paid since the injury. That is one year's cost only if the injury
-- was within the year; otherwise the year's payment is unknown.
intervals as (
    select
        claim_id,
        years_ago as ended,
        coalesce(previous_years_ago, injury_years_ago) as began,
        previous_years_ago is null as is_from_injury,
        cast(medical_paid - coalesce(paid_before, 0) as double) as paid
    from paired
    where years_ago < 3 and (previous_years_ago is not null or injury_years_ago - years_ago <= 1)
),

-- An interval counts in the year in which it ends, less any share that is over three years old.
years as (
    select
        claim_id,
        cast(floor(ended) as integer) as years_ago,
        sum(case when began > 3 then paid * (3 - ended) / (began - ended) else paid end) as paid,
        sum(least(began, 3) - ended) as years_known,
        bool_or(is_from_injury) as is_from_injury,
        bool_or(paid < 0) as has_recovery
    from intervals
    group by all
),

-- A year of net recovery counts as nothing paid: money back says nothing of future care.
totals as (
    select
        claim_id,
        sum(case when years_ago = 0 then paid end) as paid_last_year,
        sum(case when years_ago = 1 then paid end) as paid_second_last_year,
        sum(case when years_ago = 2 then paid end) as paid_third_last_year,
        sum(greatest(paid, 0)) as paid,
        round(sum(years_known), 6) as years_known,
        bool_or(is_from_injury) as is_from_injury,
        bool_or(has_recovery) as has_recovery
    from years
    group by claim_id
),

-- The year of injury counts as a year, so that a few weeks' acute care is not scaled up.
counted as (
    select
        *,
        cast(
            case when is_from_injury then greatest(ceil(years_known), 1) else years_known end
            as double
        ) as years_counted
    from totals
)

select
    claim_id,
    paid_last_year,
    paid_second_last_year,
    paid_third_last_year,
    years_counted,
    paid / years_counted as annual_medical,
    has_recovery
from counted
where years_counted >= 1
