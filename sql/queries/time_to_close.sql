-- How long do claims stay open, by kind of employer?
select
    level as entity_group,
    claims,
    cast(median_days / 365.25 as decimal(18, 1)) as median_years
from results.survival_medians
where variable = 'entity_group'
order by median_years desc nulls first, entity_group asc
