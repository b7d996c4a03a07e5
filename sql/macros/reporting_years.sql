{#- The year that holds `day`, named for the calendar year in which it ends. -#}
{% macro reporting_year(day, year_end_month) -%}
    cast(year({{ day }}) + case when month({{ day }}) > {{ year_end_month }} then 1 else 0 end as integer)
{%- endmacro %}

{% macro year_end(year, year_end_month) -%}
    last_day(make_date(cast({{ year }} as integer), {{ year_end_month }}, 1))
{%- endmacro %}
