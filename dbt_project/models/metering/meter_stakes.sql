-- One row per unit whose meters differ from the operator's measure and count in an imbalance: by how much its BRP's
-- imbalance and shared costs would change with the operator's measure. It is null if a price or a measure is missing.

with compared as (
    select
        unit,
        {{ quarters_of('start_utc', 'minutes') }} as quarter_utc,
        minutes,
        -- What is compared by the hour is spread evenly over it.
        if(their_minutes = 60, 0.25, 1) * (their_settled_mwh - if(
            their_minutes = minutes, energy_mwh,
            sum(energy_mwh) over (partition by unit, minutes, {{ hour_of('start_utc') }})
        )) as change_mwh
    from {{ ref('raised_meters') }}
    where differs
),

quarters as (
    select
        unit,
        quarter_utc,
        arg_min_null(change_mwh, minutes) as change_mwh
    from compared
    group by all
),

changes as (
    select
        members.unit,
        members.brp,
        members.start_utc,
        {{ if_all_known('sum', owned('quarters.change_mwh', 'members.share')) }} as change_mwh
    from {{ ref('member_positions') }} as members
    inner join (
        select quarters.*, periods.start_utc from quarters
        inner join {{ ref('imbalance_periods') }} as periods on quarters.quarter_utc = periods.quarter_utc
    ) as quarters on members.unit = quarters.unit and members.start_utc = quarters.start_utc
    where members.meter_differs
    group by members.unit, members.brp, members.start_utc
),

imbalances as (
    select
        changes.unit,
        changes.start_utc,
        brps.delivery_date,
        brps.imbalance_mwh as own_mwh,
        brps.imbalance_mwh + changes.change_mwh as their_mwh
    from changes
    inner join {{ ref('brp_imbalances') }} as brps on changes.brp = brps.brp and changes.start_utc = brps.start_utc
),

hourly_changes as (
    select
        unit,
        brp,
        {{ hour_of('start_utc') }} as start_utc,
        {{ if_all_known('sum', 'change_mwh') }} as change_mwh
    from changes
    group by all
),

consumption as (
    select
        lines.*,
        greatest(0, lines.weight_mwh - hourly_changes.change_mwh) as their_mwh
    from hourly_changes
    inner join {{ ref('adjustment_lines') }} as lines using (unit, brp, start_utc)
),

effects as (
    select
        imbalances.unit,
        {% for side in ['their_mwh', 'own_mwh'] -%}
            {{ '-' if not loop.first }} if({{ side }} = 0, 0, {{
                amount_eur(side, 'if(' ~ side ~ ' > 0, prices.up_price_eur_mwh, prices.down_price_eur_mwh)')
            }})
        {% endfor %} as change_eur
    from imbalances
    semi join {{ ref('service_days') }} as days
        on days.service = 'imbalance' and imbalances.delivery_date = days.delivery_date
    left join {{ ref('imbalance_prices') }} as prices on imbalances.start_utc = prices.start_utc
    union all
    select
        imbalances.unit,
        {{ cost_at_rate('abs(own_mwh)') }} - {{ cost_at_rate('abs(their_mwh)') }} as change_eur
    from imbalances
    inner join {{ ref('shared_rates') }} as rates on imbalances.start_utc = rates.start_utc
    where rates.cost != 'adjustment' and rates.has_cost
    union all
    select
        unit,
        -if(
            is_from_run,
            {{ divide_round(
                times('their_mwh', 'hour_lines_eur + other_costs_eur'), 'pool_mwh - weight_mwh + their_mwh'
            ) }},
            {{ cost_at_rate('their_mwh') }}
        ) - amount_eur as change_eur
    from consumption
)

select
    unit,
    abs({{ if_all_known('sum', 'change_eur') }}) as stake_eur
from effects
group by unit
