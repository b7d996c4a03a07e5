-- Do any carrier's claimants die sooner than the tables expect?
select
    life_table,
    level as carrier,
    actual as deaths,
    cast(expected as decimal(18, 1)) as expected,
    cast(ratio as decimal(18, 2)) as ratio,
    cast(ratio_lower as decimal(18, 2)) as ratio_lower,
    cast(ratio_upper as decimal(18, 2)) as ratio_upper
from results.actual_expected
where variable = 'carrier' and weight = 'count'
order by life_table asc, ratio desc nulls last, carrier asc
