-- One row per age: the study in the form of Gillam's Exhibit 2.
select
    age,
    sum(lives) as lives,
    sum(years) as years,
    cast(sum(deaths) as bigint) as deaths,
    cast(sum(closures) as bigint) as closures,
    sum(deaths) / sum(lives) as q_observed
from {{ ref('int_exposures') }}
group by age
