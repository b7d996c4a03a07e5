-- One row per claim, calendar year and age in the mortality study.
select
    cells.claim_id,
    labels.claim_key,
    labels.injury_year,
    labels.is_open,
    cells.calendar_year,
    cells.age,
    cells.duration,
    cells.lives,
    cells.years,
    cells.deaths,
    cells.closures,
    cells.is_exit_date_estimated,
    cells.annual_benefit
from {{ ref('int_exposures') }} as cells
left join {{ claim_labels() }} as labels on cells.claim_id = labels.claim_id
