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

{# The start of each quarter-hour of a period. In a select list, it makes a row for each. #}
{% macro quarters_of(start_utc, minutes) -%}
unnest(range({{ start_utc }}, {{ start_utc }} + to_minutes({{ minutes }}), interval 15 minute))
{%- endmacro %}

{# Quarter 1 to 4 of a row of the model hourly_meters. Each has its own losses, and the fourth takes what is left. #}
{% macro meter_quarter(meter, quarter_of_hour) -%}
cast(case
    when {{ meter }}.quarters_mwh is null then {{ quarter_share(meter ~ '.energy_mwh', quarter_of_hour) }}
    when {{ quarter_of_hour }} = 4 then {{ meter }}.energy_mwh - list_sum({{ meter }}.quarters_mwh[:3])
    else {{ meter }}.quarters_mwh[{{ quarter_of_hour }}]
end as decimal(18, 3))
{%- endmacro %}

{# The rows of `relation`, which has the columns of hourly_meters, by quarter-hour. #}
{% macro split_meters(relation) -%}
select
    hourly.unit,
    hourly.start_utc + to_minutes(15 * (parts.quarter_of_hour - 1)) as start_utc,
    {{ meter_quarter('hourly', 'parts.quarter_of_hour') }} as energy_mwh
from {{ relation }} as hourly
cross join (values (1), (2), (3), (4)) as parts (quarter_of_hour)
{%- endmacro %}

{# Madrid is a whole number of hours from UTC, so its hours start on UTC's. #}
{% macro hour_of(instant) -%}
date_trunc('hour', {{ instant }})
{%- endmacro %}
