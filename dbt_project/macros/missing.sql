{# When an absent row means zero, and when it means that the input is missing. #}

{# Whether a unit's programme is known on a day, so that a period without a row is zero. The inputs must hold that
   programme for the day, and either be the whole system's or name the unit in some programme. #}
{% macro has_programme(programme, unit, delivery_date) -%}
(
    ({{ programme }}, {{ delivery_date }}) in (
        select (held.programme, held.delivery_date) from {{ ref('programme_days') }} as held where held.is_whole_system
    )
    or (
        ({{ programme }}, {{ delivery_date }}) in (
            select (held.programme, held.delivery_date) from {{ ref('programme_days') }} as held
        )
        and {{ unit }} in (select held.unit from {{ ref('programmed_units') }} as held)
    )
)
{%- endmacro %}

{# The same for a day's latest programme, whichever that is. #}
{% macro has_any_programme(unit, delivery_date) -%}
(
    {{ delivery_date }} in (select held.delivery_date from {{ ref('programme_days') }} as held where held.is_whole_system)
    or (
        {{ delivery_date }} in (select held.delivery_date from {{ ref('programme_days') }} as held)
        and {{ unit }} in (select held.unit from {{ ref('programmed_units') }} as held)
    )
)
{%- endmacro %}

{# Whether the zero is only assumed: one party's own files name the unit on other days, but in no programme of this. #}
{% macro is_idle_day_assumed(programme, unit, delivery_date) -%}
(
    ({{ programme }}, {{ delivery_date }}) not in (
        select (held.programme, held.delivery_date) from {{ ref('programme_days') }} as held where held.is_whole_system
    )
    and ({{ unit }}, {{ delivery_date }}) not in (
        select (held.unit, held.delivery_date) from {{ ref('programmed_units') }} as held
    )
)
{%- endmacro %}

{# Whether an input table is empty, and the setting `none_assigned` does not say that there was none of its `kinds`. #}
{% macro is_assumed_empty(table, kinds) -%}
(not exists (from {{ source('inputs', table) }}) and not list_has_all({{ setting('none_assigned') }}, {{ kinds }}))
{%- endmacro %}

{# OMIE's files and REE's I90 list every unit of the system. `format` is that column of the input `sources`. #}
{% macro is_whole_system_format(format) -%}
({{ format }} like 'OMIE %' or {{ format }} like 'REE I90%')
{%- endmacro %}
