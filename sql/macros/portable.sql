{#- The few expressions that DuckDB and Spark spell differently. The default is DuckDB's. -#}

{#- Days from `earlier` to `later`. -#}
{% macro days_between(earlier, later) -%}
    {{ adapter.dispatch('days_between', 'claimlife')(earlier, later) }}
{%- endmacro %}
{% macro default__days_between(earlier, later) -%}
    cast(({{ later }}) - ({{ earlier }}) as integer)
{%- endmacro %}
{% macro spark__days_between(earlier, later) -%}
    datediff({{ later }}, {{ earlier }})
{%- endmacro %}

{% macro add_days(day, days) -%}
    (({{ day }}) + cast({{ days }} as integer))
{%- endmacro %}

{#- A day past the end of a shorter month becomes that month's last. -#}
{% macro add_months(day, months) -%}
    {{ adapter.dispatch('add_months', 'claimlife')(day, months) }}
{%- endmacro %}
{% macro default__add_months(day, months) -%}
    cast(({{ day }}) + to_months(cast({{ months }} as integer)) as date)
{%- endmacro %}
{% macro spark__add_months(day, months) -%}
    add_months({{ day }}, cast({{ months }} as integer))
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

{#- A select of the integers from `first` to `last`, in a column named `n`. -#}
{% macro integers(first, last) -%}
    select cast(n as integer) as n from range({{ first }}, {{ last + 1 }}) as numbers (n)
{%- endmacro %}

{#- In a select list: one row for each integer from `first` to `last`, which must not be less. -#}
{% macro each_integer(first, last) -%}
    {{ adapter.dispatch('each_integer', 'claimlife')(first, last) }}
{%- endmacro %}
{% macro default__each_integer(first, last) -%}
    unnest(generate_series({{ first }}, {{ last }}))
{%- endmacro %}
{% macro spark__each_integer(first, last) -%}
    explode(sequence({{ first }}, {{ last }}))
{%- endmacro %}

{#- Years from the start of one day to the start of another, each day a share of its own year. -#}
{% macro years_between(earlier, later) -%}
    (
        year({{ later }}) - year({{ earlier }})
        + {{ year_elapsed(later) }} - {{ year_elapsed(earlier) }}
    )
{%- endmacro %}

{% macro year_elapsed(day) -%}
    cast(dayofyear({{ day }}) - 1 as double) / dayofyear(make_date(year({{ day }}), 12, 31))
{%- endmacro %}
