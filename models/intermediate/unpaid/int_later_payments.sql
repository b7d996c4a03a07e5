-- One row per past year-end, claim injured by then, and later year in which it paid. The claims
-- are those of int_claim_years, and all that were not yet reported.
with year_ends as (
    select * from {{ ref('int_unpaid_dates') }}
    where fiscal_year is not null
),

followed as (
    select
        claim_years.claim_id,
        claim_years.evaluation_date as valuation_date,
        year_ends.fiscal_year,
        true as was_reported
    from {{ ref('int_claim_years') }} as claim_years
    inner join year_ends
        on
            {{ same_book('claim_years', 'year_ends') }}
            and claim_years.evaluation_date = year_ends.evaluation_date
    where not year_ends.is_latest
    union all
    select
        claims.claim_id,
        year_ends.evaluation_date as valuation_date,
        year_ends.fiscal_year,
        false as was_reported
    from {{ ref('int_claims') }} as claims
    inner join year_ends
        on
            {{ same_book('claims', 'year_ends') }}
            and claims.injury_date <= year_ends.evaluation_date
            and claims.first_evaluation_date > year_ends.evaluation_date
),

positions as (
    select
        states.claim_id,
        states.source,
        states.carrier,
        states.injury_date,
        year_ends.fiscal_year,
        states.total_paid - coalesce(
            lag(states.total_paid)
                over (partition by states.claim_id order by year_ends.fiscal_year),
            0
        ) as paid
    from {{ ref('int_claim_states') }} as states
    inner join year_ends
        on
            {{ same_book('states', 'year_ends') }}
            and {{ stands_at('states', 'year_ends.evaluation_date') }}
    where states.claim_id in (select followed.claim_id from followed)
)

select
    positions.source,
    positions.carrier,
    followed.valuation_date,
    followed.claim_id,
    followed.was_reported,
    positions.fiscal_year - followed.fiscal_year as future_year,
    positions.paid
from followed
inner join positions
    on followed.claim_id = positions.claim_id and followed.fiscal_year < positions.fiscal_year
-- A later injury is a new claim under an old number.
where positions.paid != 0 and positions.injury_date <= followed.valuation_date
