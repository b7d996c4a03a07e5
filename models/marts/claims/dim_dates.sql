-- One row per day of every year from the first injury to the last evaluation.
with bounds as (
    select
        make_date(year(min(injury_date)), 1, 1) as first_day,
        make_date(year(max(valuation_date)), 12, 31) as final_day
    from {{ ref('int_claims') }}
),

numbered as (
    select
        first_day,
        {{ each_integer(0, days_between('first_day', 'final_day')) }} as n
    from bounds
),

days as (
    select {{ add_days('first_day', 'n') }} as calendar_date from numbered
)

select
    calendar_date,
    cast(year(calendar_date) as integer) as calendar_year,
    cast(quarter(calendar_date) as integer) as calendar_quarter,
    cast(month(calendar_date) as integer) as calendar_month,
    calendar_date = last_day(calendar_date) as is_month_end
from days
