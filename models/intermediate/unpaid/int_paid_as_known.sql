-- One row per book, year-end and injury year: the paid triangle with no later correction in it.
with states as (
    select
        states.source,
        states.carrier,
        states.evaluation_date,
        states.until_date,
        books.lists_closed_claims,
        {{ fiscal_year('states.injury_date', 'books.year_end_month') }} as injury_year,
        sum(states.total_paid) as paid
    from {{ ref('int_claim_states') }} as states
    inner join {{ ref('int_books') }} as books on {{ same_book('states', 'books') }}
    group by all
)

select
    states.source,
    states.carrier,
    year_ends.fiscal_year,
    states.injury_year,
    states.lists_closed_claims,
    sum(states.paid) as paid
from states
inner join {{ ref('int_year_ends') }} as year_ends
    on
        {{ same_book('states', 'year_ends') }}
        and {{ stands_at('states', 'year_ends.evaluation_date') }}
where states.injury_year <= year_ends.fiscal_year
group by all
