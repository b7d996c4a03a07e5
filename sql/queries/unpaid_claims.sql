-- Which ten claims have the most unpaid?
select
    claim_key,
    method,
    round(case_reserve) as case_reserve,
    round(unpaid) as unpaid,
    round(discounted) as discounted
from results.unpaid_claims
order by unpaid desc, claim_key asc
limit 10
