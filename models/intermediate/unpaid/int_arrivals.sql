-- One row per book, first evaluation, day of injury and day of report, as each was first given.
select
    states.source,
    states.carrier,
    states.evaluation_date,
    states.injury_date,
    {{ fiscal_year('states.injury_date', 'books.year_end_month') }} as injury_year,
    states.report_date,
    count(*) as claims
from {{ ref('int_claim_states') }} as states
inner join {{ ref('int_books') }} as books on {{ same_book('states', 'books') }}
where states.is_first and not states.is_non_claim
group by all
