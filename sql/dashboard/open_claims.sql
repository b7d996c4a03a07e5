-- One row per open claim, with its estimate.
select
    claims.claim_key,
    claims.source,
    claims.injury_year,
    component_names.name as component,
    claims.paid,
    claims.case_reserve,
    claims.unpaid
from results.unpaid_claims as claims
left join component_names on claims.component = component_names.code
where claims.is_open
