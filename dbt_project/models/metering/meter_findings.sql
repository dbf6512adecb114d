-- One row per unit whose meters differ from the operator's measure, one per unit whose meters are not all firm,
-- and one if the zips overrule the setting.
{{ config(tags=['findings']) }}

with differences as (
    select
        meters.*,
        if(meters.minutes = 60, calendar.hour, calendar.quarter) as period,
        count(*) over (partition by meters.unit) as period_count,
        {% set figures = {
            'period': 'if(meters.minutes = 60, calendar.hour, calendar.quarter)', 'day': 'meters.delivery_date',
            'own': 'meters.own_mwh', 'theirs': 'meters.their_settled_mwh'
        } %}
        {{ either(
            'meters.their_minutes > meters.minutes',
            message('The first is period {period} of {day}, in whose hour you have {own} MWh and REE has {theirs} MWh with losses.', **figures),
            message('The first is period {period} of {day}, where you have {own} MWh and REE has {theirs} MWh with losses.', **figures)
        ) }} as first_difference
    from {{ ref('raised_meters') }} as meters
    inner join {{ ref('calendar') }} as calendar on meters.start_utc = calendar.start_utc
    where meters.differs
    qualify row_number() over (partition by meters.unit order by meters.start_utc, meters.minutes) = 1
),

unfirm as (
    select
        *,
        count(*) over (partition by unit) as period_count
    from {{ ref('unfirm_meters') }}
    qualify row_number() over (partition by unit order by start_utc, minutes) = 1
)

select {{ finding(
    'warning', 'meter_differs',
    plural(
        "Your meters of {unit} differ from REE's measure in {count:,} period, and yours are used. {first} {advice}",
        "Your meters of {unit} differ from REE's measure in {count:,} periods, and yours are used. {first} {advice}",
        unit='unit', count='period_count', first='first_difference',
        advice=message('If yours lack the losses, give their tariff. If they are net of self-consumption, give that apart, in surplus_mwh.')
    ),
    'unit', 'delivery_date', 'period', 'their_source_file', 'their_source_row', "'P.O. 14.4 Annex II'", 'period_count',
    'stake_eur'
) }}
from differences
left join {{ ref('meter_stakes') }} using (unit)
union all
select {{ finding(
    'warning', 'meter_not_firm',
    plural(
        'The meters of {unit} are provisional or estimated in {count:,} period, so the lines that rest on them are estimates. The first is period {period} of {day}.',
        'The meters of {unit} are provisional or estimated in {count:,} periods, so the lines that rest on them are estimates. The first is period {period} of {day}.',
        unit='unit', count='period_count', period='period', day='delivery_date'
    ),
    'unit', 'delivery_date', 'period', 'source_file', 'source_row', "'P.O. 14.4 Annex II'", 'period_count'
) }}
from unfirm
union all
select {{ finding(
    'info', 'settlement_run_differs',
    message(
        'The setting settlement_run says {named}, but the zips are of {found}, so that run is settled.',
        named='settings.settlement_run', found='runs.settlement_run'
    )
) }}
from {{ ref('settlement_run') }} as runs
cross join {{ source('stages', 'run_settings') }} as settings
where runs.settlement_run != settings.settlement_run
