-- One row per unit whose meters differ from the operator's measure, one per unit whose meters are not all firm,
-- and one if the zips overrule the setting.
{{ config(tags=['findings']) }}

with differences as (
    select
        meters.*,
        if(meters.minutes = 60, calendar.hour, calendar.quarter) as period,
        count(*) over (partition by meters.unit) as period_count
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
    "concat('Your meters of ', unit, ' differ from REE''s measure in ', period_count, if(period_count = 1, ' period', ' periods'), ', and yours are used. The first is period ', period, ' of ', delivery_date, if(their_minutes > minutes, ', in whose hour', ', where'), ' you have ', own_mwh, ' MWh and REE has ', their_settled_mwh, ' MWh with losses. If yours lack the losses, give their tariff. If they are net of self-consumption, give that apart, in surplus_mwh')",
    'unit', 'delivery_date', 'period', 'their_source_file', 'their_source_row', "'P.O. 14.4 Annex II'", 'period_count'
) }}
from differences
union all
select {{ finding(
    'warning', 'meter_not_firm',
    "concat('The meters of ', unit, ' are provisional or estimated in ', period_count, if(period_count = 1, ' period', ' periods'), ', so the lines that rest on them are estimates. The first is period ', period, ' of ', delivery_date)",
    'unit', 'delivery_date', 'period', 'source_file', 'source_row', "'P.O. 14.4 Annex II'", 'period_count'
) }}
from unfirm
union all
select {{ finding(
    'info', 'settlement_run_differs',
    "concat('The setting settlement_run says ', settings.settlement_run, ', but the zips are of ', runs.settlement_run, ', so that run is settled')"
) }}
from {{ ref('settlement_run') }} as runs
cross join {{ source('stages', 'run_settings') }} as settings
where runs.settlement_run != settings.settlement_run
