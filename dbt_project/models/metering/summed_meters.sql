-- One row per unit and period of its meters, with its tariffs added up, each raised by its losses (P.O. 14.4
-- Annex II.b). It holds only the units with a tariff, a surplus or a figure of the operator's. The others need no work.
{{ config(materialized='ephemeral') }}

with meters as not materialized (
    select * from {{ source('inputs', 'meters') }}
),

-- Only demand bears losses, and has its surplus kept apart. Any other unit's surplus is part of its own measure.
demand as (
    select distinct unit from {{ source('inputs', 'units') }}
    where kind = 'demand'
),

worked_units as (
    select unit from meters
    where
        tariff is not null or surplus_mwh is not null
        or (included_surplus_mwh != 0 and unit in (select demand.unit from demand))
    union
    select unit from {{ ref('operator_measures') }}
),

quarters as (
    select
        meters.* exclude (start_utc),
        {{ hour_of('meters.start_utc') }} as hour_utc,
        {{ quarters_of('meters.start_utc', 'meters.minutes') }} as quarter_utc,
        if(meters.minutes = 60, 0.25, 1) as part
    from meters
    semi join worked_units on meters.unit = worked_units.unit
),

tariff_counts as (
    select
        unit,
        count(distinct tariff) as unit_tariffs
    from meters
    where date >= {{ setting('first_day') }} and tariff is not null
    group by all
),

hourly_tariffs as (
    select * from quarters
    where minutes = 60 and tariff is not null
),

-- Where some tariffs are metered by the hour, that hour also takes the quarter-hours of the others.
series as (
    select * from quarters
    union all
    select quarters.* replace (60 as minutes)
    from quarters
    semi join hourly_tariffs using (unit, hour_utc)
    anti join hourly_tariffs as own using (unit, hour_utc, tariff)
    where quarters.tariff is not null
),

coefficients as (
    select
        *,
        {{ quarters_of('start_utc', 'minutes') }} as quarter_utc
    from {{ source('inputs', 'loss_coefficients') }}
),

raised as (
    select
        series.*,
        if(
            demand.unit is null, null,
            coalesce(series.surplus_mwh + series.included_surplus_mwh, series.surplus_mwh, series.included_surplus_mwh)
        ) as apart_mwh,
        series.energy_mwh + coalesce(series.surplus_mwh, 0) - coalesce(apart_mwh, 0) as net_mwh,
        coefficients.forecast,
        {{ times('net_mwh', 'series.part') }} as metered_mwh,
        series.tariff is not null and demand.unit is not null as bears_losses,
        metered_mwh * if(bears_losses, 1 + coefficients.percent * 0.01, 1) as raised_mwh
    from series
    left join coefficients on series.tariff = coefficients.tariff and series.quarter_utc = coefficients.quarter_utc
    left join demand on series.unit = demand.unit
),

quarter_sums as (
    select
        unit,
        date as delivery_date,
        minutes,
        quarter_utc,
        if(minutes = 60, hour_utc, quarter_utc) as start_utc,
        sum(metered_mwh) as metered_mwh,
        {{ if_all_known('sum', 'raised_mwh') }} as raised_mwh,
        sum(apart_mwh * part) as surplus_mwh,
        count(tariff) as tariffs,
        bool_or(tariff is null) as has_no_tariff,
        bool_or(bears_losses and forecast) as uses_forecast,
        bool_or(source_file in (
            select given.source_file from {{ source('inputs', 'operator_meters') }} as given
        )) as is_operators
    from raised
    group by all
)

select
    sums.unit,
    sums.delivery_date,
    sums.start_utc,
    sums.minutes,
    bool_or(sums.tariffs > 0) as has_tariff,
    bool_or(sums.has_no_tariff) as has_no_tariff,
    -- A tariff that the unit has in other periods is missing here, and not zero.
    (has_tariff and min(sums.tariffs) < any_value(tariff_counts.unit_tariffs)) is true as lacks_tariff,
    if(lacks_tariff, null, cast(sum(sums.metered_mwh) as decimal(18, 3))) as metered_mwh,
    if(lacks_tariff, null, {{ to_kwh(if_all_known('sum', 'sums.raised_mwh')) }}) as raised_mwh,
    list({{ to_kwh('sums.raised_mwh') }} order by sums.quarter_utc) as quarters_mwh,
    -- The surplus takes what rounding left, so that the two together are rounded once.
    cast(coalesce(
        round(sum(sums.raised_mwh) + sum(sums.surplus_mwh), 3) - round(sum(sums.raised_mwh), 3), sum(sums.surplus_mwh)
    ) as decimal(18, 3)) as surplus_mwh,
    bool_or(sums.uses_forecast) is true as uses_forecast,
    bool_or(sums.is_operators) as is_operators
from quarter_sums as sums
left join tariff_counts on sums.unit = tariff_counts.unit
group by sums.unit, sums.delivery_date, sums.start_utc, sums.minutes
