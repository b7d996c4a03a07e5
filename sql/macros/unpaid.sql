{#- The least power of two that thins `claims` to `most`. The sample is claim_id % step = 0. -#}
{% macro sample_step(claims, most) -%}
    cast(power(2, ceil(log2(greatest(cast({{ claims }} as double) / {{ most }}, 1)))) as integer)
{%- endmacro %}

{#- Incurred less paid. Blank paid on an open claim is nothing paid. A closed claim has a case
    reserve only on the day that a file gives one. -#}
{% macro case_reserve(state, part, day) -%}
    case
        when {{ state }}.status != 'closed'
            then {{ state }}.{{ part }}_incurred - coalesce({{ state }}.{{ part }}_paid, 0)
        when {{ state }}.listed_date = {{ day }}
            then {{ state }}.{{ part }}_incurred - {{ state }}.{{ part }}_paid
        else 0 * {{ state }}.{{ part }}_incurred
    end
{%- endmacro %}
