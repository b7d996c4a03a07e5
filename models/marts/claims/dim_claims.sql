-- One row per claim, as it stands at its carrier's latest evaluation.
with details as (
    select * from {{ ref('int_claim_details') }}
),

births as (
    select * from {{ ref('int_births') }}
),

deaths as (
    select * from {{ ref('int_deaths') }}
),

unreadable as (
    select * from {{ ref('int_unreadable_reports') }}
),

benefits as (
    select * from {{ ref('int_annual_benefits') }}
    where next_evaluation_date is null
),

claims as (
    select
        details.*,
        deaths.claim_id is not null as is_deceased,
        greatest(details.last_evaluation_date, unreadable.last_unreadable_date)
        < details.valuation_date as is_missing,
        -- A death ends the claim, unless it goes on as a benefit to the survivors.
        details.used_status = 'closed'
        or (deaths.claim_id is not null and coalesce(details.used_benefit_type, '') != 'death')
            as is_reported_closed
    from details
    left join deaths on details.claim_id = deaths.claim_id
    left join unreadable on details.claim_id = unreadable.claim_id
)

select
    claims.claim_id,
    claims.source,
    claims.carrier,
    claims.claim_number,
    claims.injury_date,
    births.birth_date,
    coalesce(births.is_birth_date_estimated, false) as is_birth_date_estimated,
    {{ whole_years('births.birth_date', 'claims.injury_date') }} as age_at_injury,
    coalesce(claims.sex, 'U') as sex,
    claims.state,
    claims.injury_kind,
    claims.used_benefit_type as benefit_type,
    case
        when claims.is_reported_closed or claims.is_missing then 'closed' else claims.used_status
    end as status,
    case
        when claims.is_reported_closed
            then coalesce(claims.close_reason, case when claims.is_deceased then 'death' end)
        when claims.is_missing then 'other'
    end as close_reason,
    claims.entry_date,
    claims.pension_date,
    claims.close_date,
    claims.reopen_date,
    claims.death_date,
    claims.is_deceased,
    claims.is_missing and not claims.is_reported_closed as is_disappeared,
    claims.is_permanent_disability,
    claims.is_non_claim,
    claims.years_employed,
    claims.occupation,
    claims.body_part,
    claims.cause,
    claims.nature,
    claims.first_evaluation_date,
    claims.last_evaluation_date,
    claims.valuation_date,
    claims.medical_paid,
    claims.medical_incurred,
    claims.indemnity_paid,
    claims.indemnity_incurred,
    cast(claims.total_paid as decimal(18, 4)) as total_paid,
    cast(claims.total_incurred as decimal(18, 4)) as total_incurred,
    benefits.annual_benefit,
    {{ attribute_columns('claims') }}
    coalesce(benefits.is_benefit_derived, false) as is_benefit_derived
from claims
left join births on claims.claim_id = births.claim_id
left join benefits on claims.claim_id = benefits.claim_id
