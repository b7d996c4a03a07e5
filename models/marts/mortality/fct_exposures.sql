-- One row per claim, calendar year and age, by the exposure method that the settings choose.
with cells as (
    {% if var('exposure', 'annual') == 'exact' %}
        select * from {{ ref('int_exact_exposures') }}
    {% else %}
        select * from {{ ref('int_annual_exposures') }}
    {% endif %}
),

benefits as (
    select * from {{ ref('int_annual_benefits') }}
)

select
    cells.claim_id,
    cells.calendar_year,
    cells.age,
    greatest(cells.duration, 0) as duration,
    cells.lives,
    cells.years,
    case when cells.exit_cause = 'death' then 1 else 0 end as deaths,
    case when cells.exit_cause = 'other' then 1 else 0 end as closures,
    cells.is_exit_date_estimated,
    benefits.annual_benefit
from cells
-- The benefit as known when the cell starts. A later one would already show who had died.
left join benefits
    on
        cells.claim_id = benefits.claim_id
        and cells.start_date > case
            when benefits.previous_evaluation_date is null then date '0001-01-01'
            else benefits.evaluation_date
        end
        and cells.start_date <= coalesce(benefits.next_evaluation_date, date '9999-12-31')
{% if uses_alternative('hole') %}
    where not exists (
        select 1 from {{ ref('rule_hole') }} as holes
        where
            holes.claim_id = cells.claim_id
            and year(holes.evaluation_date) in (cells.calendar_year - 1, cells.calendar_year)
    )
{% endif %}
