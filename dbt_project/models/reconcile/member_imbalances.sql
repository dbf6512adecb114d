-- One row per unit and imbalance period, with its imbalance and what it produced. Secondary energy that is given for
-- a zone as a whole cannot be told apart by unit, so in such a period a zone of several units has one row for them all.
{{ config(materialized='ephemeral') }}

with in_zones as (
    select
        * exclude (is_zone),
        bool_or(is_zone and imbalance_mwh != 0) over zone_period as is_pooled,
        count(*) filter (where not is_zone) over zone_period as unit_count,
        min(unit) filter (where not is_zone) over zone_period as first_unit
    from {{ ref('member_positions') }}
    where zone is not null
    window zone_period as (partition by brp, zone, start_utc)
)

select
    brp,
    unit,
    start_utc,
    false as is_zone,
    cast(imbalance_mwh as decimal(18, 3)) as imbalance_mwh,
    {{ owned('greatest(0, measure_mwh)') }} as produced_mwh
from {{ ref('member_positions') }}
where zone is null
union all
select
    brp,
    case when not is_pooled then unit when unit_count = 1 then first_unit else zone end as unit,
    start_utc,
    is_pooled and unit_count > 1 as is_zone,
    cast(sum(imbalance_mwh) as decimal(18, 3)) as imbalance_mwh,
    cast(sum({{ owned('greatest(0, measure_mwh)') }}) as decimal(18, 3)) as produced_mwh
from in_zones
group by all
