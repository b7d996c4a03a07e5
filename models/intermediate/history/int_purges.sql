-- One row per book that is said to list its closed claims, but has lost the early ones.
with claims as (
    select
        claims.source,
        claims.carrier,
        books.first_evaluation_date,
        greatest({{ add_months('claims.injury_date', 24) }}, claims.entry_date) as mature_date,
        -- An undated closing from before the first run may be as old as the claim.
        case
            when closings.is_date_estimated then closings.after_date else closings.event_date
        end as closed_date,
        claims.valuation_date
    from {{ ref('int_claims') }} as claims
    inner join {{ ref('int_books') }} as books on {{ same_book('claims', 'books') }}
    -- A purge spares a claim that has reopened, so only a report of it closed counts.
    left join {{ ref('int_claim_events') }} as closings
        on claims.claim_id = closings.claim_id and closings.step = 3
    where
        books.lists_closed_claims
        and claims.first_evaluation_date = books.first_evaluation_date
        and not claims.is_non_claim
    qualify row_number() over (
        partition by claims.claim_id order by closings.evaluation_date
    ) = 1
),

bounded as (
    select
        *,
        least(
            min(closed_date) over (partition by source, carrier),
            {{ add_days('first_evaluation_date', 1) }}
        ) as complete_from_date
    from claims
),

-- Claims seldom close in their first two years if they are serious, so only later time is counted.
old_claims as (
    select
        source,
        carrier,
        complete_from_date,
        count(*) as claims,
        count(closed_date) as closings,
        sum({{ days_between('mature_date', 'complete_from_date') }}) / 365.25e0 as years_before,
        sum({{ days_between('complete_from_date', 'coalesce(closed_date, valuation_date)') }} + 2)
        / 365.25e0 as years_after
    from bounded
    where mature_date < complete_from_date
    group by source, carrier, complete_from_date
),

-- At their later rate, or 2% a year by death alone. A year each keeps a short spell from ruling.
expected as (
    select
        *,
        years_before * greatest(closings / greatest(years_after, claims), 0.02e0)
            as expected_closings
    from old_claims
)

select
    source,
    carrier,
    complete_from_date,
    claims,
    expected_closings
from expected
where claims >= 20 and expected_closings >= 10
