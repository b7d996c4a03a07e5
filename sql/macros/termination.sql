{#- True of a row of dim_claims that the termination study's cohort takes in. -#}
{% macro in_termination_cohort() -%}
    {% if var('termination_cohort', 'permanent_disability') == 'all' -%}
        true
    {%- else -%}
        coalesce(is_permanent_disability, false)
    {%- endif %}
{%- endmacro %}
