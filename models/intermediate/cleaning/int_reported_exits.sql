-- One row per claim reported to have left the study: its first report after the last open one.
-- What follows that report, even a death, lies outside the exposure.
with reports as (
    select * from {{ ref('int_cleaned_reports') }}
    where is_kept and not is_open_in_study
),

claims as (
    select * from {{ ref('int_study_claims') }}
),

exits as (
    select
        reports.claim_id,
        reports.evaluation_date,
        reports.is_death,
        reports.close_reason,
        case when reports.death_date <= reports.evaluation_date then reports.death_date end
            as death_date,
        -- A close date from before the claim was last open belongs to an earlier closing.
        case
            when
                reports.close_date <= reports.evaluation_date
                and coalesce(reports.close_date > claims.last_open_date, true)
                then reports.close_date
        end as close_date
    from reports
    inner join claims on reports.claim_id = claims.claim_id
    where reports.evaluation_date >= coalesce(claims.last_open_date, claims.entry_evaluation_date)
    qualify row_number() over (partition by reports.claim_id order by reports.evaluation_date) = 1
),

caused as (
    select
        *,
        case
            when close_date < death_date and coalesce(close_reason, 'other') = 'other' then 'other'
            when is_death then 'death'
            else 'other'
        end as exit_cause
    from exits
)

select
    claim_id,
    evaluation_date as exit_evaluation_date,
    exit_cause,
    case when exit_cause = 'death' then coalesce(death_date, close_date) else close_date end
        as exit_date
from caused
