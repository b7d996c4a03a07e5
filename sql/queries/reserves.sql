-- What do the papers' methods hold for permanent disability, on each basis?
select
    basis,
    claims,
    round(pension) as pension,
    round(medical) as medical,
    round(reserve) as reserve,
    round(undiscounted) as undiscounted
from results.basis_totals
order by basis_order
