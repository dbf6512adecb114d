-- One row per BRP and imbalance period: its measure less its final position and its adjustment (P.O. 14.4 §13).
-- The imbalance is null where any of its units or zones lacks an input.

{% set kinds = ['transfer_mwh', 'net_balancing_mwh', 'srad_mwh', 'real_time_mwh', 'secondary_mwh'] %}
{% set flags = [
    'uses_telemetry', 'uses_split_meter', 'is_taken_as_stopped', 'is_idle_assumed', 'lacks_balance', 'meter_differs'
] %}

with sums as (
    select
        brp,
        start_utc,
        {% for energy in ['phfc_mwh', 'imbalance_mwh'] -%}
            cast(sum({{ energy }}) as decimal(18, 3)) as {{ energy }},
        {% endfor -%}
        {% for flag in flags -%}
            bool_or({{ flag }}) as {{ flag }},
        {% endfor -%}
        cast(sum(if(is_demand, {{ owned('greatest(0, -measure_mwh)') }}, 0)) as decimal(18, 3)) as demand_mwh,
        min(missing || '|' || unit) as first_lack
    from {{ ref('member_positions') }}
    group by all
),

-- The members' positions hold this energy already. Its kinds only explain the line.
assigned as (
    select
        members.brp,
        {% for kind in kinds -%}
            cast(sum({{ owned('energies.' ~ kind, 'members.share') }}) as decimal(18, 3)) as {{ kind }},
        {% endfor -%}
        energies.start_utc
    from {{ ref('assigned_energies') }} as energies
    inner join {{ ref('brp_members') }} as members
        on energies.unit = members.unit and energies.delivery_date = members.delivery_date
    where members.shares_its_code is not true
    group by all
)

select
    sums.* exclude (imbalance_mwh, first_lack),
    days.* exclude (brp),
    {% for kind in kinds -%}
        coalesce(assigned.{{ kind }}, 0) as {{ kind }},
    {% endfor -%}
    assigned.brp is not null as has_assigned_energy,
    untracked.brp is not null as lacks_tracking,
    sums.uses_telemetry or sums.uses_split_meter or sums.lacks_balance or days.is_demand_unmeasured as is_estimate,
    sums.brp as unit,
    periods.minutes,
    sums.start_utc - interval 15 minute as previous_quarter_utc,
    regexp_extract(sums.first_lack, '\|(.*)', 1) as lacking_unit,
    split_part(sums.first_lack, '|', 1) as missing,
    if(sums.first_lack is null, sums.imbalance_mwh, null) as imbalance_mwh,
    -- With the surpluses. It also takes the rounding of a shared unit's terms, so that the line's terms add up.
    if(sums.first_lack is null, cast(
        sums.imbalance_mwh + sums.phfc_mwh
        {% for kind in kinds %}
            + coalesce(assigned.{{ kind }}, 0)
        {% endfor %}
        as decimal(18, 3)
    ), null) as measure_mwh
from sums
inner join {{ ref('imbalance_periods') }} as periods on sums.start_utc = periods.quarter_utc
inner join {{ ref('brp_days') }} as days on sums.brp = days.brp and periods.delivery_date = days.delivery_date
left join assigned on sums.brp = assigned.brp and sums.start_utc = assigned.start_utc
left join {{ ref('untracked_periods') }} as untracked
    on sums.brp = untracked.brp and sums.start_utc = untracked.start_utc
