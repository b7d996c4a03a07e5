-- One row per claim and period with a payment. Opening balances are no payments.
select
    claims.source,
    periods.injury_year,
    periods.fiscal_year,
    periods.claim_key,
    periods.paid_in_period as paid
from marts.fct_claim_periods as periods
inner join marts.dim_claims as claims on periods.claim_id = claims.claim_id
where periods.paid_in_period != 0
