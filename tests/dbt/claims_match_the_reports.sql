-- Every reported claim is in dim_claims once, under its own number, with its latest money.
with reports as (
    select * from {{ ref('stg_claim_reports') }}
),

claims as (
    select * from {{ ref('dim_claims') }}
)

select reports.claim_id
from reports
left join claims on reports.claim_id = claims.claim_id
where
    reports.claim_number is distinct from claims.claim_number
    or reports.evaluation_date > claims.last_evaluation_date
    or (
        reports.evaluation_date = claims.last_evaluation_date
        and (
            reports.total_paid is distinct from claims.total_paid
            or reports.total_incurred is distinct from claims.total_incurred
        )
    )
union all
select claim_id
from claims
group by claim_id
having count(*) > 1
