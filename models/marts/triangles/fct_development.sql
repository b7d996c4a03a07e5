-- One row per book, year of injury and month's evaluation, with zeros until a claim is reported.
{% set claim_limit = var('claim_limit', none) %}

with books as (
    select * from {{ ref('int_books') }}
    where lists_closed_claims
),

claims as (
    select * from {{ ref('int_claims') }}
    where not is_non_claim
),

positions as (
    select
        claims.source,
        claims.carrier,
        claims.injury_year,
        states.evaluation_date,
        states.until_date,
        states.is_open,
        states.total_paid as paid,
        coalesce(states.total_incurred, states.total_paid) as incurred,
        states.total_incurred is not null and states.standing != 'missing' as gives_incurred
    from {{ ref('int_claim_states') }} as states
    inner join claims on states.claim_id = claims.claim_id
    inner join books on {{ same_book('claims', 'books') }}
),

totals as (
    select
        source,
        carrier,
        injury_year,
        evaluation_date,
        until_date,
        {% for amount in ['paid', 'incurred'] %}
            sum({{ amount }}) as {{ amount }},
            sum(greatest({{ amount }} - {{ claim_limit or amount }}, 0)) as excess_{{ amount }},
        {% endfor %}
        bool_or(gives_incurred) as gives_incurred,
        count(case when is_open then 1 end) as open_claims,
        count(*) as reported_claims
    from positions
    group by all
),

dated as (
    select
        evaluations.source,
        evaluations.carrier,
        evaluations.evaluation_date,
        evaluations.nominal_date,
        books.year_end_month,
        evaluations.evaluation_date = books.valuation_date as is_latest,
        last_day({{ add_days('evaluations.nominal_date', -15) }}) as month_end
    from {{ ref('int_evaluations') }} as evaluations
    inner join books on {{ same_book('evaluations', 'books') }}
),

-- Each month-end is shown by the run nearest to it, and the last by the valuation's own.
months as (
    select
        *,
        {{ fiscal_year('month_end', 'year_end_month') }} as fiscal_year
    from dated
    qualify row_number() over (
        partition by source, carrier, month_end
        order by
            is_latest desc,
            abs({{ days_between('month_end', 'nominal_date') }}) asc,
            evaluation_date asc
    ) = 1
),

-- A year in which the book was evaluated and nobody was hurt is a row of zeros.
years as (
    select
        source,
        carrier,
        injury_year
    from totals
    union distinct
    select
        source,
        carrier,
        fiscal_year as injury_year
    from months
),

cells as (
    select
        months.source,
        months.carrier,
        years.injury_year,
        months.evaluation_date,
        months.is_latest,
        -- A run made just after a year-end may list an injury of the new year.
        greatest(
            12 * (year(months.month_end) - years.injury_year + 1)
            + month(months.month_end) - months.year_end_month,
            1
        ) as development_months,
        {% for column in [
            'paid', 'incurred', 'excess_paid', 'excess_incurred', 'reported_claims', 'open_claims'
        ] %}
            sum(totals.{{ column }}) as {{ column }},
        {% endfor %}
        bool_or(totals.gives_incurred) as gives_incurred
    from months
    inner join years
        on
            {{ same_book('months', 'years') }}
            and (months.fiscal_year >= years.injury_year or months.is_latest)
    left join totals
        on
            {{ same_book('years', 'totals') }}
            and years.injury_year = totals.injury_year
            and {{ stands_at('totals', 'months.evaluation_date') }}
    group by all
),

-- An amount that a run gives for no claim is unknown, not zero.
known as (
    select
        *,
        count(paid) over by_run > 0 as has_paid,
        bool_or(gives_incurred) over by_run as has_incurred
    from cells
    window by_run as (partition by source, carrier, evaluation_date)
)

select
    source,
    carrier,
    injury_year,
    evaluation_date,
    cast(development_months as integer) as development_months,
    is_latest,
    {% for amount in ['paid', 'incurred'] %}
        cast(case when has_{{ amount }} then coalesce({{ amount }}, 0) end as decimal(18, 4))
            as {{ amount }},
        cast(
            case when has_{{ amount }} then coalesce({{ amount }} - excess_{{ amount }}, 0) end
            as decimal(18, 4)
        ) as limited_{{ amount }},
    {% endfor %}
    cast(coalesce(reported_claims, 0) as bigint) as reported_claims,
    cast(coalesce(open_claims, 0) as bigint) as open_claims
from known
