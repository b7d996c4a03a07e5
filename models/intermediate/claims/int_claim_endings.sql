-- One row per claim that is now closed: when and why it last closed, on the history as reported.
with claims as (
    select * from {{ ref('dim_claims') }}
    where status = 'closed'
),

histories as (
    select * from {{ ref('int_claim_histories') }}
),

reports as (
    select * from {{ ref('int_cleaned_reports') }}
    where used_status = 'closed' or is_death
),

unreadable as (
    select * from {{ ref('int_unreadable_reports') }}
),

evaluations as (
    select * from {{ ref('dim_evaluations') }}
),

closings as (
    select
        reports.claim_id,
        min(reports.evaluation_date) as exit_evaluation_date,
        bool_or(coalesce(reports.close_reason = 'death', false)) as is_closed_by_death,
        min(case when reports.is_death then reports.evaluation_date end) as death_evaluation_date
    from reports
    inner join histories on reports.claim_id = histories.claim_id
    where coalesce(reports.evaluation_date > histories.last_open_date, true)
    group by reports.claim_id
),

bounded as (
    select
        claims.claim_id,
        closings.is_closed_by_death,
        coalesce(closings.exit_evaluation_date = closings.death_evaluation_date, false) as is_death,
        case
            when closings.claim_id is null then evaluations.next_evaluation_date
            else evaluations.evaluation_date
        end as exit_evaluation_date,
        greatest(
            {{ add_days('greatest(claims.injury_date, claims.entry_date)', -1) }},
            case
                when closings.claim_id is null then evaluations.evaluation_date
                when histories.last_open_date is not null or evaluations.lists_closed_claims
                    then evaluations.previous_evaluation_date
            end
        ) as open_through_date,
        case
            when claims.death_date between claims.injury_date and closings.exit_evaluation_date
                then claims.death_date
        end as death_date,
        -- A close date from before the claim was last open belongs to an earlier closing.
        case
            when
                claims.close_date between claims.injury_date and claims.last_evaluation_date
                and coalesce(claims.close_date > histories.last_open_date, true)
                then claims.close_date
        end as close_date
    from claims
    inner join histories on claims.claim_id = histories.claim_id
    left join closings on claims.claim_id = closings.claim_id
    left join unreadable on claims.claim_id = unreadable.claim_id
    inner join evaluations
        on
            claims.source = evaluations.source
            and claims.carrier = evaluations.carrier
            and evaluations.evaluation_date = coalesce(
                closings.exit_evaluation_date,
                greatest(claims.last_evaluation_date, unreadable.last_unreadable_date)
            )
)

select
    claim_id,
    close_date is null and death_date is null as is_exit_date_estimated,
    coalesce(
        least(close_date, death_date), {{ middle_day('open_through_date', 'exit_evaluation_date') }}
    ) as exit_date,
    case
        when close_date < death_date and not is_closed_by_death then 'other'
        when is_death then 'death'
        else 'other'
    end as exit_cause
from bounded
