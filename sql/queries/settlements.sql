-- What was paid to settle claims, against what was held for them?
select
    claim_key,
    round(opening) as held,
    round(-payments) as paid_since,
    round(closing) as still_held,
    round(-change_in_cost) as saving
from results.claim_movements
where outcome = 'settled'
order by held desc, claim_key asc
