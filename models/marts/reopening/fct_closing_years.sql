-- One row per carrier and year of closing: the claims that stood closed at the year's end.
with closings as (
    select * from {{ ref('int_closings') }}
    where coalesce(reopening_year > closing_year, true)
),

books as (
    select
        *,
        {{ year_end('last_whole_year', 'year_end_month') }} as last_year_end,
        {{ year_end('last_whole_year + 1', 'year_end_month') }} as next_year_end
    from {{ ref('int_books') }}
    where lists_closed_claims
),

years as (
    select
        source,
        carrier,
        closing_year,
        count(*) as closed_claims,
        count(paid) as claims_with_paid,
        sum(paid) as paid,
        bool_or(closing_year is null) over (partition by source, carrier) as has_undated_closings
    from closings
    group by source, carrier, closing_year
)

select
    years.source,
    years.carrier,
    years.closing_year,
    books.valuation_date,
    books.last_whole_year - coalesce(years.closing_year, books.first_whole_year - 1)
    + cast({{ days_between('books.last_year_end', 'books.last_nominal_date') }} as double)
    / {{ days_between('books.last_year_end', 'books.next_year_end') }} as years_elapsed,
    coalesce(
        years.closing_year <= books.last_whole_year
        and (years.closing_year >= books.first_whole_year or not years.has_undated_closings),
        false
    ) as is_whole_year,
    years.closed_claims,
    years.claims_with_paid,
    cast(years.paid as decimal(18, 4)) as paid
from years
inner join books on {{ same_book('years', 'books') }}
