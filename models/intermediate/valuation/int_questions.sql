-- One row for each thing in a claim's history that a reviewer would question. The refresh prices
-- them, once the claims are valued, in audit.exceptions.
{% set least_amount = 1000 %}

with claims as (
    select * from {{ ref('int_claims') }}
    where not is_non_claim
),

inputs as (
    select
        *,
        cast(annual_benefit as double) as benefit,
        case
            when is_benefit_derived then last_indemnity
            else coalesce(usual_indemnity, last_indemnity)
        end as indemnity
    from {{ ref('int_reserve_inputs') }}
    where is_latest and is_open and is_lifetime and not is_survivors
),

-- Final bills come in for some months after a death.
paid_at_death as (
    select
        states.claim_id,
        min_by(states.total_paid, states.evaluation_date) as total_paid,
        min_by(states.medical_paid, states.evaluation_date) as medical_paid
    from {{ ref('int_claim_states') }} as states
    inner join {{ ref('int_claim_events') }} as deaths on states.claim_id = deaths.claim_id
    where
        deaths.event = 'death'
        and deaths.is_final
        and states.evaluation_date >= {{ add_months('deaths.event_date', 3) }}
    group by states.claim_id
),

-- Survivors are rightly paid indemnity.
after_death as (
    select
        claims.claim_id,
        case
            when claims.benefit_type = 'death' then claims.medical_paid - paid_at_death.medical_paid
            else claims.total_paid - paid_at_death.total_paid
        end as paid
    from claims
    inner join paid_at_death on claims.claim_id = paid_at_death.claim_id
),

falls as (
    select * from {{ ref('int_paid_falls') }}
    where (restored_date is null or kind = 'void') and paid_before - paid >= {{ least_amount }}
    qualify row_number() over (
        partition by claim_id, evaluation_date order by paid - paid_before, part
    ) = 1
),

withdrawn_deaths as (
    select distinct claim_id from {{ ref('int_claim_events') }}
    where event = 'death' and not is_final
),

-- Each is a kind, the rows that it is sought in, their test, and what was found and expected.
{% set questions = [
    (
        'benefit_far_from_paid', 'inputs',
        'is_permanent_total and not is_indemnity_settled
        and coalesce(pension_date <= ' ~ add_months('listed_date', -12) ~ ', true)
        and abs(benefit - indemnity) > greatest(benefit / 4, indemnity / 4, ' ~ least_amount ~ ')',
        'benefit', 'indemnity'
    ),
    (
        'benefit_unclear', 'inputs',
        'is_permanent_total and not is_indemnity_settled and benefit is null and indemnity >= 0',
        'indemnity', 'null'
    ),
    (
        'indemnity_settled', 'inputs', 'is_permanent_total and is_indemnity_settled',
        'coalesce(benefit, indemnity)', 'null'
    ),
    ('medical_settled', 'inputs', 'is_medical_settled', 'annual_medical', 'null'),
    ('paid_after_death', 'after_death', 'paid >= ' ~ least_amount, 'paid', 'null'),
    (
        'open_after_death', 'claims',
        "is_open and is_survivors and coalesce(benefit_type, '') != 'death'",
        'total_incurred - total_paid', 'null'
    ),
    (
        'death_withdrawn', 'claims',
        'is_open and not is_deceased and claim_id in (select claim_id from withdrawn_deaths)',
        'total_incurred - total_paid', 'null'
    ),
    (
        'reserve_not_open', 'reserved', 'not is_open and case_reserve >= ' ~ least_amount,
        'case_reserve', 'null'
    ),
    ('birth_date_changed', 'births', 'abs(years) >= 2', 'years', 'null')
] %}

-- To drop off a list of open claims is only to close.
reserved as (
    select
        claims.claim_id,
        claims.is_open,
        claims.total_incurred - claims.total_paid as case_reserve
    from claims
    inner join {{ ref('int_books') }} as books on {{ same_book('claims', 'books') }}
    where books.lists_closed_claims or not claims.is_disappeared
),

births as (
    select
        inputs.claim_id,
        {{ years_between('inputs.birth_date', 'earliest.birth_date') }} as years
    from inputs
    inner join {{ ref('int_claim_states') }} as earliest on inputs.claim_id = earliest.claim_id
    where earliest.is_first and inputs.birth_date != earliest.birth_date
),

found as (
    {% for kind, relation, test, found, expected in questions %}
        select
            claim_id,
            '{{ kind }}' as kind,
            cast({{ found }} as double) as found,
            cast({{ expected }} as double) as expected
        from {{ relation }}
        where {{ test }}
        {{ 'union all' if not loop.last }}
    {% endfor %}
)

select
    found.*,
    claims.last_evaluation_date as evaluation_date,
    claims.file_id,
    claims.line
from found
inner join claims on found.claim_id = claims.claim_id
union all
select
    falls.claim_id,
    case when falls.kind = 'restart' then 'paid_restarted' else 'paid_fell' end as kind,
    cast(falls.paid as double) as found,
    cast(falls.paid_before as double) as expected,
    falls.evaluation_date,
    falls.file_id,
    falls.line
from falls
inner join claims on falls.claim_id = claims.claim_id
