{# Takes the place of dbt's own macro, which sends a `drop` after each model for a backup that was never made. #}
{% macro drop_relation_if_exists(relation) %}
    {% if relation is not none and load_cached_relation(relation) is not none %}
        {{ adapter.drop_relation(relation) }}
    {% endif %}
{% endmacro %}
