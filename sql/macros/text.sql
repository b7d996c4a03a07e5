{#- `text` in lower case, with one space for each run of anything but letters and digits. -#}
{% macro plain_words(text) -%}
    {{ adapter.dispatch('plain_words', 'claimlife')(text) }}
{%- endmacro %}
{% macro default__plain_words(text) -%}
    trim(regexp_replace(lower({{ text }}), '[^\p{L}\p{N}]+', ' ', 'g'))
{%- endmacro %}
{% macro spark__plain_words(text) -%}
    trim(regexp_replace(lower({{ text }}), '[^\\p{L}\\p{N}]+', ' '))
{%- endmacro %}

{#- In a select list: one row for each of the space-separated `words`. -#}
{% macro each_word(words) -%}
    {{ adapter.dispatch('each_word', 'claimlife')(words) }}
{%- endmacro %}
{% macro default__each_word(words) -%}
    unnest(string_split({{ words }}, ' '))
{%- endmacro %}
{% macro spark__each_word(words) -%}
    explode(split({{ words }}, ' '))
{%- endmacro %}

{#- True if the whole of `text` matches `pattern`, which must have no backslash. -#}
{% macro is_matched(text, pattern) -%}
    (regexp_extract(concat('<', {{ text }}, '>'), '^<({{ pattern }})>$', 0) != '')
{%- endmacro %}
