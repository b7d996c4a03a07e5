{#- A refresh builds into a new file, so our models need none of dbt's building aside, renaming and
    dropping, which takes longer than a small book's queries. Any other case is left to dbt. -#}
{% materialization table, adapter='duckdb', supported_languages=['sql', 'python'] %}
    {% if not is_ours_and_new() %}{% do return(dbt.materialization_table_duckdb()) %}{% endif %}
    {% set relation = this.incorporate(type='table') %}
    {% do return(build_in_place(relation, create_table_as(false, relation, compiled_code))) %}
{% endmaterialization %}

{% materialization view, adapter='duckdb' %}
    {% if not is_ours_and_new() %}{% do return(dbt.materialization_view_duckdb()) %}{% endif %}
    {% set relation = this.incorporate(type='view') %}
    {% do return(build_in_place(relation, create_view_as(relation, compiled_code))) %}
{% endmaterialization %}

{% macro is_ours_and_new() %}
    {% set is_ours = model.original_file_path.startswith('models') %}
    {% do return(is_ours and load_cached_relation(this) is none) %}
{% endmacro %}

{% macro build_in_place(relation, sql) %}
    {% call statement('main') %}{{ sql }}{% endcall %}
    {% do adapter.commit() %}
    {% do return({'relations': [relation]}) %}
{% endmacro %}
