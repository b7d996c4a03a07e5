-- How long do claims stay open, by kind of employer?
select
    level as entity_group,
    claims,
    round(median_days / 365.25, 1) as median_years
from results.survival_medians
where variable = 'entity_group'
order by median_years desc nulls first
