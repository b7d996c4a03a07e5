-- One row per book and fiscal year that ends within its evaluations.
with numbered as (
    select
        *,
        {{ each_integer('first_whole_year - 1', 'last_whole_year') }} as ending
    from {{ ref('int_books') }}
    where last_whole_year >= first_whole_year - 1
),

years as (
    select
        source,
        carrier,
        cast(ending as integer) as fiscal_year,
        {{ year_end('ending - 1', 'year_end_month') }} as previous_year_end,
        {{ year_end('ending', 'year_end_month') }} as year_end
    from numbered
),

-- Each year-end has an evaluation that stands for it, or lies between two.
placed as (
    select
        years.*,
        case when evaluations.nominal_date = years.year_end then evaluations.evaluation_date end
            as evaluation_date,
        evaluations.nominal_date < years.year_end
        and evaluations.next_evaluation_date > {{ add_months('evaluations.evaluation_date', 18) }}
            as is_skipped
    from years
    inner join {{ ref('int_evaluations') }} as evaluations
        on {{ same_book('years', 'evaluations') }} and years.year_end >= evaluations.nominal_date
    qualify row_number() over (
        partition by years.source, years.carrier, years.fiscal_year
        order by evaluations.nominal_date desc
    ) = 1
),

arrivals as (
    select
        first_evaluation_date,
        count(*) as claims
    from {{ ref('int_claims') }}
    group by first_evaluation_date
)

select
    placed.*,
    {{ sample_step('sum(arrivals.claims)', 50000) }} as sample_step
from placed
left join arrivals
    on coalesce(placed.evaluation_date, placed.year_end) >= arrivals.first_evaluation_date
group by all
