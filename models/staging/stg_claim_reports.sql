-- One row per report, as loaded or as made from a ledger, with what the report says on its own.
{% set given = [
    'file_id', 'line', 'claim_id', 'source', 'carrier', 'claim_number', 'evaluation_date'
] + claim_descriptors() %}

with reports as (
    select
        {{ given | join(', ') }},
        {{ money_columns() }}
        {% for column in var('attributes', []) %}
            {{ adapter.quote(column) }},
        {% endfor %}
        benefit_code,
        status
    from {{ source('raw', 'claim_reports') }}
    -- depends_on: {{ ref('int_ledger_reports') }} {{ source('raw', 'ledgers') }}
    {# Without the union, DuckDB can drop the work on columns that no file fills. #}
    {% if var('has_ledgers', true) %}
        where source not in (select ledgers.source from {{ source('raw', 'ledgers') }} as ledgers)
        union all
        select
            {{ given | join(', ') }},
            {{ money_columns() }}
            {% for column in var('attributes', []) %}
                {{ column }}__listed,
            {% endfor %}
            null as benefit_code,
            status
        from {{ ref('int_ledger_reports') }}
    {% endif %}
)

select
    {% for column in given if column not in ['pd_incurred', 'future_medical_award'] %}
        {{ column }},
    {% endfor %}
    status,
    benefit_code,
    {% for part in money_parts() if part != 'total' %}
        {{ part }}_paid,
        {{ part }}_incurred,
    {% endfor %}
    recoveries,
    {% for column in var('attributes', []) %}
        {{ adapter.quote(column) }},
    {% endfor %}
    {{ whole_amount('paid') }} as total_paid,
    {{ whole_amount('incurred') }} as total_incurred,
    -- A death benefit has passed to the survivors, so the worker is dead whatever the status.
    coalesce(
        benefit_type = 'death' or close_reason = 'death' or death_date <= evaluation_date, false
    ) as is_death,
    coalesce(
        benefit_type in ('permanent_total', 'permanent_partial', 'future_medical')
        or pd_incurred > 0
        or future_medical_award,
        false
    ) as is_permanent_disability,
    coalesce(benefit_type = 'future_medical' or future_medical_award, false) as gives_future_medical
from reports
