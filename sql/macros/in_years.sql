{#- A date as a number of years, in which every month is a twelfth and 29 February is the 28th. -#}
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
