{#- On Spark each table is Parquet in the build's own folder. dbt-spark calls these two. -#}
{% macro spark__file_format_clause() -%}
    using parquet
{%- endmacro %}

{% macro spark__location_clause() -%}
    {%- set folder = env_var('CLAIMLIFE_SPARK_FOLDER') | replace("'", "\\'") -%}
    location '{{ folder }}/{{ model.schema }}/{{ model.alias }}'
{%- endmacro %}
