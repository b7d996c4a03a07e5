-- Every reported claim is in dim_claims, under its own number, with its latest money.
select reports.claim_id
from {{ ref('int_reports') }} as reports
left join {{ ref('dim_claims') }} as claims on reports.claim_id = claims.claim_id
where
    claims.claim_id is null
    or reports.evaluation_date > claims.last_evaluation_date
    or (
        reports.evaluation_date = claims.last_evaluation_date
        and (
            reports.claim_number is distinct from claims.claim_number
            or coalesce(reports.total_paid, claims.total_paid) is distinct from claims.total_paid
            -- Where paid is left blank, the amounts before it stand.
            or coalesce(
                reports.total_incurred,
                case when reports.total_paid is null then claims.total_incurred end
            ) is distinct from claims.total_incurred
        )
    )
