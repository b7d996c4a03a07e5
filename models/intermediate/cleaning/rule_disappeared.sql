-- An open claim that is in none of its carrier's later evaluations closed by the next one.
-- A carrier that stops reporting has no next evaluation, so its claims are only censored.
with study_claims as (
    select * from {{ ref('int_study_claims') }}
),

claims as (
    select * from {{ ref('dim_claims') }}
),

exits as (
    select * from {{ ref('int_reported_exits') }}
),

unreadable as (
    select * from {{ ref('int_unreadable_reports') }}
),

evaluations as (
    select * from {{ ref('dim_evaluations') }}
),

left_open as (
    select
        claims.claim_id,
        claims.source,
        claims.carrier,
        greatest(study_claims.last_open_date, unreadable.last_unreadable_date) as last_listed_date
    from study_claims
    inner join claims on study_claims.claim_id = claims.claim_id
    left join exits on study_claims.claim_id = exits.claim_id
    left join unreadable on study_claims.claim_id = unreadable.claim_id
    where exits.claim_id is null
)

select
    left_open.claim_id,
    evaluations.next_evaluation_date as evaluation_date,
    'missing' as reported,
    '{{ "death" if uses_alternative("disappeared") else "closed" }}' as used
from left_open
inner join evaluations
    on
        left_open.source = evaluations.source
        and left_open.carrier = evaluations.carrier
        and left_open.last_listed_date = evaluations.evaluation_date
where evaluations.next_evaluation_date is not null
