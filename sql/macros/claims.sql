{#- The sources' attribute columns, each followed by a comma. Settings allow only [a-z0-9_]. -#}
{% macro attribute_columns(relation=none) -%}
    {% for name in var('attributes', []) -%}
        {{ relation ~ '.' if relation }}{{ adapter.quote(name) }},
    {% endfor -%}
{%- endmacro %}

{#- An aggregate: the column's value on the latest report that gives one. -#}
{% macro latest_given(column) -%}
    max_by({{ column }}, case when {{ column }} is not null then evaluation_date end)
{%- endmacro %}

{#- The middle day of the period that starts after `after` and ends on `through`. -#}
{% macro middle_day(after, through) -%}
    {{ add_days(after, 'ceil(' ~ days_between(after, through) ~ ' / 2)') }}
{%- endmacro %}

{#- True in a rerun that tests the study's sensitivity to this cleaning rule. -#}
{% macro uses_alternative(rule) -%}
    {% do return(var('alternative', none) == rule) %}
{%- endmacro %}

{#- The columns that describe a claim, and so still hold when a later report leaves them blank. -#}
{% macro descriptors() -%}
    {% do return([
        'sex', 'state', 'injury_kind', 'years_employed', 'entry_date', 'pension_date', 'death_date',
        'occupation', 'body_part', 'cause', 'nature', 'used_benefit_type'
    ] + var('attributes', [])) %}
{%- endmacro %}

{#- The first and last day of the study window. -#}
{% macro study_start() -%}
    date '{{ var("study_start", none) or "1800-01-01" }}'
{%- endmacro %}

{% macro study_end() -%}
    date '{{ var("study_end", none) or "2999-12-31" }}'
{%- endmacro %}
