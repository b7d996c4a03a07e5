-- One row per carrier and whole study year between its first evaluation and its last.
with evaluations as (
    select * from {{ ref('dim_evaluations') }}
),

carriers as (
    select
        source,
        carrier,
        min(evaluation_date) as first_evaluation_date,
        max(evaluation_date) as last_evaluation_date,
        {% if var('year_end_month', none) %}
            {{ var('year_end_month') }} as year_end_month
        {% else %}
            -- December if the carrier ever reports then, or else its latest evaluation's month.
            case
                when bool_or(month(evaluation_date) = 12) then 12
                else month(max(evaluation_date))
            end as year_end_month
        {% endif %}
    from evaluations
    group by source, carrier
),

numbered as (
    select
        *,
        {{ each_integer('year(first_evaluation_date)', 'year(last_evaluation_date)') }} as ending
    from carriers
),

years as (
    select
        source,
        carrier,
        first_evaluation_date,
        last_evaluation_date,
        cast(ending as integer) as calendar_year,
        last_day(make_date(ending - 1, year_end_month, 1)) as previous_year_end,
        last_day(make_date(ending, year_end_month, 1)) as year_end
    from numbered
)

select
    years.source,
    years.carrier,
    years.calendar_year,
    years.previous_year_end,
    years.year_end,
    gaps.evaluation_date is not null as is_skipped
from years
left join evaluations as gaps
    on
        years.source = gaps.source
        and years.carrier = gaps.carrier
        and years.year_end > gaps.evaluation_date
        and years.year_end < gaps.next_evaluation_date
        and gaps.next_evaluation_date > {{ add_months('gaps.evaluation_date', 18) }}
where years.year_end > years.first_evaluation_date and years.year_end <= years.last_evaluation_date
