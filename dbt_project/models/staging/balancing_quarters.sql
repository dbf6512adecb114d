-- One row per unit and quarter-hour with energy on top of its PHFC, by kind. Absent energy is none.

with other_energy as (
    select * from {{ source('inputs', 'other_energy') }}
    where kind != 'rr'
    union all by name
    select
        unit,
        kind,
        start_utc,
        minutes,
        energy_mwh,
        price_eur_mwh
    from {{ ref('rr_energy') }}
),

real_time as (
    select * from {{ ref('redispatch_rows') }}
    where process = 'real_time'
),

parts as (
    select * from ({{ by_quarter('other_energy', ['unit', 'kind', 'price_eur_mwh']) }})
    union all by name
    select
        *,
        'real_time' as kind
    from ({{ by_quarter('real_time', ['unit']) }})
    union all by name
    select
        unit,
        start_utc,
        quantity as energy_mwh,
        price as price_eur_mwh,
        'tertiary' as kind
    from {{ ref('tertiary_lines') }}
),

sums as (
    select
        unit,
        start_utc,
        sum(if(kind = 'real_time', energy_mwh, 0)) as real_time_mwh,
        bool_or(kind = 'real_time' and energy_mwh < 0) as has_real_time_down,
        sum(if(kind in ('tertiary', 'rr') and energy_mwh > 0, energy_mwh, 0)) as balancing_up_mwh,
        sum(if(kind in ('tertiary', 'rr') and energy_mwh < 0, energy_mwh, 0)) as balancing_down_mwh,
        {{ if_all_known(
            'sum',
            "if(kind in ('tertiary', 'rr') and energy_mwh > 0, cast(energy_mwh as decimal(38, 3)) * price_eur_mwh, 0)"
        ) }} as balancing_up_eur,
        sum(if(kind = 'transfer', energy_mwh, 0)) as transfer_mwh,
        sum(if(kind = 'srad', energy_mwh, 0)) as srad_mwh,
        sum(if(kind in ('secondary', 'tracking'), energy_mwh, 0)) as secondary_mwh
    from parts
    -- A part of zero, such as a quarter of one kWh, is neither downward nor in need of a price.
    where energy_mwh != 0
    group by all
)

select * from sums
