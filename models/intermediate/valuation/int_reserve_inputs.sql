-- One row per claim and valuation date: all that a reserve is calculated from, as known that day.
{% set parts = ['medical', 'indemnity'] %}

with falls as (
    select
        valuations.claim_id,
        valuations.valuation_date,
        {% for part in parts + ['total'] %}
            sum(
                case
                    when
                        falls.part = '{{ part }}'
                        and falls.kind = 'restart'
                        and coalesce(falls.restored_date > valuations.listed_date, true)
                        then falls.paid_before
                end
            ) as {{ part }}_restarted,
        {% endfor %}
        bool_or(
            falls.part = 'medical'
            and {{ years_between('falls.evaluation_date', 'valuations.listed_date') }} < 3
        ) as has_medical_fallen
    from {{ ref('int_paid_falls') }} as falls
    inner join {{ ref('int_valuation_dates') }} as valuations
        on falls.claim_id = valuations.claim_id and falls.evaluation_date <= valuations.listed_date
    group by valuations.claim_id, valuations.valuation_date
),

-- A year has a rate if half of it is known.
rates as (
    select
        *,
        {% for part in parts + ['total'] %}
            {% for year in range(3) %}
                case
                    when {{ part }}_years_{{ year }} >= 0.5
                        then {{ part }}_paid_{{ year }} / {{ part }}_years_{{ year }}
                end as {{ part }}_{{ year }},
            {% endfor %}
            round({{ sum_of_years(part ~ '_years') }}, 6) as {{ part }}_years,
        {% endfor %}
        {{ sum_of_years('medical_paid') }} as medical_payments
    from {{ ref('int_yearly_payments') }}
),

years as (
    select
        *,
        {% for year in range(3) %}
            -- Care in the first two years after the injury is acute.
            case
                {% for part in ['medical', 'total'] %}
                    when
                        is_unsplit = {{ 'true' if part == 'total' else 'false' }}
                        and {{ part }}_years >= 1
                        and injured - {{ year }} - {{ part }}_years_{{ year }} > 1.999
                        then {{ part }}_{{ year }}
                {% endfor %}
            end as mature_{{ year }},
            -- Payments that follow a year of none began part-way through their own.
            case
                when
                    indemnity_years >= 1 and indemnity_{{ year }} > 0
                    {% if year < 2 %}and coalesce(indemnity_{{ year + 1 }} > 0, true){% endif %}
                    then indemnity_{{ year }}
            end as whole_{{ year }},
        {% endfor %}
        -- The year of injury counts as a year, so that a few weeks' acute care is not scaled up.
        case
            when is_from_injury then cast(greatest(ceil(medical_years), 1) as double)
            when medical_years >= 1 then medical_years
        end as years_counted
    from rates
),

usual as (
    select
        *,
        -- The latest year that another bears out within a quarter, or else the only one.
        case
            when indemnity_0 = 0 then null
            {% for year, other in [(0, 1), (0, 2), (1, 2)] %}
                when abs(whole_{{ year }} - whole_{{ other }}) <= whole_{{ other }} / 4
                    then whole_{{ year }}
            {% endfor %}
            when least(whole_0, whole_1, whole_2) = greatest(whole_0, whole_1, whole_2)
                then coalesce(whole_0, whole_1, whole_2)
        end as usual_indemnity,
        greatest(mature_0, mature_1, mature_2) as highest,
        {{ sum_of_years('mature') }} as mature_paid,
        cast(mature_0 is not null as integer)
        + cast(mature_1 is not null as integer)
        + cast(mature_2 is not null as integer) as mature_years
    from years
),

inputs as (
    select
        valuations.*,
        valuations.standing = 'open' as is_open,
        valuations.standing = 'missing' as is_disappeared,
        valuations.standing in ('lapsed', 'ended') as is_unobserved,
        {% for column in [
            'source', 'carrier', 'sex', 'birth_date', 'injury_date', 'pension_date',
            'is_permanent_total', 'is_permanent_disability', 'is_future_medical', 'is_survivors'
        ] %}
            states.{{ column }},
        {% endfor %}
        states.is_permanent_total or states.is_survivors as is_pension,
        states.is_permanent_disability or states.is_survivors as is_lifetime,
        coalesce(states.stated_benefit, {{ to_cents('usual.usual_indemnity') }}) as annual_benefit,
        states.stated_benefit is null and usual.usual_indemnity is not null as is_benefit_derived,
        usual.usual_indemnity,
        usual.indemnity_0 as last_indemnity,
        usual.medical_paid_0,
        usual.medical_paid_1,
        usual.medical_paid_2,
        usual.years_counted,
        usual.medical_payments / usual.years_counted as annual_medical,
        -- A year that costs over three times the mean of the others is a one-off.
        case
            when usual.highest * (usual.mature_years - 1) > 3 * (usual.mature_paid - usual.highest)
                then (usual.mature_paid - usual.highest) / (usual.mature_years - 1)
            else usual.mature_paid / nullif(usual.mature_years, 0)
        end as recurring,
        usual.is_unsplit,
        falls.has_medical_fallen is true as has_medical_fallen,
        -- A part is settled if its case reserve is gone, and payments stop or end in a lump.
        {% for part, other in [parts, parts | reverse | list] %}
            {% set before %}
                greatest(
                    usual.{{ part }}_1,
                    usual.{{ part }}_2,
                    {{ 'cast(states.stated_benefit as double)' if part == 'indemnity' else 'null' }}
                )
            {% endset %}
            (
                case
                    when {{ is_reserved('states', part) }} then false
                    when usual.was_{{ part }}_reserved then states.total_incurred is not null
                    else
                        states.{{ part }}_incurred is not null
                        and {{ is_reserved('states', other) }}
                end
                and coalesce(states.pension_date <= valuations.valuation_date, true)
                and (
                    usual.{{ part }}_0 < {{ before }} / 10
                    or (
                        usual.was_{{ part }}_reserved
                        and usual.{{ part }}_0 > 2 * coalesce({{ before }}, 0)
                    )
                )
            ) is true as is_{{ part }}_settled,
        {% endfor %}
        {% for part in parts + ['total'] %}
            cast(states.{{ part }}_paid + coalesce(falls.{{ part }}_restarted, 0) as decimal(18, 4))
                as {{ part }}_paid,
            cast(states.{{ part }}_incurred - states.{{ part }}_paid as decimal(18, 4))
                as {{ part }}_case_reserve,
        {% endfor %}
        states.file_id,
        states.line
    from {{ ref('int_valuation_dates') }} as valuations
    inner join {{ ref('int_claim_states') }} as states
        on valuations.claim_id = states.claim_id and valuations.listed_date = states.evaluation_date
    inner join usual
        on valuations.claim_id = usual.claim_id and valuations.valuation_date = usual.valuation_date
    left join falls
        on valuations.claim_id = falls.claim_id and valuations.valuation_date = falls.valuation_date
)

-- Nothing is reserved for a settled part.
select
    *,
    case when not is_indemnity_settled then annual_benefit end as reserved_benefit,
    case when not is_medical_settled then annual_medical end as reserved_medical,
    case when not (is_medical_settled or is_unsplit) then recurring end as recurring_medical,
    case when is_unsplit and recurring > 0 then recurring end as recurring_total
from inputs
