-- One row per unit and day that needs a close look: the unit has telemetry, or shares a penalty.
-- A unit with any telemetry is expected to have it from the first day that some unit has to the last.

with month_quarters as (
    select * from {{ ref('calendar') }}
    where in_month
),

telemetry as not materialized (
    select * from {{ source('inputs', 'telemetry_quarters') }}
),

covered_days as (
    select distinct month_quarters.delivery_date
    from month_quarters
    semi join telemetry on month_quarters.start_utc = telemetry.start_utc and telemetry.energy_mwh is not null
),

telemetry_days as (
    select distinct delivery_date from month_quarters
    where
        delivery_date between (select min(covered.delivery_date) from covered_days as covered)
        and (select max(covered.delivery_date) from covered_days as covered)
),

wanted as (
    select
        units.unit,
        telemetry_days.delivery_date,
        true as has_telemetry
    from (select distinct unit from telemetry) as units
    cross join telemetry_days
    union all
    select
        penalised.unit,
        month_quarters.delivery_date,
        false as has_telemetry
    from {{ ref('penalised_quarters') }} as penalised
    inner join month_quarters on penalised.start_utc = month_quarters.start_utc
)

select
    unit,
    delivery_date,
    bool_or(has_telemetry) as has_telemetry
from wanted
group by all
