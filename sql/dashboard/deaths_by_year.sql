-- One row per life table and year. Each table covers the whole study, so sum within one only.
select
    coalesce(table_names.name, compared.life_table) as life_table,
    cast(compared.level as integer) as calendar_year,
    compared.actual,
    compared.expected
from results.actual_expected as compared
left join table_names on compared.life_table = table_names.code
where compared.variable = 'calendar_year' and compared.weight = 'count'
