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

{#- The last value of `column` that is not null, within a window. -#}
{% macro last_known(column, window) -%}
    {{ adapter.dispatch('last_known', 'claimlife')(column) }} over {{ window }}
{%- endmacro %}
{% macro default__last_known(column) -%}
    last_value({{ column }} ignore nulls)
{%- endmacro %}
{% macro spark__last_known(column) -%}
    last_value({{ column }}, true)
{%- endmacro %}

{#- Engines agree on rounding a double to a whole number, but not to two places. -#}
{% macro to_cents(amount) -%}
    cast(round(({{ amount }}) * 100) / 100 as decimal(18, 4))
{%- endmacro %}
