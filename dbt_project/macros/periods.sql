{# A select of `relation` by quarter-hour: start_utc, energy_mwh and the columns in `keep`.
   Hourly rows are split. `relation` has start_utc, minutes and energy_mwh. #}
{% macro by_quarter(relation, keep) -%}
select
    {{ keep | join(", ") }},
    start_utc,
    energy_mwh
from {{ relation }}
where minutes = 15
union all
select
    {% for column in keep %}hourly.{{ column }}, {% endfor %}
    hourly.start_utc + to_minutes(15 * (parts.quarter_of_hour - 1)) as start_utc,
    {{ quarter_share("hourly.energy_mwh", "parts.quarter_of_hour") }} as energy_mwh
from {{ relation }} as hourly
cross join (values (1), (2), (3), (4)) as parts (quarter_of_hour)
where hourly.minutes = 60
{%- endmacro %}

{# Madrid is a whole number of hours from UTC, so its hours start on UTC's. #}
{% macro hour_of(instant) -%}
date_trunc('hour', {{ instant }})
{%- endmacro %}
