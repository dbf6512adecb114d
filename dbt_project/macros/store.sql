{# The hook that writes a model with the tag `stored` into the run. A settlement gives the variable `results_dir`.
   A view then shows the file, so that the models after it do not work its rows out again. #}
{% macro store() -%}
{%- if execute and 'stored' in model.tags and var('results_dir', none) -%}
    {%- set path = var('results_dir') ~ '/' ~ this.name ~ '.parquet' -%}
    {#- Small groups of rows keep the ledger's lists within memory. A unit's rows lie together, so need no filter. #}
    copy {{ this }} to '{{ path }}' (row_group_size 30720, write_bloom_filter false);
    {%- if model.config.materialized == 'view' %}
    create or replace view {{ this }} as from read_parquet('{{ path }}');
    {%- endif -%}
{%- endif -%}
{%- endmacro %}
