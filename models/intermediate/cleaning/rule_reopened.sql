-- A claim that closes for a reason other than death, and is later open, was open throughout.
with reports as (
    select * from {{ ref('int_cleaned_reports') }}
    where is_kept and not is_open_in_study
),

claims as (
    select * from {{ ref('int_study_claims') }}
)

select
    reports.claim_id,
    reports.evaluation_date,
    case
        when reports.used_status = 'closed' then 'closed' else reports.used_benefit_type
    end as reported,
    'open' as used
from reports
inner join claims on reports.claim_id = claims.claim_id
where reports.evaluation_date between claims.entry_evaluation_date and claims.last_open_date
