-- One row per BRP and imbalance period in which a zone's tracking energy is taken as zero for want of a row
-- (P.O. 14.4 §13.3). A row of the day shows that the rest were zero, until every period has to be tracked.

with tracking as (
    select
        codes.zone,
        codes.delivery_date,
        {{ quarters_of('energy.start_utc', 'energy.minutes') }} as quarter_utc
    from {{ source('inputs', 'other_energy') }} as energy
    inner join {{ ref('known_codes') }} as codes on energy.unit = codes.code and energy.date = codes.delivery_date
    where energy.kind = 'tracking'
),

zone_quarters as (
    select
        zones.brp,
        zones.zone,
        periods.*,
        coefficients.tracking_in_every_period = 1 as is_always_tracked
    from {{ ref('imbalance_periods') }} as periods
    inner join {{ ref('brp_members') }} as zones on zones.kind = 'zone' and periods.delivery_date = zones.delivery_date
    inner join {{ ref('day_coefficients') }} as coefficients on periods.delivery_date = coefficients.delivery_date
    where not list_contains({{ setting('none_assigned') }}, 'tracking')
)

select distinct
    zone_quarters.brp,
    zone_quarters.start_utc
from zone_quarters
anti join tracking on zone_quarters.zone = tracking.zone and zone_quarters.quarter_utc = tracking.quarter_utc
where
    zone_quarters.is_always_tracked
    or (zone_quarters.zone, zone_quarters.delivery_date) not in (
        select distinct (days.zone, days.delivery_date) from tracking as days
        where days.zone is not null
    )
