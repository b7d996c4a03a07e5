-- Which ten claims have moved most in cost since the opening valuation?
select
    claim_key,
    outcome,
    round(opening) as opening,
    round(-payments) as paid_since,
    round(closing) as closing,
    round(change_in_cost) as change_in_cost
from results.claim_movements
where outcome != 'new'
order by abs(change_in_cost) desc, claim_key asc
limit 10
