-- One row per combination of the study's dimensions. Every measure may be summed in any direction,
-- which is why each table has columns of its own rather than rows.
{% set is_exact = var('exposure', 'annual') == 'exact' %}
{% set exposure = 'years' if is_exact else 'lives' %}

with exposures as (
    select
        *,
        cast(annual_benefit as double) as benefit
    from {{ ref('int_exposures') }}
),

rates as (  -- noqa: ST03
    select
        *,
        -- Exact exposure counts deaths as Poisson, and annual exposure as binomial.
        {{ '-ln(1 - q)' if is_exact else 'q' }} as mean,
        {{ '-ln(1 - q)' if is_exact else 'q * (1 - q)' }} as variance
    from {{ source('raw', 'expected_rates') }}
),

cells as (
    select
        exposures.calendar_year,
        exposures.age,
        exposures.duration,
        claims.sex,
        claims.source,
        claims.carrier,
        claims.state,
        claims.injury_kind,
        {{ attribute_columns('claims') }}
        sum(exposures.lives) as lives,
        sum(exposures.years) as years,
        cast(sum(exposures.deaths) as bigint) as deaths,
        cast(sum(exposures.closures) as bigint) as closures,
        coalesce(sum(exposures.lives * exposures.benefit), 0) as benefit_lives,
        coalesce(sum(exposures.years * exposures.benefit), 0) as benefit_years,
        coalesce(sum(exposures.deaths * exposures.benefit), 0) as benefit_deaths,
        coalesce(sum(exposures.{{ exposure }} * exposures.benefit * exposures.benefit), 0)
            as squared_benefit
    from exposures
    inner join {{ ref('dim_claims') }} as claims on exposures.claim_id = claims.claim_id
    group by all
)

select
    cells.calendar_year,
    cells.age,
    cells.duration,
    cells.sex,
    cells.source,
    cells.carrier,
    cells.state,
    cells.injury_kind,
    {{ attribute_columns('cells') }}
    {% for table in var('tables', []) %}
        cells.{{ exposure }} * rates_{{ table }}.mean as expected_deaths_{{ table }},
        cells.{{ exposure }} * rates_{{ table }}.variance as variance_{{ table }},
        cells.benefit_{{ exposure }} * rates_{{ table }}.mean as expected_benefit_{{ table }},
        cells.squared_benefit * rates_{{ table }}.variance as benefit_variance_{{ table }},
    {% endfor %}
    cells.lives,
    cells.years,
    cells.deaths,
    cells.closures,
    cells.benefit_lives,
    cells.benefit_years,
    cells.benefit_deaths
from cells
{% for table in var('tables', []) %}
    left join rates as rates_{{ table }}
        on
            rates_{{ table }}.life_table = '{{ table }}'
            and cells.sex = rates_{{ table }}.sex
            and cells.age = rates_{{ table }}.age
            and cells.calendar_year = rates_{{ table }}.calendar_year
{% endfor %}
