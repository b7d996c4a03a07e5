-- One row per evaluation after a carrier's first: are the claims that should be there, there?
with evaluations as (
    select * from {{ ref('int_runs') }}
    where report_count > 0
),

reports as (
    select
        claim_id,
        reported_source as source,
        reported_carrier as carrier,
        evaluation_date,
        coalesce(status, 'open') != 'closed' and not is_death as is_due
    from {{ ref('int_reports') }}
),

claims as (
    select
        source,
        carrier,
        min(evaluation_date) as first_evaluation_date
    from reports
    group by claim_id, source, carrier
),

listed as (
    select
        source,
        carrier,
        evaluation_date,
        count(*) as claims,
        count(case when is_due then 1 end) as open_claims
    from reports
    group by source, carrier, evaluation_date
),

arrivals as (
    select
        source,
        carrier,
        first_evaluation_date as evaluation_date,
        count(*) as claims
    from claims
    group by source, carrier, first_evaluation_date
),

counted as (
    select
        evaluations.source,
        evaluations.carrier,
        evaluations.evaluation_date,
        evaluations.open_only,
        case
            when evaluations.lists_closed_claims then earlier.claims else earlier.open_claims
        end as claims_due,
        evaluations.report_count - coalesce(arrivals.claims, 0) as claims_returned
    from evaluations
    inner join listed as earlier
        on
            {{ same_book('evaluations', 'earlier') }}
            and evaluations.previous_evaluation_date = earlier.evaluation_date
    left join arrivals
        on
            {{ same_book('evaluations', 'arrivals') }}
            and evaluations.evaluation_date = arrivals.evaluation_date
),

shares as (
    select
        *,
        greatest(claims_due - claims_returned, 0) as claims_missing,
        cast(greatest(claims_due - claims_returned, 0) as double) / nullif(claims_due, 0)
            as share_missing
    from counted
),

-- Closed claims leave a list of open ones as a matter of course, so it is judged by its own habit.
habits as (
    select
        *,
        case
            when not open_only then 0
            when count(*) over by_carrier < 3 then 0.4
            else median(share_missing) over by_carrier
        end as usual_share
    from shares
    window by_carrier as (partition by source, carrier)
)

select
    source,
    carrier,
    evaluation_date,
    cast(claims_due as bigint) as claims_due,
    cast(claims_missing as bigint) as claims_missing,
    coalesce(claims_missing >= 5 and share_missing > usual_share + 0.2, false) as looks_cut_short
from habits
