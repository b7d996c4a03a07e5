-- One row per carrier, year of closing and later year up to the latest evaluation.
with closing_years as (
    select * from {{ ref('fct_closing_years') }}
    where years_elapsed > 0 and closing_year is not null
),

reopenings as (
    select * from {{ ref('fct_reopenings') }}
    where exclusion is null
),

calendars as (
    select * from {{ ref('int_carrier_calendars') }}
),

evaluations as (
    select * from {{ ref('dim_evaluations') }}
),

-- Across a gap of more than 18 months, events are missed or put in the wrong year.
gaps as (
    select
        evaluations.source,
        evaluations.carrier,
        {{ each_integer(
            reporting_year(add_days('evaluations.evaluation_date', 1), 'calendars.year_end_month'),
            reporting_year('evaluations.next_evaluation_date', 'calendars.year_end_month')
        ) }} as gap_year
    from evaluations
    inner join calendars
        on evaluations.source = calendars.source and evaluations.carrier = calendars.carrier
    where evaluations.next_evaluation_date > {{ add_months('evaluations.evaluation_date', 18) }}
),

cells as (
    select
        *,
        {{ each_integer(1, 'cast(ceil(years_elapsed) as integer)') }} as years_after_closing
    from closing_years
),

counts as (
    select
        source,
        carrier,
        closing_year,
        years_after_closing,
        count(*) as reopenings
    from reopenings
    group by source, carrier, closing_year, years_after_closing
)

select
    cells.source,
    cells.carrier,
    cells.closing_year,
    cast(cells.years_after_closing as integer) as years_after_closing,
    cast(cells.closing_year + cells.years_after_closing as integer) as reopening_year,
    cells.is_whole_year
    and cells.closing_year + cells.years_after_closing
    between calendars.first_whole_year and calendars.last_whole_year
    and not exists (
        select 1 from gaps
        where
            gaps.source = cells.source
            and gaps.carrier = cells.carrier
            and gaps.gap_year - cells.closing_year in (0, cells.years_after_closing)
    ) as is_whole_year,
    cells.closed_claims,
    coalesce(counts.reopenings, 0) as reopenings
from cells
inner join calendars on cells.source = calendars.source and cells.carrier = calendars.carrier
left join counts
    on
        cells.source = counts.source
        and cells.carrier = counts.carrier
        and cells.closing_year = counts.closing_year
        and cells.years_after_closing = counts.years_after_closing
