{# The grain of a model: it fails on each value of `key` that several rows share. A null counts as a value, and an
   empty key allows one row in all. A settlement leaves these tests out, by their tag. #}
{% test one_row_per(model, key) %}
{{ config(tags=['grain']) }}

select
    {%- for column in key %}
    {{ column }},
    {%- endfor %}
    count(*) as rows_with_key
from {{ model }}
group by all
having count(*) > 1
{% endtest %}
