-- Do any carrier's claimants die sooner than the tables expect?
select
    life_table,
    level as carrier,
    actual as deaths,
    round(expected, 1) as expected,
    round(ratio, 2) as ratio,
    round(ratio_lower, 2) as ratio_lower,
    round(ratio_upper, 2) as ratio_upper
from results.actual_expected
where variable = 'carrier' and weight = 'count'
order by life_table asc, ratio desc
