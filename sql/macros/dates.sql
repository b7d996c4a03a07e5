{#- A run this many days from a year-end or an anniversary stands for it. -#}
{% macro days_of_grace() -%}
    7
{%- endmacro %}

{#- The fiscal year that holds `day`, named for the calendar year in which it ends. -#}
{% macro fiscal_year(day, year_end_month) -%}
    cast(year({{ day }}) + case when month({{ day }}) > {{ year_end_month }} then 1 else 0 end as integer)
{%- endmacro %}

{% macro year_end(year, year_end_month) -%}
    last_day(make_date(cast({{ year }} as integer), {{ year_end_month }}, 1))
{%- endmacro %}

{#- Years between two days, whole if nearly so: 30 December is a year after 31 December. -#}
{% macro years_between(earlier, later) -%}
    {%- set years = '(' ~ in_years(later) ~ ' - ' ~ in_years(earlier) ~ ')' -%}
    case
        when abs({{ years }} - round({{ years }})) < {{ days_of_grace() }} / 336e0
            and round({{ years }}) != 0 then round({{ years }})
        else round({{ years }} * 1e9) / 1e9
    end
{%- endmacro %}

{#- The scale of actuarial/calendar_time.py: every month is a twelfth, and 29 February is the 28th. -#}
{% macro in_years(day) -%}
    (
        year({{ day }}) + (
            month({{ day }}) - 1 + least(
                cast(day({{ day }}) as double) / case
                    when month({{ day }}) = 2 then 28
                    when month({{ day }}) in (4, 6, 9, 11) then 30
                    else 31
                end,
                1
            )
        ) / 12
    )
{%- endmacro %}

{#- The anniversary of `day` in `year`. That of 29 February is the 28th in other years. -#}
{% macro anniversary(day, year) -%}
    {{ add_months(day, '12 * ((' ~ year ~ ') - year(' ~ day ~ '))') }}
{%- endmacro %}

{#- Completed years from `earlier` to `later`: an age last birthday. -#}
{% macro whole_years(earlier, later) -%}
    cast(
        year({{ later }}) - year({{ earlier }}) - case
            when 100 * month({{ later }}) + day({{ later }})
                >= 100 * month({{ earlier }}) + day({{ earlier }}) then 0
            {#- The anniversary of 29 February, in a year that has none. #}
            when month({{ later }}) = month({{ earlier }})
                and {{ later }} = last_day({{ later }}) then 0
            else 1
        end as integer
    )
{%- endmacro %}

{#- The share of its calendar year that has passed when `day` starts. Exact exposure counts in it. -#}
{% macro year_elapsed(day) -%}
    cast(dayofyear({{ day }}) - 1 as double) / dayofyear(make_date(year({{ day }}), 12, 31))
{%- endmacro %}

{#- The middle day of the period that starts after `after` and ends on `through`. -#}
{% macro middle_day(after, through) -%}
    {{ add_days(after, 'ceil(' ~ days_between(after, through) ~ ' / 2)') }}
{%- endmacro %}
