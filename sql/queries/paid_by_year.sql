-- What was paid and incurred in each fiscal year?
select
    fiscal_year,
    round(sum(paid_in_period)) as paid,
    round(sum(incurred_in_period)) as incurred,
    round(sum(opening_paid)) as paid_at_times_unknown
from marts.fct_claim_periods
group by fiscal_year
order by fiscal_year
