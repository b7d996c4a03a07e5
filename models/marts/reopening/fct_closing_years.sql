-- One row per carrier and year of closing: the claims that stood closed at the year's end.
with closings as (
    select * from {{ ref('int_closings') }}
    where coalesce(reopening_year > closing_year, true)
),

calendars as (
    select
        *,
        {{ year_end('last_whole_year', 'year_end_month') }} as last_year_end,
        {{ year_end('last_whole_year + 1', 'year_end_month') }} as next_year_end
    from {{ ref('int_carrier_calendars') }}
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
    calendars.valuation_date,
    calendars.last_whole_year - coalesce(years.closing_year, calendars.first_whole_year - 1)
    + cast({{ days_between('calendars.last_year_end', 'calendars.valuation_date') }} as double)
    / {{ days_between('calendars.last_year_end', 'calendars.next_year_end') }} as years_elapsed,
    coalesce(
        years.closing_year <= calendars.last_whole_year
        and (years.closing_year >= calendars.first_whole_year or not years.has_undated_closings),
        false
    ) as is_whole_year,
    years.closed_claims,
    years.claims_with_paid,
    cast(years.paid as decimal(18, 4)) as paid
from years
inner join calendars on years.source = calendars.source and years.carrier = calendars.carrier
