-- One row per carrier, year of injury and year-end evaluation, with cumulative amounts and counts.
{% set kinds = ['medical', 'indemnity', 'total'] %}
with calendars as (
    select * from {{ ref('int_carrier_calendars') }}
    where lists_closed_claims
),

evaluations as (
    select * from {{ ref('dim_evaluations') }}
),

reports as (
    select * from {{ ref('fct_evaluations') }}
),

all_claims as (
    select * from {{ ref('dim_claims') }}
    where not is_non_claim
),

claims as (
    select
        all_claims.*,
        {{ reporting_year('all_claims.injury_date', 'calendars.year_end_month') }} as injury_year
    from all_claims
    inner join calendars
        on all_claims.source = calendars.source and all_claims.carrier = calendars.carrier
),

positions as (
    select
        claims.claim_id,
        claims.source,
        claims.carrier,
        claims.injury_year,
        reports.evaluation_date,
        {% for kind in kinds %}
            reports.{{ kind }}_paid,
            reports.{{ kind }}_incurred,
        {% endfor %}
        case when reports.status = 'closed' then 0 else 1 end as open_claims
    from reports
    inner join claims on reports.claim_id = claims.claim_id

    union all

    -- An open claim that disappears has closed, and its case reserve is released.
    select
        claims.claim_id,
        claims.source,
        claims.carrier,
        claims.injury_year,
        evaluations.next_evaluation_date as evaluation_date,
        {% for kind in kinds %}
            claims.{{ kind }}_paid,
            claims.{{ kind }}_paid as {{ kind }}_incurred,
        {% endfor %}
        0 as open_claims
    from claims
    inner join evaluations
        on
            claims.source = evaluations.source
            and claims.carrier = evaluations.carrier
            and claims.last_evaluation_date = evaluations.evaluation_date
    where claims.is_disappeared
),

-- A position stands until the claim's next, so a claim that a run omits keeps its amounts.
standing as (
    select
        *,
        lead(evaluation_date) over (partition by claim_id order by evaluation_date) as until_date
    from positions
),

totals as (
    select
        source,
        carrier,
        injury_year,
        evaluation_date,
        until_date,
        {% for kind in kinds %}
            sum({{ kind }}_paid) as {{ kind }}_paid,
            sum({{ kind }}_incurred) as {{ kind }}_incurred,
        {% endfor %}
        sum(open_claims) as open_claims,
        count(*) as reported_claims
    from standing
    group by source, carrier, injury_year, evaluation_date, until_date
),

year_ends as (
    select
        evaluations.source,
        evaluations.carrier,
        calendars.year_end_month,
        max(evaluations.evaluation_date) as evaluation_date
    from evaluations
    inner join calendars
        on evaluations.source = calendars.source and evaluations.carrier = calendars.carrier
    where month(evaluations.evaluation_date) = calendars.year_end_month
    group by
        evaluations.source,
        evaluations.carrier,
        calendars.year_end_month,
        year(evaluations.evaluation_date)
)

select
    totals.source,
    totals.carrier,
    totals.injury_year,
    {{ add_days(year_end('totals.injury_year - 1', 'year_ends.year_end_month'), 1) }}
        as origin_date,
    year_ends.evaluation_date,
    cast(12 * (year(year_ends.evaluation_date) - totals.injury_year + 1) as integer)
        as development_months,
    {% for kind in kinds %}
        cast(sum(totals.{{ kind }}_paid) as decimal(18, 4)) as {{ kind }}_paid,
        cast(sum(totals.{{ kind }}_incurred) as decimal(18, 4)) as {{ kind }}_incurred,
    {% endfor %}
    cast(sum(totals.reported_claims) as bigint) as reported_claims,
    cast(sum(totals.open_claims) as bigint) as open_claims,
    cast(sum(totals.reported_claims - totals.open_claims) as bigint) as closed_claims
from totals
inner join year_ends
    on
        totals.source = year_ends.source
        and totals.carrier = year_ends.carrier
        and totals.evaluation_date <= year_ends.evaluation_date
        and coalesce(totals.until_date, date '9999-12-31') > year_ends.evaluation_date
group by
    totals.source,
    totals.carrier,
    totals.injury_year,
    year_ends.year_end_month,
    year_ends.evaluation_date
