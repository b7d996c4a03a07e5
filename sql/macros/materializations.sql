{#- A refresh builds into a new file, so our models need none of dbt's building aside, renaming and
    dropping, which takes longer than a small book's queries. Any other case is left to dbt. -#}
{% materialization table, adapter='duckdb', supported_languages=['sql', 'python'] %}
    {% if not is_ours_and_new() %}{% do return(dbt.materialization_table_duckdb()) %}{% endif %}
    {#- At an earlier date, a model that may never be read is only defined. -#}
    {% if model.name in var('as_views', []) %}
        {% set relation = this.incorporate(type='view') %}
        {% set sql = 'create view ' ~ relation ~ ' as ' ~ compiled_code %}
        {% do return(build_in_place(relation, sql)) %}
    {% endif %}
    {% set relation = this.incorporate(type='table') %}
    {% if var('compression', none) %}
        {% do return(build_in_place(relation, create_compressed(relation, compiled_code))) %}
    {% endif %}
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

{#- In a large book each column is told its method of compression, as in claimlife/duck.py. -#}
{% macro create_compressed(relation, sql) %}
    {% set is_contracted = config.get('contract').enforced %}
    {% if is_contracted %}{% do get_assert_columns_equivalent(sql) %}{% endif %}
    create table {{ relation }} (
        {% for column in get_column_schema_from_query(
            get_empty_schema_sql(model.columns) if is_contracted else sql
        ) %}
            {% set method = var('compression').get(
                'unique' if column.name in var('unique_text') else column.dtype.lower()
            ) %}
            {{ adapter.quote(column.name) }} {{ column.dtype }}
            {{ 'using compression ' ~ method if method }},
        {% endfor %}
    );
    insert into {{ relation }} by name ({{ sql }}
    );
{% endmacro %}

{% macro build_in_place(relation, sql) %}
    {% call statement('main') %}{{ sql }}{% endcall %}
    {% do adapter.commit() %}
    {% do return({'relations': [relation]}) %}
{% endmacro %}
