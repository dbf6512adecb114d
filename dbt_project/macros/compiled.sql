{# Builds a model that was compiled earlier. A settlement's database is new, so there is nothing to replace.
   Planning a query costs as much with no rows as with a few, so one that is sure to give none is not run. #}
{% materialization compiled, adapter='duckdb' %}
    {% set kind = config.meta_get('compiled_as') %}
    {% call statement('main', auto_begin=false) %}
        create {{ kind }} {{ this }} as {{ graph.shortcuts.empty_query(model.name) or compiled_code }}
    {% endcall %}
    {% if kind == 'table' and not load_result('main').response.rows_affected %}
        {# A driver need not count the rows, so its silence is not taken for zero. #}
        {% if run_query('select count(*) from ' ~ this).rows[0][0] == 0 %}
            {% do graph.shortcuts.note_empty(model.name) %}
        {% endif %}
    {% endif %}
    {{ return({'relations': []}) }}
{% endmaterialization %}
