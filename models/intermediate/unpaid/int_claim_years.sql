-- One row per claim and evaluation: the claim as known that day, and the year that followed.
-- Every claim is here at its latest evaluation. At earlier ones a large book is sampled.

with dates as (
    select
        dates.*,
        {{ years_between('dates.previous_evaluation_date', 'dates.evaluation_date') }}
            as years_since_previous,
        dates.is_latest and books.has_ended as has_ended
    from {{ ref('int_unpaid_dates') }} as dates
    inner join {{ ref('int_books') }} as books on {{ same_book('dates', 'books') }}
),

stepped as (
    select
        states.*,
        dates.evaluation_date as start_date,
        {% for column in [
            'previous_evaluation_date', 'years_since_previous', 'year_before_date', 'end_date',
            'share', 'year_end_month', 'has_ended'
        ] %}
            dates.{{ column }},
        {% endfor %}
        case
            when dates.is_latest then 1
            when not states.is_open then dates.closed_step
            -- Only those that int_reserve_inputs has sampled can be valued for life.
            when states.is_permanent_disability then greatest(dates.open_step, dates.lifetime_step)
            else dates.open_step
        end as step
    from {{ ref('int_claim_states') }} as states
    inner join dates
        on {{ same_book('states', 'dates') }} and {{ stands_at('states', 'dates.evaluation_date') }}
),

claims as (
    select * from stepped
    where claim_id % step = 0
),

-- Before its first report a claim had paid nothing. A report from before its injury is of another
-- claim that had the same number.
earlier as (
    select
        claims.claim_id,
        claims.start_date,
        max(
            case
                when {{ stands_at('states', 'claims.year_before_date') }} then states.total_paid
            end
        ) as paid_a_year_before,
        max(
            case
                when {{ stands_at('states', 'claims.previous_evaluation_date') }}
                    then states.total_paid
            end
        ) as paid_before,
        min(states.evaluation_date) as first_evaluation_date,
        max(case when states.is_open then states.until_date end) as seen_closed_date
    from claims
    inner join {{ ref('int_claim_states') }} as states
        on claims.claim_id = states.claim_id and claims.start_date > states.evaluation_date
    where states.evaluation_date >= claims.injury_date
    group by claims.claim_id, claims.start_date
),

-- What was paid in a year when the running total started again is unknown.
restarts as (
    select distinct
        claims.claim_id,
        claims.start_date
    from claims
    inner join {{ ref('int_paid_falls') }} as falls on claims.claim_id = falls.claim_id
    where
        falls.kind = 'restart'
        and falls.part = 'total'
        and (
            (falls.evaluation_date > claims.start_date and falls.evaluation_date <= claims.end_date)
            or (falls.restored_date > claims.start_date and falls.restored_date <= claims.end_date)
        )
),

later as (
    select
        claims.claim_id,
        claims.start_date,
        {% for part in money_parts() %}
            states.{{ part }}_paid,
            {{ case_reserve('states', part, 'claims.end_date') }} as {{ part }}_case_reserve,
        {% endfor %}
        states.is_open,
        states.is_deceased,
        states.is_permanent_total or states.is_survivors as is_for_life,
        states.benefit_type,
        states.standing
    from claims
    inner join {{ ref('int_claim_states') }} as states
        on claims.claim_id = states.claim_id and {{ stands_at('states', 'claims.end_date') }}
    left join restarts
        on claims.claim_id = restarts.claim_id and claims.start_date = restarts.start_date
    where
        claims.end_date is not null
        and restarts.claim_id is null
        and states.injury_date <= claims.listed_date
),

-- A claim never seen open closed on the date given, or else within a year of the injury.
dated as (
    select
        claims.*,
        earlier.paid_a_year_before,
        earlier.paid_before,
        coalesce(
            earlier.seen_closed_date,
            least(
                coalesce(earlier.first_evaluation_date, claims.start_date),
                coalesce(claims.close_date, {{ add_months('claims.injury_date', 12) }})
            )
        ) as closed_date
    from claims
    left join earlier
        on claims.claim_id = earlier.claim_id and claims.start_date = earlier.start_date
),

timed as (
    select
        *,
        greatest({{ years_between('injury_date', 'start_date') }}, 0) as duration,
        case when not is_open then {{ years_between('closed_date', 'start_date') }} end
            as years_closed,
        -- A blank is nothing paid beside a stated total, or where nothing need have been.
        case
            when total_paid is not null then case when not is_paid_carried then 0 end
            when total_incurred = 0 then 0
            when is_open and start_date <= {{ add_months('injury_date', 12) }} then 0
        end as blank_paid
    from dated
)

select
    timed.claim_id,
    timed.source,
    timed.carrier,
    timed.start_date as evaluation_date,
    timed.end_date,
    timed.step,
    timed.share,
    {{ fiscal_year('timed.injury_date', 'timed.year_end_month') }} as injury_year,
    timed.duration,
    timed.years_closed,
    case when timed.has_ended then 'ended' else timed.standing end as standing,
    timed.is_open and not timed.has_ended as is_open,
    timed.is_non_claim,
    timed.benefit_type,
    timed.is_permanent_total or timed.is_survivors as is_for_life,
    not timed.is_open and not timed.is_deceased and not timed.is_permanent_total as may_reopen,
    timed.is_future_medical,
    timed.is_permanent_disability,
    timed.benefit_type != 'medical_only' or timed.indemnity_incurred > 0 as is_lost_time,
    timed.status = 'reopened' as is_reopened,
    {{ whole_years('timed.birth_date', 'timed.injury_date') }} as age_at_injury,
    timed.total_paid as paid,
    -- Without an earlier report to go by, payments are taken to have been level since the injury.
    timed.year_before_date is not null or timed.duration <= 1 as has_payment_history,
    cast(timed.total_paid - coalesce(timed.paid_a_year_before, 0) as double)
    / case when timed.year_before_date is null then greatest(timed.duration, 1) else 1 end
        as paid_last_year,
    cast(timed.total_paid - coalesce(timed.paid_before, 0) as double)
    / coalesce(nullif(timed.years_since_previous, 0), greatest(timed.duration, 1)) as paid_lately,
    {% for part in money_parts() %}
        {% set prefix = '' if part == 'total' else part ~ '_' %}
        {{ case_reserve('timed', part, 'timed.start_date') }} as {{ prefix }}case_reserve,
        later.{{ part }}_paid - coalesce(timed.{{ part }}_paid, timed.blank_paid)
            as {{ prefix }}paid_next,
        later.{{ part }}_case_reserve as {{ prefix }}case_reserve_next,
    {% endfor %}
    later.is_open as is_open_next,
    later.is_for_life as is_for_life_next,
    later.benefit_type as benefit_type_next,
    later.standing = 'missing' and timed.is_open as has_disappeared,
    later.is_deceased and not timed.is_deceased as has_died
from timed
left join later on timed.claim_id = later.claim_id and timed.start_date = later.start_date
