{# Builds a model that was compiled earlier. A settlement's database is new, so there is nothing to replace. #}
{% materialization compiled, adapter='duckdb' %}
    {% set kind = config.meta_get('compiled_as') %}
    {% call statement('main', auto_begin=false) %}
        create {{ kind }} {{ this }} as {{ compiled_code }}
    {% endcall %}
    {{ return({'relations': []}) }}
{% endmaterialization %}
