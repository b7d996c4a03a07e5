-- One row per age and series. Each series covers the whole study, so sum within one only.
with deaths as (
    select
        'Actual' as series,
        age,
        deaths
    from marts.mortality_by_age
    union all
    select
        coalesce(table_names.name, compared.life_table) as series,
        cast(compared.level as integer) as age,
        compared.expected as deaths
    from results.actual_expected as compared
    left join table_names on compared.life_table = table_names.code
    where compared.variable = 'age' and compared.weight = 'count'
)

select
    series,
    age - age % 5 as age_from,
    deaths
from deaths
