-- One row per book, first evaluation, day of injury and day of report, as each was first given.
select
    states.source,
    states.carrier,
    states.evaluation_date,
    states.injury_date,
    {{ fiscal_year('states.injury_date', 'books.year_end_month') }} as injury_year,
    states.report_date,
    count(*) as claims
from {{ ref('int_claims') }} as claims
inner join {{ ref('int_claim_states') }} as states
    on claims.claim_id = states.claim_id and claims.first_evaluation_date = states.evaluation_date
inner join {{ ref('int_books') }} as books on {{ same_book('states', 'books') }}
where not states.is_non_claim
group by all
