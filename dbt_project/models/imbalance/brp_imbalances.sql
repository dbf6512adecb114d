-- One row per BRP and imbalance period: its measure less its final position and its adjustment (P.O. 14.4 §13).
-- The imbalance is null where any of its units or zones lacks an input.
{{ config(tags=['by_days']) }}

{% set kinds = ['transfer_mwh', 'net_balancing_mwh', 'srad_mwh', 'real_time_mwh', 'secondary_mwh'] %}

with sums as (
    select
        brp,
        start_utc,
        {% for energy in ['measure_mwh', 'phfc_mwh', 'imbalance_mwh'] -%}
            cast(sum({{ energy }}) as decimal(18, 3)) as {{ energy }},
        {% endfor -%}
        {% for flag in ['uses_telemetry', 'uses_split_meter', 'is_taken_as_stopped', 'is_idle_assumed'] -%}
            bool_or({{ flag }}) as {{ flag }},
        {% endfor -%}
        cast(sum(if(is_demand, greatest(0, -measure_mwh), 0)) as decimal(18, 3)) as demand_mwh,
        min(missing || '|' || unit) as first_lack
    from {{ ref('member_positions') }}
    group by all
),

-- The members' positions hold this energy already. Its kinds only explain the line.
assigned as (
    select
        members.brp,
        {% for kind in kinds -%}
            cast(sum(energies.{{ kind }}) as decimal(18, 3)) as {{ kind }},
        {% endfor -%}
        energies.start_utc
    from {{ ref('assigned_energies') }} as energies
    inner join {{ ref('brp_members') }} as members
        on energies.unit = members.unit and energies.delivery_date = members.delivery_date
    where members.shares_its_code is not true
    group by all
),

brp_days as (
    select
        brp,
        delivery_date,
        is_brp_measured,
        if(min(participant) = max(participant), min(participant), brp) as participant
    from {{ ref('brp_members') }}
    group by brp, delivery_date, is_brp_measured
)

select
    sums.* exclude (imbalance_mwh, first_lack),
    {% for kind in kinds -%}
        coalesce(assigned.{{ kind }}, 0) as {{ kind }},
    {% endfor -%}
    assigned.brp is not null as has_assigned_energy,
    sums.brp as unit,
    brp_days.participant,
    brp_days.is_brp_measured,
    periods.delivery_date,
    periods.minutes,
    sums.start_utc - interval 15 minute as previous_quarter_utc,
    regexp_extract(sums.first_lack, '\|(.*)', 1) as lacking_unit,
    -- On a day with no measure at all, nothing but an imbalance of zero can be known.
    coalesce(
        split_part(sums.first_lack, '|', 1),
        if(brp_days.is_brp_measured or sums.imbalance_mwh = 0, null, 'measure')
    ) as imbalance_missing,
    if(imbalance_missing is null, sums.imbalance_mwh, null) as imbalance_mwh
from sums
inner join {{ ref('imbalance_periods') }} as periods on sums.start_utc = periods.quarter_utc
inner join brp_days on sums.brp = brp_days.brp and periods.delivery_date = brp_days.delivery_date
left join assigned on sums.brp = assigned.brp and sums.start_utc = assigned.start_utc
