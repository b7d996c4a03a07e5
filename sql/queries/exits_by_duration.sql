-- How do deaths and other closures change with time since injury?
select
    duration - duration % 5 as years_from,
    cast(sum(years) as decimal(18, 0)) as years_observed,
    cast(1000 * sum(deaths) / nullif(sum(years), 0) as decimal(18, 1)) as deaths_per_1000_years,
    cast(1000 * sum(closures) / nullif(sum(years), 0) as decimal(18, 1)) as closures_per_1000_years
from marts.fct_experience
group by years_from
order by years_from
