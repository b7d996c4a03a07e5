-- How do deaths and other closures change with time since injury?
select
    5 * (duration // 5) as years_from,
    round(sum(years)) as years_observed,
    round(1000 * sum(deaths) / sum(years), 1) as deaths_per_1000_years,
    round(1000 * sum(closures) / sum(years), 1) as closures_per_1000_years
from marts.fct_experience
group by years_from
order by years_from
