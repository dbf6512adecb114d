-- One row per imbalance period with a system balance: whether its price is single or dual, and which mean price of
-- balancing energy each side takes (P.O. 14.4 §14.2, §14.3). A side is 1 for upward and -1 for downward.
{{ config(materialized='ephemeral') }}

with cases as (
    select
        balances.*,
        coefficients.imbalance_dual_share,
        least(frr_up_mwh, frr_down_mwh) as minority_mwh,
        sign(frr_up_mwh - frr_down_mwh) as frr_side,
        coalesce(system_imbalance_mwh, frr_down_mwh - frr_up_mwh - rr_mwh) as dts_mwh,
        case
            when minority_mwh > 0 and minority_mwh >= greatest(frr_up_mwh, frr_down_mwh) * imbalance_dual_share
                then 'dual'
            when frr_side = 0 and rr_mwh = 0 then 'avoided'
            when frr_side = -sign(rr_mwh) then 'opposed'
            else 'single'
        end as derived_pricing,
        case derived_pricing
            when 'single' then sign(frr_side + sign(rr_mwh))
            when 'opposed' then if(dts_mwh = 0, frr_side, -sign(dts_mwh))
        end as single_side
    from {{ ref('system_balances') }} as balances
    inner join {{ ref('imbalance_periods') }} as periods on balances.start_utc = periods.quarter_utc
    inner join {{ ref('day_coefficients') }} as coefficients on periods.delivery_date = coefficients.delivery_date
),

-- Where the balance comes from the run, a side's mean is of its FRR, unless that is dropped, and of net RR.
means as (
    select
        {% for side, sign in [('up', 1), ('down', -1)] -%}
            derived_pricing = 'dual' or frr_side = {{ sign }} as keeps_{{ side }},
            greatest(0, rr_mwh * {{ sign }}) as rr_{{ side }}_mwh,
            if(keeps_{{ side }}, frr_{{ side }}_mwh, 0) + rr_{{ side }}_mwh as kept_{{ side }}_mwh,
            if(keeps_{{ side }}, frr_{{ side }}_eur, 0)
            + if(rr_{{ side }}_mwh = 0, 0, {{ times('rr_' ~ side ~ '_mwh', 'rr_price') }}) as kept_{{ side }}_eur,
            if(
                is_from_run,
                {{ divide_round('kept_' ~ side ~ '_eur', 'kept_' ~ side ~ '_mwh') }},
                {{ side }}_price_eur_mwh
            ) as mean_{{ side }}_price,
        {% endfor -%}
        *
    from cases
)

select
    start_utc,
    frr_up_mwh,
    frr_down_mwh,
    rr_mwh,
    dts_mwh,
    system_imbalance_mwh is null as is_dts_worked_out,
    imbalance_dual_share,
    mean_up_price,
    mean_down_price,
    is_from_run,
    source_file,
    source_row,
    derived_pricing,
    case single_side when 1 then mean_up_price when -1 then mean_down_price end as single_price,
    if(derived_pricing = 'dual', mean_down_price, single_price) as derived_long_price,
    if(derived_pricing = 'dual', mean_up_price, single_price) as derived_short_price
from means
