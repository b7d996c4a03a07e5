-- Time from the start of the entry day to the end of the exit day, within the study window, cut
-- at each 1 January and each birthday.
with spells as (
    select * from {{ ref('int_spells') }}
    where birth_date is not null
),

windowed as (
    select
        claim_id,
        injury_date,
        is_exit_date_estimated,
        birth_date,
        greatest(entry_date, {{ study_start() }}) as entry_date,
        least(exit_date, {{ study_end() }}) as exit_date,
        case when exit_date <= {{ study_end() }} then exit_cause end as exit_cause
    from spells
),

claim_years as (
    select
        *,
        {{ each_integer('year(entry_date)', 'year(exit_date)') }} as calendar_year
    from windowed
    where entry_date <= exit_date
),

dated as (
    select
        *,
        make_date(calendar_year, 1, 1) as year_start,
        make_date(calendar_year, 12, 31) as year_end,
        {{ anniversary('birth_date', 'calendar_year') }} as birthday
    from claim_years
),

halves as (
    {{ integers(0, 1) }}
),

-- Half 0 of a year runs up to the birthday, and half 1 from it.
cut as (
    select
        dated.*,
        dated.calendar_year - year(dated.birth_date) - 1 + halves.n as age,
        greatest(
            dated.entry_date, case when halves.n = 0 then dated.year_start else dated.birthday end
        ) as start_date,
        least(
            dated.exit_date,
            case when halves.n = 0 then {{ add_days('dated.birthday', -1) }} else dated.year_end end
        ) as end_date
    from dated
    cross join halves
),

cells as (
    select
        claim_id,
        calendar_year,
        age,
        injury_date,
        {{ add_months('birth_date', '12 * (age + 1)') }} as next_birthday,
        start_date,
        end_date,
        is_exit_date_estimated,
        cast({{ days_between('start_date', 'end_date') }} + 1 as double) / dayofyear(year_end)
            as years,
        case when end_date = exit_date then exit_cause end as exit_cause
    from cut
    where start_date <= end_date
)

select
    claim_id,
    cast(calendar_year as integer) as calendar_year,
    cast(age as integer) as age,
    {{ whole_years('injury_date', 'start_date') }} as duration,
    start_date,
    end_date,
    {{ add_days('start_date', -1) }} as known_date,
    -- A death is exposed up to the next birthday, so that deaths over lives is a probability.
    case
        when exit_cause = 'death'
            then
                year(next_birthday) - year(start_date)
                + {{ year_elapsed('next_birthday') }} - {{ year_elapsed('start_date') }}
        else years
    end as lives,
    years,
    exit_cause,
    exit_cause is not null and is_exit_date_estimated as is_exit_date_estimated
from cells
