-- One row per claim: what has become of it, for comparing with a valuation made earlier.
with restarts as (
    select
        claim_id,
        sum(case when part = 'indemnity' then paid_before end) as indemnity_paid,
        sum(case when part = 'medical' then paid_before end) as medical_paid
    from {{ ref('int_paid_falls') }}
    where kind = 'restart' and restored_date is null
    group by claim_id
)

select
    claims.claim_id,
    claims.valuation_date,
    ended.claim_id is not null as is_closed,
    ended.is_death is true as has_died,
    claims.is_disappeared,
    claims.is_open and claims.last_evaluation_date < claims.valuation_date as is_unreported,
    claims.indemnity_paid + coalesce(restarts.indemnity_paid, 0) as indemnity_paid,
    claims.medical_paid + coalesce(restarts.medical_paid, 0) as medical_paid
from {{ ref('int_claims') }} as claims
left join restarts on claims.claim_id = restarts.claim_id
left join {{ ref('int_terminations') }} as ended on claims.claim_id = ended.claim_id
