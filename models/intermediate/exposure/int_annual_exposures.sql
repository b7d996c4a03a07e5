-- Gillam's count. A claim open at one year-end gives the next year one life, at its age on that
-- year-end: a whole life if it stays open or dies, and half a life if it closes otherwise.
with spells as (
    select * from {{ ref('int_spells') }}
),

births as (
    select * from {{ ref('int_births') }}
),

study_years as (
    select * from {{ ref('int_study_years') }}
    where previous_year_end >= {{ add_days(study_start(), -1) }} and year_end <= {{ study_end() }}
),

observed as (
    select
        spells.*,
        births.birth_date,
        -- An exit with no date falls in the year of the evaluation that shows it.
        case
            when spells.is_exit_date_estimated then spells.exit_evaluation_date
            else spells.exit_date
        end as seen_date
    from spells
    inner join births on spells.claim_id = births.claim_id
),

cells as (
    select
        observed.claim_id,
        observed.birth_date,
        observed.injury_date,
        study_years.calendar_year,
        study_years.previous_year_end,
        study_years.year_end,
        case when observed.seen_date <= study_years.year_end then observed.exit_cause end
            as exit_cause
    from observed
    inner join study_years
        on observed.source = study_years.source and observed.carrier = study_years.carrier
    where
        study_years.previous_year_end >= observed.entry_evaluation_date
        and study_years.previous_year_end < observed.seen_date
)

select
    claim_id,
    calendar_year,
    {{ whole_years('birth_date', 'previous_year_end') }} as age,
    {{ whole_years('injury_date', 'previous_year_end') }} as duration,
    {{ add_days('previous_year_end', 1) }} as start_date,
    year_end as end_date,
    cast(case when exit_cause = 'other' then 0.5 else 1 end as double) as lives,
    cast(case when exit_cause is null then 1 else 0.5 end as double) as years,
    exit_cause,
    exit_cause is not null as is_exit_date_estimated
from cells
