{# What the programme checks and the reconciliation share. #}

{# The signed sum of `relation` for each of `keys`, where it is beyond rounding: by quarter-hour, or by hour
   where any part is hourly. `relation` has start_utc, minutes and energy_mwh. #}
{% macro net_beyond_rounding(relation, keys) -%}
select
    {% for key in keys %}hours.{{ key }}, {% endfor %}
    hours.hour_start_utc + to_minutes(15 * (parts.part - 1)) as start_utc,
    if(hours.is_hourly, 60, 15) as minutes,
    case
        when hours.is_hourly then hours.hour_mwh
        {% for part in range(1, 5) %}when parts.part = {{ part }} then hours.quarter_{{ part }}_mwh {% endfor %}
    end as size_mwh
from (
    select
        {% for key in keys %}{{ key }}, {% endfor %}
        {{ hour_of('start_utc') }} as hour_start_utc,
        bool_or(minutes = 60) as is_hourly,
        {% for part in range(1, 5) -%}
        sum(if(minute(start_utc) = {{ 15 * (part - 1) }}, energy_mwh, 0)) as quarter_{{ part }}_mwh,
        {% endfor -%}
        sum(energy_mwh) as hour_mwh
    from {{ relation }}
    group by all
    having {% for part in range(1, 5) %}quarter_{{ part }}_mwh != 0 {{ "or" if not loop.last }} {% endfor %}
) as hours
cross join (values (1), (2), (3), (4)) as parts (part)
where (parts.part = 1 or not hours.is_hourly) and abs(size_mwh) > {{ setting('reconcile_programme_mwh') }}
{%- endmacro %}

{% macro setting(name) -%}
(select {{ name }} from {{ source('stages', 'run_settings') }})
{%- endmacro %}

{# The kinds of energy that lead from the PHFC to the P48, as the setting `none_assigned` names them. #}
{% macro operation_kinds() -%}
['real_time', 'tertiary', 'rr', 'transfer', 'srad']
{%- endmacro %}

{# Those of the inputs in the list `needed` that are not in the list `held`. Null if there are none. #}
{% macro not_held(needed, held) -%}
nullif(list_filter({{ needed }}, lambda input: list_contains({{ held }}, input) is not true), [])
{%- endmacro %}

{# A check's citation for a programme and day. The P48CIERRE has sections of its own, and those of P.O. 3.2 changed. #}
{% macro programme_reference(reference, programme, delivery_date) -%}
replace(
    if({{ programme }} = 'P48CIERRE', replace({{ reference }}, '§4.5, §9.3', '§4.9, §10'), {{ reference }}),
    'P.O. 3.2 §6.1.5',
    {{ cited('security_limit_section', delivery_date) }}
)
{%- endmacro %}

{# The links of the chain, on the days that have both ends. The parts of a link, times their factors, add up
   to zero: the `later` programme, less the earlier one, less the step between them. #}
{% macro chain_links() -%}
select
    links.later,
    later_days.delivery_date,
    unnest([links.later, links.earlier, links.step]) as programme,
    unnest([1, -1, -1]) as factor
from (
    values ('PDBF', 'day_ahead', 'PDVP'), ('PHFC', 'operation', 'P48'), ('PHFC', 'operation', 'P48CIERRE')
) as links (earlier, step, later)
inner join {{ ref('programme_days') }} as later_days on links.later = later_days.programme
inner join {{ ref('programme_days') }} as earlier_days
    on links.earlier = earlier_days.programme and later_days.delivery_date = earlier_days.delivery_date
where later_days.delivery_date >= {{ setting('first_day') }}
{%- endmacro %}

{# What each unit was last told to do, by quarter-hour of the month: the day's latest programme, plus the
   steps that it does not hold yet. `schedules` is a relation with the columns of that input.
   The rows can be millions, so each is read once and never grouped. #}
{% macro final_schedule(schedules) -%}
with latest as (
    select
        delivery_date,
        arg_max(programme, list_position(['PDBF', 'PDVP', 'PHFC', 'P48', 'P48CIERRE'], programme)) as programme
    from {{ ref('programme_days') }}
    group by delivery_date
),

period_quarters as (
    select
        latest.programme,
        lengths.minutes,
        if(lengths.minutes = 60, calendar.hour_start_utc, calendar.start_utc) as period_start_utc,
        calendar.start_utc,
        calendar.quarter_of_hour
    from {{ ref('calendar') }} as calendar
    inner join latest on calendar.delivery_date = latest.delivery_date
    cross join (values (15), (60)) as lengths (minutes)
    where calendar.in_month
),

programmed as (
    select
        given.unit,
        period_quarters.start_utc,
        if(
            given.minutes = 15,
            given.energy_mwh,
            {{ quarter_share('given.energy_mwh', 'period_quarters.quarter_of_hour') }}
        ) as energy_mwh
    from {{ schedules }} as given
    inner join period_quarters
        on given.programme = period_quarters.programme and given.minutes = period_quarters.minutes
            and given.start_utc = period_quarters.period_start_utc
),

open_steps as (
    select steps.*
    from {{ ref('programme_steps') }} as steps
    inner join latest on steps.delivery_date = latest.delivery_date
    where latest.programme = 'PDBF' or (steps.step = 'operation' and latest.programme in ('PDVP', 'PHFC'))
),

added as (
    select
        unit,
        start_utc,
        cast(sum(energy_mwh) as decimal(18, 3)) as energy_mwh
    from ({{ by_quarter('open_steps', ['unit']) }})
    group by all
)

select
    coalesce(programmed.unit, added.unit) as unit,
    coalesce(programmed.start_utc, added.start_utc) as start_utc,
    coalesce(programmed.energy_mwh, 0) + coalesce(added.energy_mwh, 0) as energy_mwh
from programmed
full join added on programmed.unit = added.unit and programmed.start_utc = added.start_utc
{%- endmacro %}

{# A `programme` of `programme_checks`, which for nominations is a session of the market. #}
{% macro programme_name(programme) -%}
case
    when {{ programme }} = 'day-ahead market' then {{ message('the day-ahead market') }}
    when {{ programme }} like 'intraday session %'
        then {{ message('intraday session {number}', number='split_part(' ~ programme ~ ", ' ', 3)") }}
    when {{ programme }} is not null then {{ message('the {programme}', programme=programme) }}
end
{%- endmacro %}

{# An optional sentence with the gross worth of some energy, which is not what is at stake. #}
{% macro day_ahead_worth(worth_eur) -%}
if(
    {{ worth_eur }} is null, null,
    {{ message(' At the day-ahead price that energy is worth {eur:,.2f} EUR.', eur=worth_eur) }}
)
{%- endmacro %}
