-- Which claims could the papers' methods not value, and why?
select
    method,
    reason,
    count(distinct claim_id) as claims
from results.unvalued_claims
group by method, reason
order by claims desc, method asc, reason asc
