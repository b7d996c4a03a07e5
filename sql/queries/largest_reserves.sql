-- Which ten claims have the largest reserves by the papers' methods?
select
    claims.carrier,
    claims.claim_number,
    floor(max(reserves.age)) as age,
    round(sum(reserves.reserve)) as reserve,
    round(sum(reserves.case_reserve)) as case_reserve
from results.claim_reserves as reserves
inner join marts.dim_claims as claims on reserves.claim_id = claims.claim_id
inner join results.basis_totals as bases on reserves.basis = bases.basis
where reserves.is_in_total and bases.basis_order = 1
group by claims.source, claims.carrier, claims.claim_number
order by reserve desc, claims.carrier asc, claims.claim_number asc
limit 10
