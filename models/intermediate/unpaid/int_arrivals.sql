-- One row per book, first evaluation, day of injury and day of report, as each was first given.
with reused as (
    select
        claim_id,
        injury_date
    from {{ ref('int_claims') }}
    where injury_date > first_evaluation_date
),

-- A number that is given to a later injury arrives again.
again as (
    select states.*
    from {{ ref('int_claim_states') }} as states
    inner join reused
        on states.claim_id = reused.claim_id and states.injury_date = reused.injury_date
    qualify row_number() over (partition by states.claim_id order by states.evaluation_date) = 1
),

arrivals as (
    select * from {{ ref('int_claim_states') }}
    where is_first
    union all
    select * from again
)

select
    states.source,
    states.carrier,
    states.evaluation_date,
    states.injury_date,
    {{ fiscal_year('states.injury_date', 'books.year_end_month') }} as injury_year,
    states.report_date,
    count(*) as claims
from arrivals as states
inner join {{ ref('int_books') }} as books on {{ same_book('states', 'books') }}
where not states.is_non_claim
group by all
