-- One row per owner of a unit and day, with its weight in the unit and in the unit's regulation zone.
-- The part of a unit that no row gives to anyone stands under the unit's own code, and has no BRP.

with listed as (
    select unit, delivery_date, kind, zone, participant, brp, share, max_mw from {{ ref('owner_days') }}
),

-- Thirds that are written as 33.33 leave nothing over.
unlisted as (
    select unit, delivery_date, kind, zone, unit as participant, 100 - sum(share) as share, max(max_mw) as max_mw
    from listed
    group by unit, delivery_date, kind, zone
    having sum(share) < 99.9
),

owners as (
    select
        * exclude (max_mw),
        max(abs(max_mw)) over (partition by unit, delivery_date) as unit_mw
    from (
        select * from listed
        union all by name
        select * from unlisted
    ) as parts
)

select
    * exclude (unit_mw),
    sum(share) over (partition by unit, brp, delivery_date) as brp_share,
    -- Units weigh by their installed power, or alike if any of the zone lacks it.
    cast(
        if(bool_and(coalesce(unit_mw, 0) > 0) over (partition by zone, delivery_date), unit_mw, 1) * share * 0.01
        as decimal(18, 6)
    ) as zone_weight,
    brp is not null and kind != 'generic' and count(distinct participant) filter (where kind != 'generic') over (
        partition by brp, delivery_date
    ) > 1 as has_fellow_owners
from owners
