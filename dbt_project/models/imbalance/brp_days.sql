-- One row per BRP and day that is settled, with what that day's lines take for granted about its units.

with members as (
    select
        members.*,
        months.is_short is true as is_short,
        months.is_short_assumed is true as is_short_assumed
    from {{ ref('brp_members') }} as members
    left join {{ ref('demand_months') }} as months on members.kind = 'demand' and members.brp = months.brp
    where members.kind != 'zone'
),

days as (
    select
        brp,
        delivery_date,
        if(min(participant) = max(participant), min(participant), brp) as participant,
        {% for flag in meter_flags() + ['is_short', 'is_short_assumed'] -%}
            bool_or({{ flag }}) as {{ flag }},
        {% endfor -%}
        bool_or(basis = 'estimate') as has_estimated_demand,
        bool_or(share != 100) as has_shared_unit,
        bool_or(kind = 'export') as has_export,
        bool_or(is_unseen) or brp in (
            select listed.listed_brp from {{ source('inputs', 'listed_units') }} as listed
        ) as has_unseen_unit,
        bool_or(is_demand_unmeasured) as is_demand_unmeasured
    from members
    group by brp, delivery_date
)

select
    days.*,
    absent.*
from days
cross join {{ ref('absent_energies') }} as absent
