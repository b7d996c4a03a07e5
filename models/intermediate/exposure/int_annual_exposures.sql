-- Gillam's count. A claim open at one year-end gives the next year one life, at its age on that
-- year-end: a whole life if it stays open or dies, and half a life if it closes otherwise.
with spells as (
    select * from {{ ref('int_spells') }}
    where birth_date is not null
),

years as (
    select
        *,
        lag(evaluation_date) over (partition by source, carrier order by fiscal_year)
            as opening_date
    from {{ ref('int_year_ends') }}
),

cells as (
    select
        spells.claim_id,
        spells.birth_date,
        spells.injury_date,
        years.fiscal_year as calendar_year,
        years.previous_year_end,
        years.year_end,
        years.opening_date,
        case when spells.nominal_exit_date <= years.year_end then spells.exit_cause end
            as exit_cause
    from spells
    inner join years on {{ same_book('spells', 'years') }}
    where
        years.previous_year_end >= spells.nominal_entry_date
        and years.previous_year_end < spells.nominal_exit_date
        and years.previous_year_end >= {{ add_days(study_start(), -1) }}
        and years.year_end <= {{ study_end() }}
)

select
    claim_id,
    calendar_year,
    {{ whole_years('birth_date', 'previous_year_end') }} as age,
    {{ whole_years('injury_date', 'previous_year_end') }} as duration,
    {{ add_days('previous_year_end', 1) }} as start_date,
    year_end as end_date,
    coalesce(opening_date, previous_year_end) as known_date,
    cast(case when exit_cause = 'other' then 0.5 else 1 end as double) as lives,
    cast(case when exit_cause is null then 1 else 0.5 end as double) as years,
    exit_cause,
    exit_cause is not null as is_exit_date_estimated
from cells
