-- The marts tell one story of which claims are open, which closed and who died.
with claims as (
    select
        *,
        {{ in_termination_cohort() }} as is_in_cohort
    from {{ ref('int_claims') }}
),

changes as (
    select
        claim_id,
        sum(case event when 'closing' then 1 when 'reopening' then -1 else 0 end) as closings,
        bool_or(event = 'death') as was_reported_dead
    from {{ ref('int_claim_events') }}
    where event != 'entry'
    group by claim_id
),

study_deaths as (
    select claim_id from {{ ref('int_exposures') }}
    where deaths > 0 {% if uses_alternative('disappeared') %}and false{% endif %}
),

compared as (
    select
        claims.claim_id,
        case
            when coalesce(changes.closings, 0) != cast(claims.status = 'closed' as integer)
                then 'its closings and reopenings do not lead to its status'
            when claims.is_in_cohort != (durations.claim_id is not null)
                then 'it is in the termination cohort or in fct_claim_durations, but not both'
            when
                durations.is_terminated
                != (claims.standing in ('closed', 'missing') or claims.is_deceased)
                then 'fct_claim_durations and dim_claims disagree on whether it has ended'
            when durations.exit_cause = 'death' and not claims.is_deceased
                then 'it is a death in fct_claim_durations, but not in dim_claims'
            when study_deaths.claim_id is not null and changes.was_reported_dead is not true
                then 'it is a death in fct_exposures, but was never reported dead'
        end as disagreement
    from claims
    left join changes on claims.claim_id = changes.claim_id
    left join {{ ref('fct_claim_durations') }} as durations on claims.claim_id = durations.claim_id
    left join study_deaths on claims.claim_id = study_deaths.claim_id
),

-- Counts that should cancel within each book, with a claim of the book to start looking from.
counts as (
    select
        claims.source,
        claims.carrier,
        'open claims in dim_claims and fct_triangles' as measure,
        count(case when claims.{{ standard('is_open') }} then 1 end) as claims
    from {{ ref('dim_claims') }} as claims
    inner join {{ ref('int_year_ends') }} as year_ends
        on
            {{ same_book('claims', 'year_ends') }}
            and claims.valuation_date = year_ends.evaluation_date
    where claims.injury_year <= year_ends.fiscal_year and not claims.is_non_claim
    group by claims.source, claims.carrier
    union all
    select
        triangles.source,
        triangles.carrier,
        'open claims in dim_claims and fct_triangles' as measure,
        -triangles.open_claims as claims
    from {{ ref('fct_triangles') }} as triangles
    inner join {{ ref('int_books') }} as books
        on
            {{ same_book('triangles', 'books') }}
            and triangles.evaluation_date = books.valuation_date
    union all
    select
        claims.source,
        claims.carrier,
        'closed claims in dim_claims and the reopening marts' as measure,
        count(*) as claims
    from claims
    inner join {{ ref('int_claim_events') }} as closings on claims.claim_id = closings.claim_id
    where
        closings.event = 'closing'
        and closings.is_final
        and not closings.is_death
        and not claims.is_non_claim
    group by claims.source, claims.carrier
    union all
    select
        source,
        carrier,
        'closed claims in dim_claims and the reopening marts' as measure,
        -closed_claims as claims
    from {{ ref('fct_closing_years') }}
    union all
    select
        source,
        carrier,
        'closed claims in dim_claims and the reopening marts' as measure,
        1 as claims
    from {{ ref('fct_reopenings') }}
    where reopening_year > closing_year or closing_year is null
),

unequal as (
    select
        counts.source,
        counts.carrier,
        counts.measure
    from counts
    inner join {{ ref('int_books') }} as books on {{ same_book('counts', 'books') }}
    where books.lists_closed_claims and not books.has_ended
    group by counts.source, counts.carrier, counts.measure
    having sum(counts.claims) != 0
)

select * from compared
where disagreement is not null
union all
select
    min(claims.claim_id) as claim_id,
    concat('its carrier has different counts of ', unequal.measure) as disagreement
from unequal
inner join claims on {{ same_book('unequal', 'claims') }}
group by unequal.source, unequal.carrier, unequal.measure
