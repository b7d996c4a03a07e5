-- Which claims are missing from the reserves, and why?
select
    method,
    reason,
    count(distinct claim_id) as claims
from results.unvalued_claims
group by method, reason
order by claims desc
