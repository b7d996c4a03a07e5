-- How have open claims and case reserves moved from one evaluation to the next?
select
    claims.source,
    reports.evaluation_date,
    count(*) filter (where reports.is_open) as open_claims,
    round(sum(reports.total_paid)) as paid,
    round(sum(reports.total_incurred - reports.total_paid)) as case_reserves
from marts.fct_evaluations as reports
inner join marts.dim_claims as claims on reports.claim_id = claims.claim_id
group by claims.source, reports.evaluation_date
order by claims.source, reports.evaluation_date
