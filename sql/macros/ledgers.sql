{#- What a list of claims or a transaction may say of its claim, beside its status and its money. -#}
{% macro claim_descriptors() -%}
    {% do return([
        'injury_date', 'report_date', 'close_reason', 'benefit_type', 'sex', 'birth_date',
        'age_at_injury', 'entry_date', 'pension_date', 'close_date', 'reopen_date', 'death_date',
        'annual_benefit', 'weekly_benefit', 'weekly_wage', 'pd_incurred', 'future_medical_award',
        'is_non_claim', 'state', 'injury_kind', 'years_employed', 'occupation', 'body_part',
        'cause', 'nature', 'occurrence_number'
    ]) %}
{%- endmacro %}

{#- Those and the attributes, which are named so that they meet no column of a ledger's models. -#}
{% macro ledger_descriptors() -%}
    {% set names = claim_descriptors() %}
    {% for name in var('attributes', []) %}
        {% do names.append(name ~ '__listed') %}
    {% endfor %}
    {% do return(names) %}
{%- endmacro %}

{#- An aggregate: the value on a claim's first event that gives one. -#}
{% macro earliest_given(value) -%}
    min_by({{ value }}, case when {{ value }} is not null then event_number end)
{%- endmacro %}

{#- A report's total "paid" or "incurred": as given, or else the sum of the parts that are. -#}
{% macro whole_amount(amount) -%}
    case
        when total_{{ amount }} is not null then total_{{ amount }}
        when coalesce(medical_{{ amount }}, indemnity_{{ amount }}, expense_{{ amount }}) is not null
            then coalesce(medical_{{ amount }}, 0)
                + coalesce(indemnity_{{ amount }}, 0)
                + coalesce(expense_{{ amount }}, 0)
    end
{%- endmacro %}

{#- All that a row of a ledger's source may state of its claim, each followed by a comma. -#}
{% macro statement_columns() -%}
    status,
    {% for column in ledger_descriptors() -%}
        {{ adapter.quote(column) }},
    {% endfor -%}
    {{ money_columns() }}
{%- endmacro %}

{#- A transaction's money, for a row that is no transaction. -#}
{% macro no_changes() -%}
    {% for part in money_parts() -%}
        null as {{ part }}_payment,
        null as {{ part }}_incurred_change,
        null as {{ part }}_outstanding,
    {% endfor -%}
    null as recovery
{%- endmacro %}
