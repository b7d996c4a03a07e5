-- One row per claim and date at which it may be valued: now, and past year-ends when it was open.
with books_with_paid as (
    select distinct
        source,
        carrier
    from {{ ref('int_claims') }}
    where total_paid is not null
),

year_ends as (
    select year_ends.*
    from {{ ref('int_year_ends') }} as year_ends
    inner join books_with_paid on {{ same_book('year_ends', 'books_with_paid') }}
    inner join {{ ref('int_books') }} as books on {{ same_book('year_ends', 'books') }}
    where year_ends.evaluation_date < books.valuation_date
)

-- A claim whose latest report is open is here even if it is no longer, so that it can be listed.
select
    claims.claim_id,
    claims.valuation_date,
    claims.last_evaluation_date as listed_date,
    true as is_latest,
    books.is_out_of_date,
    claims.standing
from {{ ref('int_claims') }} as claims
inner join {{ ref('int_books') }} as books on {{ same_book('claims', 'books') }}
where claims.status != 'closed' and not claims.is_non_claim
union all
select
    states.claim_id,
    year_ends.evaluation_date as valuation_date,
    states.listed_date,
    false as is_latest,
    false as is_out_of_date,
    states.standing
from {{ ref('int_claim_states') }} as states
inner join year_ends
    on
        {{ same_book('states', 'year_ends') }}
        and {{ stands_at('states', 'year_ends.evaluation_date') }}
where states.is_open and not states.is_non_claim and states.claim_id % year_ends.sample_step = 0
