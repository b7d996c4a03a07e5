-- One row per carrier, year of closing and later year up to the latest evaluation.
with closing_years as (
    select * from {{ ref('fct_closing_years') }}
    where years_elapsed > 0 and closing_year is not null
),

reopenings as (
    select * from {{ ref('fct_reopenings') }}
    where exclusion is null
),

evaluations as (
    select
        *,
        lead(nominal_date) over (partition by source, carrier order by evaluation_date)
            as next_nominal_date
    from {{ ref('int_evaluations') }}
),

-- Across a gap of more than 18 months, events are missed or put in the wrong year.
gaps as (
    select
        evaluations.source,
        evaluations.carrier,
        {{ each_integer(
            fiscal_year(add_days('evaluations.nominal_date', 1), 'books.year_end_month'),
            fiscal_year('evaluations.next_nominal_date', 'books.year_end_month')
        ) }} as gap_year
    from evaluations
    inner join {{ ref('int_books') }} as books on {{ same_book('evaluations', 'books') }}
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
    between books.first_whole_year and books.last_whole_year
    and not exists (
        select 1 from gaps
        where
            {{ same_book('gaps', 'cells') }}
            and gaps.gap_year - cells.closing_year in (0, cells.years_after_closing)
    ) as is_whole_year,
    cells.closed_claims,
    coalesce(counts.reopenings, 0) as reopenings
from cells
inner join {{ ref('int_books') }} as books on {{ same_book('cells', 'books') }}
left join counts
    on
        {{ same_book('cells', 'counts') }}
        and cells.closing_year = counts.closing_year
        and cells.years_after_closing = counts.years_after_closing
