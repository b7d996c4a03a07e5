-- A join in fct_claim_durations that lost or doubled a claim would bias every curve.
with cohort as (
    select count(*) as claims from {{ ref('dim_claims') }}
    where {{ in_termination_cohort() }}
),

durations as (
    select count(*) as claims from {{ ref('fct_claim_durations') }}
)

select
    cohort.claims as in_cohort,
    durations.claims as with_duration
from cohort
inner join durations on cohort.claims != durations.claims
