-- One row per book and evaluation, with the fiscal year-end that it stands for, if any.
with evaluations as (
    select
        book_source as source,
        book_carrier as carrier,
        evaluation_date,
        last_day({{ add_days('evaluation_date', '-' ~ days_of_grace()) }}) as month_end,
        bool_and(lists_closed_claims) as lists_closed_claims
    from {{ ref('int_runs') }}
    group by book_source, book_carrier, evaluation_date
),

months as (
    select
        source,
        carrier,
        month(month_end) as run_month,
        count(distinct month_end) as years,
        max(month_end) as latest
    from evaluations
    group by all
),

-- Unless it is set, the month with runs in the most years. December may be a year behind, as it is
-- in any book of monthly runs whose last year is not over.
calendars as (
    select
        source,
        carrier,
        cast({{ var('year_end_month', none) or 'run_month' }} as integer) as year_end_month
    from months
    qualify row_number() over (
        partition by source, carrier
        order by case when run_month = 12 then years + 1.5 else years end desc, latest desc
    ) = 1
),

placed as (
    select
        evaluations.*,
        calendars.year_end_month,
        month(evaluations.month_end) = calendars.year_end_month
        and row_number() over (
            partition by evaluations.source, evaluations.carrier, evaluations.month_end
            order by
                abs({{ days_between('evaluations.month_end', 'evaluations.evaluation_date') }}),
                evaluations.evaluation_date
        ) = 1 as is_year_end
    from evaluations
    inner join calendars on {{ same_book('evaluations', 'calendars') }}
)

select
    source,
    carrier,
    evaluation_date,
    lag(evaluation_date) over by_book as previous_evaluation_date,
    lead(evaluation_date) over by_book as next_evaluation_date,
    lists_closed_claims,
    year_end_month,
    is_year_end,
    case when is_year_end then month_end else evaluation_date end as nominal_date
from placed
window by_book as (partition by source, carrier order by evaluation_date)
