-- One row per reopening and year-end since: what it had cost by then.
with reopenings as (
    select
        *,
        lead(reopened_evaluation_date)
            over (partition by claim_id order by reopened_evaluation_date) as next_evaluation_date
    from {{ ref('fct_reopenings') }}
    where exclusion is null or exclusion = 'closing_year_unknown'
),

reports as (
    select * from {{ ref('int_claim_states') }}
    where is_listed and total_paid is not null and total_incurred is not null
),

costs as (
    select
        reopenings.claim_id,
        reopenings.claim_key,
        reopenings.injury_year,
        reopenings.is_open,
        reopenings.reopened_date,
        reopenings.reopening_year,
        reports.evaluation_date,
        books.last_whole_year,
        {{ fiscal_year('evaluations.nominal_date', 'books.year_end_month') }} as first_year,
        reports.total_paid - reopenings.paid_before as paid_after,
        reports.total_incurred - reopenings.paid_before as incurred_after
    from reopenings
    inner join reports
        on
            reopenings.claim_id = reports.claim_id
            and reopenings.reopened_evaluation_date <= reports.evaluation_date
            and coalesce(reopenings.next_evaluation_date, date '9999-12-31')
            > reports.evaluation_date
    inner join {{ ref('int_books') }} as books on {{ same_book('reopenings', 'books') }}
    inner join {{ ref('int_evaluations') }} as evaluations
        on
            {{ same_book('reports', 'evaluations') }}
            and reports.evaluation_date = evaluations.evaluation_date
    where reopenings.paid_before is not null
),

-- A report stands at every year-end until the claim's next one.
standing as (
    select
        *,
        coalesce(
            lead(first_year) over (partition by claim_id, reopened_date order by evaluation_date)
            - 1,
            last_whole_year
        ) as last_year
    from costs
),

year_ends as (
    select
        *,
        {{ each_integer('first_year', 'last_year') }} as ending
    from standing
    where first_year <= last_year
)

select
    claim_id,
    claim_key,
    injury_year,
    is_open,
    reopened_date,
    reopening_year,
    cast(ending - reopening_year as integer) as years_after_reopening,
    cast(paid_after as decimal(18, 4)) as paid_after,
    cast(incurred_after as decimal(18, 4)) as incurred_after
from year_ends
