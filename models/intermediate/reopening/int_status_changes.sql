-- One row per report that shows a closing or a reopening since the claim's previous report.
with reports as (
    select * from {{ ref('fct_evaluations') }}
    where status is not null
),

claims as (
    select * from {{ ref('dim_claims') }}
    where not is_non_claim
),

calendars as (
    select * from {{ ref('int_carrier_calendars') }}
),

evaluations as (
    select * from {{ ref('dim_evaluations') }}
),

-- Where closed claims are not listed, only the few claims that may have reopened are followed.
maybe_reopened as (
    select distinct reports.claim_id
    from reports
    inner join claims on reports.claim_id = claims.claim_id
    where
        (reports.status != 'open' or reports.reopen_date is not null)
        and (
            reports.evaluation_date < claims.last_evaluation_date
            or reports.status = 'reopened'
            or reports.reopen_date is not null
        )
),

followed as (
    select
        claims.claim_id,
        claims.source,
        claims.carrier,
        claims.injury_date,
        claims.death_date,
        calendars.year_end_month
    from claims
    inner join calendars on claims.source = calendars.source and claims.carrier = calendars.carrier
    left join maybe_reopened on claims.claim_id = maybe_reopened.claim_id
    where calendars.lists_closed_claims or maybe_reopened.claim_id is not null
),

paired as (
    select
        reports.claim_id,
        reports.evaluation_date,
        reports.status,
        reports.close_reason,
        reports.total_paid,
        case when reports.close_date <= reports.evaluation_date then reports.close_date end
            as close_date,
        case when reports.reopen_date <= reports.evaluation_date then reports.reopen_date end
            as reopen_date,
        lag(reports.evaluation_date) over by_claim as previous_date,
        lag(reports.status) over by_claim as previous_status,
        lag(reports.total_paid) over by_claim as previous_paid
    from reports
    inner join followed on reports.claim_id = followed.claim_id
    window by_claim as (partition by reports.claim_id order by reports.evaluation_date)
),

changed as (
    select * from paired
    where
        coalesce(previous_status, 'open') != status
        or reopen_date > coalesce(previous_date, date '0001-01-01')
        or close_date > previous_date
),

judged as (
    select
        changed.*,
        followed.source,
        followed.carrier,
        followed.death_date,
        followed.year_end_month,
        evaluations.previous_evaluation_date is null as is_first_evaluation,
        coalesce(changed.previous_status = 'closed', false) as was_closed,
        -- What the report shows happened after this day.
        coalesce(
            changed.previous_date,
            greatest(
                evaluations.previous_evaluation_date, {{ add_days('followed.injury_date', -1) }}
            )
        ) as since_date,
        case
            when changed.reopen_date > coalesce(changed.previous_date, date '0001-01-01') then true
            when changed.previous_status = 'closed'
                then changed.status != 'closed' or changed.close_date > changed.previous_date
            -- One that stood reopened, undated, when the history began is too old to place.
            when changed.status = 'reopened' and evaluations.previous_evaluation_date is not null
                then coalesce(changed.previous_status, 'open') = 'open'
        end is true as reopens
    from changed
    inner join followed on changed.claim_id = followed.claim_id
    inner join evaluations
        on
            followed.source = evaluations.source
            and followed.carrier = evaluations.carrier
            and changed.evaluation_date = evaluations.evaluation_date
)

select
    *,
    status = 'closed' and (reopens or not was_closed) as closes
from judged
where reopens or (status = 'closed' and not was_closed)
