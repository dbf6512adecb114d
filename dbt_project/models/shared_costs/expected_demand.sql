-- One row per demand unit of a BRP and hour, with whether any of that hour's imbalance periods lacks its measure.
{{ config(tags=['by_days']) }}

select
    unit,
    {{ hour_of('start_utc') }} as start_utc,
    count(measure_mwh) < count(*) as lacks_measure
from {{ ref('member_positions') }}
where is_demand
group by all
