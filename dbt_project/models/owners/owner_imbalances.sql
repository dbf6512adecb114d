-- One row per owner, unit and imbalance period in which it is off its position, in a BRP of several owners.
-- Secondary energy that is given for a zone as a whole is spread over the zone's owners by their weights.
-- `holder` is the unit, or the zone, under which `unit_imbalances` values this energy.

with owners as (
    select
        *,
        sum(zone_weight) over (partition by zone, delivery_date) as zone_total,
        count(distinct unit) over (partition by zone, delivery_date) as zone_unit_count
    from {{ ref('unit_owners') }}
    where has_fellow_owners
),

positions as not materialized (
    select
        members.brp,
        members.unit,
        members.is_zone,
        members.start_utc,
        members.imbalance_mwh,
        brps.delivery_date
    from {{ ref('member_positions') }} as members
    inner join {{ ref('brp_imbalances') }} as brps on members.brp = brps.brp and members.start_utc = brps.start_utc
    where members.imbalance_mwh != 0 and brps.imbalance_mwh is not null
),

own_energy as not materialized (
    select
        owners.brp,
        owners.zone,
        owners.unit,
        owners.participant,
        positions.start_utc,
        if(
            owners.share = owners.brp_share,
            cast(positions.imbalance_mwh as decimal(18, 6)),
            {{ divide_round(times('positions.imbalance_mwh', 'owners.share'), 'owners.brp_share', 6) }}
        ) as imbalance_mwh
    from positions
    inner join owners
        on
            positions.brp = owners.brp and positions.unit = owners.unit
            and positions.delivery_date = owners.delivery_date
    where not positions.is_zone
),

zone_energy as (
    select
        owners.brp,
        owners.zone,
        owners.unit,
        owners.participant,
        positions.start_utc,
        {{ divide_round(times('positions.imbalance_mwh', 'owners.zone_weight'), 'owners.zone_total', 6) }}
            as imbalance_mwh,
        owners.zone_unit_count > 1 as is_pooled
    from positions
    inner join owners
        on
            positions.brp = owners.brp and positions.unit = owners.zone
            and positions.delivery_date = owners.delivery_date
    where positions.is_zone
)

select brp, unit, participant, start_utc, unit as holder, imbalance_mwh from own_energy
where zone is null
union all
select
    brp,
    unit,
    participant,
    start_utc,
    if(bool_or(is_pooled), any_value(zone), unit) as holder,
    cast(sum(imbalance_mwh) as decimal(18, 6)) as imbalance_mwh
from (
    select * from own_energy
    where zone is not null
    union all by name
    select * from zone_energy
) as in_zones
group by brp, unit, participant, start_utc
