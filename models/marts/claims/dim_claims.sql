-- One row per claim, as it stands at its book's latest evaluation.
with patterns as (
    select
        claim_id,
        -- One bit for each descriptor that the report leaves blank.
        cast(0 as bigint)
        {% for column in descriptors() %}
            {% set bit = 2 ** (loop.index0 % 50) %}
            + case when {{ adapter.quote(column) }} is null then {{ bit }} else 0 end
        {% endfor %} as blanks
    from {{ ref('int_reports') }}
),

uneven as (
    select claim_id from patterns
    group by claim_id
    having min(blanks) != max(blanks)
),

-- Few claims have blanks to fill from their earlier reports.
earlier as (
    select
        {% for column in descriptors() %}
            {{ latest_given(adapter.quote(column)) }} as {{ adapter.quote(column) }},
        {% endfor %}
        claim_id
    from {{ ref('int_reports') }}
    where claim_id in (select uneven.claim_id from uneven)
    group by claim_id
),

-- Picked out first, or the join below would hold every report in memory.
latest as (
    select reports.*
    from {{ ref('int_reports') }} as reports
    inner join {{ ref('int_claims') }} as claims
        on
            reports.claim_id = claims.claim_id
            and reports.evaluation_date = claims.last_evaluation_date
)

select
    claims.claim_id,
    {{ claim_key('latest.reported_source', 'latest.reported_carrier', 'latest.claim_number') }}
        as {{ standard('claim_key') }},
    claims.source,
    claims.carrier,
    latest.claim_number,
    claims.injury_date,
    claims.injury_year,
    {% for column in ['report_date', 'is_open', 'expense_paid', 'expense_incurred', 'recoveries'] %}
        claims.{{ column }} as {{ standard(column) }},  -- noqa: AL09
    {% endfor %}
    claims.birth_date,
    claims.is_birth_date_estimated,
    {{ whole_years('claims.birth_date', 'claims.injury_date') }} as age_at_injury,
    claims.sex,
    claims.benefit_type,
    case when claims.is_open then claims.status else 'closed' end as status,
    case
        when claims.status = 'closed'
            then coalesce(claims.close_reason, case when claims.is_deceased then 'death' end)
        when not claims.is_open then 'other'
    end as close_reason,
    claims.entry_date,
    claims.pension_date,
    claims.close_date,
    claims.reopen_date,
    claims.death_date,
    claims.is_deceased,
    claims.is_disappeared,
    claims.is_permanent_disability,
    claims.is_non_claim,
    {% for column in descriptors() %}
        {% set name = standard(column) if column == mart_name(column) else mart_name(column) %}
        coalesce(latest.{{ adapter.quote(column) }}, earlier.{{ adapter.quote(column) }})
            as {{ adapter.quote(name) }},
    {% endfor %}
    claims.first_evaluation_date,
    claims.last_evaluation_date,
    claims.valuation_date,
    {% for part in ['medical', 'indemnity', 'total'] %}
        claims.{{ part }}_paid,
        claims.{{ part }}_incurred,
    {% endfor %}
    case
        when inputs.claim_id is not null then inputs.annual_benefit
        else coalesce(claims.stated_benefit, claims.indemnity_rate)
    end as annual_benefit,
    coalesce(
        inputs.is_benefit_derived,
        claims.stated_benefit is null and claims.indemnity_rate is not null
    ) as is_benefit_derived
from {{ ref('int_claims') }} as claims
left join latest on claims.claim_id = latest.claim_id
left join earlier on claims.claim_id = earlier.claim_id
left join {{ ref('int_reserve_inputs') }} as inputs
    on claims.claim_id = inputs.claim_id and inputs.is_latest
