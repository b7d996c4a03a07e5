{#- The sources' attribute columns as the marts name them, each followed by a comma. Settings allow
    only [a-z0-9_]. -#}
{% macro attribute_columns(relation=none) -%}
    {% for name in var('attributes', []) -%}
        {{ relation ~ '.' if relation }}{{ adapter.quote(mart_name(name)) }},
    {% endfor -%}
{%- endmacro %}

{#- Before the marts, an attribute that has the name of a standard column is NAME__attribute. -#}
{% macro mart_name(column) -%}
    {{ column.partition('__')[0] }}
{%- endmacro %}

{#- A standard column of dim_claims, which gives way to an attribute of its name. -#}
{% macro standard(column) -%}
    {{ 'standard_' if column ~ '__attribute' in var('attributes', []) }}{{ column }}
{%- endmacro %}

{#- An aggregate: the column's value on the latest report that gives one. -#}
{% macro latest_given(column) -%}
    max_by({{ column }}, case when {{ column }} is not null then evaluation_date end)
{%- endmacro %}

{#- True in a rerun that tests the study's sensitivity to this cleaning rule. -#}
{% macro uses_alternative(rule) -%}
    {% do return(var('alternative', none) == rule) %}
{%- endmacro %}

{#- The columns that describe a claim, and so still hold when a later report leaves them blank. -#}
{% macro descriptors() -%}
    {% do return([
        'state', 'injury_kind', 'years_employed', 'occupation', 'body_part', 'cause', 'nature',
        'occurrence_number'
    ] + var('attributes', [])) %}
{%- endmacro %}

{#- The first and last day of the study window. -#}
{% macro study_start() -%}
    date '{{ var("study_start", none) or "1800-01-01" }}'
{%- endmacro %}

{% macro study_end() -%}
    date '{{ var("study_end", none) or "2999-12-31" }}'
{%- endmacro %}

{#- True of a claim that the termination study's cohort takes in. -#}
{% macro in_termination_cohort() -%}
    not is_non_claim
    {%- if var('termination_cohort', 'permanent_disability') != 'all' %} and is_permanent_disability{% endif %}
{%- endmacro %}

{#- What has a paid and an incurred amount. -#}
{% macro money_parts() -%}
    {% do return(['medical', 'indemnity', 'expense', 'total']) %}
{%- endmacro %}

{#- Those amounts and the recoveries, each followed by a comma. -#}
{% macro money_columns(relation=none) -%}
    {%- set prefix = relation ~ "." if relation else "" -%}
    {% for part in money_parts() -%}
        {{ prefix }}{{ part }}_paid,
        {{ prefix }}{{ part }}_incurred,
    {% endfor -%}
    {{ prefix }}recoveries,
{%- endmacro %}

{#- Two relations' rows are of one book: a source and carrier, with any that it continues. -#}
{% macro same_book(one, other) -%}
    {{ one }}.source = {{ other }}.source and {{ one }}.carrier = {{ other }}.carrier
{%- endmacro %}

{#- A state stands from its own evaluation until the claim's next. -#}
{% macro stands_at(states, day) -%}
    {{ states }}.evaluation_date <= {{ day }}
    and {{ day }} < coalesce({{ states }}.until_date, date '9999-12-31')
{%- endmacro %}

{#- SOURCE:CARRIER:NUMBER, less a carrier that is only the source's name. Escapes keep it unique. -#}
{% macro claim_key(source, carrier, number) -%}
    concat_ws(
        ':'
        {%- for part in [source, 'nullif(' ~ carrier ~ ', ' ~ source ~ ')', number] %},
        replace(replace({{ part }}, '%', '%25'), ':', '%3A')
        {%- endfor %}
    )
{%- endmacro %}

{#- The sum of NAME_0, NAME_1 and NAME_2, in which an unknown year adds nothing. -#}
{% macro sum_of_years(name) -%}
    (coalesce({{ name }}_0, 0) + coalesce({{ name }}_1, 0) + coalesce({{ name }}_2, 0))
{%- endmacro %}

{#- Whether medical or indemnity has more than a token case reserve. Where a report splits none by
    part, the total's stands for each. Null if the report leaves it blank. -#}
{% macro is_reserved(state, part) -%}
    case
        when coalesce({{ state }}.medical_incurred, {{ state }}.indemnity_incurred) is null
            then {{ state }}.total_incurred - {{ state }}.total_paid
        else {{ state }}.{{ part }}_incurred - {{ state }}.{{ part }}_paid
    end > 100
{%- endmacro %}

{#- A relation of the columns that every mart of claims carries. No attribute renames them here. -#}
{% macro claim_labels() -%}
    (
        select
            claim_id,
            {{ standard('claim_key') }} as claim_key,
            injury_year,
            {{ standard('is_open') }} as is_open
        from {{ ref('dim_claims') }}
    )
{%- endmacro %}
