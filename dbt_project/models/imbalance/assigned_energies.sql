-- One row per unit or zone and imbalance period with assigned energy, by kind (P.O. 14.4 §13.2, §13.3).

{% set kinds = ['transfer_mwh', 'real_time_mwh', 'srad_mwh', 'secondary_mwh'] %}

select
    balancing.unit,
    periods.delivery_date,
    periods.start_utc,
    {% for kind in kinds -%}
        cast(sum(balancing.{{ kind }}) as decimal(18, 3)) as {{ kind }},
    {% endfor -%}
    cast(sum(balancing.balancing_up_mwh + balancing.balancing_down_mwh) as decimal(18, 3)) as net_balancing_mwh,
    cast(net_balancing_mwh + sum(balancing.{{ kinds | join(' + balancing.') }}) as decimal(18, 3)) as assigned_mwh
from {{ ref('balancing_quarters') }} as balancing
inner join {{ ref('imbalance_periods') }} as periods on balancing.start_utc = periods.quarter_utc
group by all
