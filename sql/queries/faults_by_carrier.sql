-- Whose files need the most cleaning?
select
    claims.carrier,
    adjustments.rule,
    count(distinct adjustments.claim_id) as claims
from audit.adjustments
inner join marts.dim_claims as claims on adjustments.claim_id = claims.claim_id
group by claims.carrier, adjustments.rule
order by claims desc, claims.carrier asc, adjustments.rule asc
