with totals as (
    {% for model in ['int_exposures', 'mortality_by_age', 'fct_experience'] %}
        select
            coalesce(sum(lives), 0) as lives,
            coalesce(sum(deaths), 0) as deaths
        from {{ ref(model) }}
        {% if not loop.last %}union all{% endif %}
    {% endfor %}
)

select max(lives) - min(lives) as lives_apart
from totals
having max(deaths) != min(deaths) or max(lives) - min(lives) > 1e-9 * max(lives)
