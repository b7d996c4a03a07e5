-- One row per claim and valuation date, with what was paid in each of the three years before its
-- last report, and how much of each year is known. Year 0 is the latest. The total is followed only
-- where the file does not split it.
{% set parts = ['medical', 'indemnity', 'total'] %}

-- Reports are passed over if they hold a payment since voided, or a fall since put right. Where a
-- fall could be either, both the high and the low reports are.
with misstated as (
    select
        valuations.claim_id,
        valuations.valuation_date,
        states.evaluation_date,
        bool_or(falls.part = 'medical') as is_medical_misstated,
        bool_or(falls.part = 'indemnity') as is_indemnity_misstated,
        bool_or(falls.part = 'total') as is_total_misstated
    from {{ ref('int_paid_falls') }} as falls
    inner join {{ ref('int_valuation_dates') }} as valuations
        on falls.claim_id = valuations.claim_id and falls.evaluation_date <= valuations.listed_date
    inner join {{ ref('int_claim_states') }} as states on falls.claim_id = states.claim_id
    where
        case
            when states.evaluation_date >= falls.evaluation_date
                then
                    falls.restored_date <= valuations.listed_date
                    and states.evaluation_date < falls.restored_date
            when falls.restored_date <= valuations.listed_date and falls.paid = 0 then false
            else falls.kind = 'void' and states.evaluation_date > falls.level_date
        end
    group by all
),

reports as (
    select
        valuations.claim_id,
        valuations.valuation_date,
        states.evaluation_date,
        {% for part in parts[:2] %}
            case when misstated.is_{{ part }}_misstated is not true then states.{{ part }}_paid end
                as {{ part }}_paid,
            {{ is_reserved('states', part) }} as is_{{ part }}_reserved,
        {% endfor %}
        case
            when
                coalesce(states.medical_paid, states.indemnity_paid) is null
                and not states.is_paid_carried
                and misstated.is_total_misstated is not true
                then states.total_paid - coalesce(states.expense_paid, 0)
        end as total_paid,
        {{ years_between('states.evaluation_date', 'valuations.listed_date') }} as ended,
        round({{ in_years('valuations.listed_date') }} - {{ in_years('states.injury_date') }}, 9)
            as injured
    from {{ ref('int_claim_states') }} as states
    inner join {{ ref('int_valuation_dates') }} as valuations
        on
            states.claim_id = valuations.claim_id
            and states.evaluation_date <= valuations.listed_date
    left join misstated
        on
            valuations.claim_id = misstated.claim_id
            and valuations.valuation_date = misstated.valuation_date
            and states.evaluation_date = misstated.evaluation_date
    where states.is_listed
),

-- Times are in years before the last report.
paired as (
    select
        *,
        {% for part in parts %}
            {{ last_known(part ~ '_paid', 'earlier') }} as {{ part }}_before,
            {{ last_known('case when ' ~ part ~ '_paid is not null then ended end', 'earlier') }}
                as {{ part }}_previous,
        {% endfor %}
        coalesce(first_value(ended) over earlier, ended) as first_reported
    from reports
    window earlier as (
        partition by claim_id, valuation_date order by evaluation_date
        rows between unbounded preceding and 1 preceding
    )
),

-- What a first report shows was paid since the injury. That is a known medical cost only if the
-- injury was within the year. Across a recovery or a restart, what was paid is unknown.
intervals as (
    select
        *,
        cast(medical_paid - coalesce(medical_before, 0) as double) as medical_payment,
        cast(indemnity_paid - indemnity_before as double) as indemnity_payment,
        cast(total_paid - total_before as double) as total_payment,
        coalesce(medical_previous, case when injured - first_reported <= 1 then injured end)
            as medical_began,
        indemnity_previous as indemnity_began,
        total_previous as total_began
    from paired
),

-- An interval counts in the year in which it ends, less any share that is over three years old.
counted as (
    select
        *,
        {% for part in parts %}
            {% set payment, began = part ~ '_payment', part ~ '_began' %}
            case
                when {{ payment }} >= 0 and {{ began }} <= 3 then {{ payment }}
                when {{ payment }} >= 0 then {{ payment }} * (3 - ended) / ({{ began }} - ended)
            end as {{ part }}_counted,
            case
                when {{ payment }} >= 0 and {{ began }} is not null
                    then least({{ began }}, 3) - ended
            end as {{ part }}_years,
        {% endfor %}
        floor(ended) as year
    from intervals
)

select
    claim_id,
    valuation_date,
    {% for part in parts %}
        {% for n in range(3) %}
            sum(case when year = {{ n }} then {{ part }}_counted end) as {{ part }}_paid_{{ n }},
            sum(case when year = {{ n }} then {{ part }}_years end) as {{ part }}_years_{{ n }},
        {% endfor %}
    {% endfor %}
    bool_or(is_medical_reserved) is true as was_medical_reserved,
    bool_or(is_indemnity_reserved) is true as was_indemnity_reserved,
    bool_or(ended = 0 and total_paid is not null) is true as is_unsplit,
    bool_or(
        ended < 3 and medical_payment >= 0 and medical_previous is null and medical_began >= 0
    ) is true as is_from_injury,
    min(injured) as injured
from counted
group by claim_id, valuation_date
