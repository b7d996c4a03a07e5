-- One row per book, year of injury and year-end evaluation, with cumulative amounts and counts.
{% set kinds = ['medical', 'indemnity', 'total'] %}

with states as (
    select
        claim_id,
        evaluation_date,
        until_date,
        {% for kind in kinds %}
            {{ kind }}_paid,
            {{ kind }}_incurred,
        {% endfor %}
        is_open
    from {{ ref('int_claim_states') }}
    where standing != 'missing' or until_date is null

    union all

    -- A triangle has hindsight: a claim that was listed again stood as it was while missing.
    select
        holes.claim_id,
        holes.evaluation_date,
        holes.until_date,
        {% for kind in kinds %}
            listed.{{ kind }}_paid,
            listed.{{ kind }}_incurred,
        {% endfor %}
        listed.is_open
    from {{ ref('int_claim_states') }} as holes
    inner join {{ ref('int_claim_states') }} as listed
        on holes.claim_id = listed.claim_id and holes.listed_date = listed.evaluation_date
    where holes.standing = 'missing' and holes.until_date is not null
),

totals as (
    select
        claims.source,
        claims.carrier,
        claims.injury_year,
        states.evaluation_date,
        states.until_date,
        {% for kind in kinds %}
            sum(states.{{ kind }}_paid) as {{ kind }}_paid,
            sum(states.{{ kind }}_incurred) as {{ kind }}_incurred,
        {% endfor %}
        count(case when states.is_open then 1 end) as open_claims,
        count(*) as reported_claims
    from states
    inner join {{ ref('int_claims') }} as claims on states.claim_id = claims.claim_id
    inner join {{ ref('int_books') }} as books on {{ same_book('claims', 'books') }}
    where books.lists_closed_claims and not claims.is_non_claim
    group by all
)

select
    totals.source,
    totals.carrier,
    totals.injury_year,
    {{ add_days(year_end('totals.injury_year - 1', 'month(year_ends.year_end)'), 1) }}
        as origin_date,
    year_ends.evaluation_date,
    12 * (year_ends.fiscal_year - totals.injury_year + 1) as development_months,
    {% for kind in kinds %}
        cast(sum(totals.{{ kind }}_paid) as decimal(18, 4)) as {{ kind }}_paid,
        cast(sum(totals.{{ kind }}_incurred) as decimal(18, 4)) as {{ kind }}_incurred,
    {% endfor %}
    cast(sum(totals.reported_claims) as bigint) as reported_claims,
    cast(sum(totals.open_claims) as bigint) as open_claims,
    cast(sum(totals.reported_claims - totals.open_claims) as bigint) as closed_claims
from totals
inner join {{ ref('int_year_ends') }} as year_ends
    on
        {{ same_book('totals', 'year_ends') }}
        and {{ stands_at('totals', 'year_ends.evaluation_date') }}
-- A run made just after the year-end may list an injury of the new year.
where totals.injury_year <= year_ends.fiscal_year
group by all
