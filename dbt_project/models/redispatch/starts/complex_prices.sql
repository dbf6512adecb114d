-- The daily price of a complex offer (P.O. 14.4 of 2015 §4.1.1.2 and §7.1.2.2; P.O. 3.2 Annex I.1.1.1.a).

-- Phase 1: the lower of A, the offer applied to the redispatch, and B, the offer applied to the PHFC less income.
with phase_1 as (
    select
        *,
        starts_a_eur + redispatched_hours * coupled_hour_eur + day_energy_mwh * energy_eur_mwh as cost_a_eur,
        greatest(
            0,
            starts_b_eur + phfc_hours * coupled_hour_eur + day_phfc_mwh * energy_eur_mwh
            - greatest(0, market_income_eur)
        ) as cost_b_eur,
        if(has_phfc, if(cost_b_eur < cost_a_eur, 'complex_b', 'complex_a'), 'complex') as branch,
        if(has_phfc, if(market_income_eur is null, null, least(cost_a_eur, cost_b_eur)), cost_a_eur) as cost_eur,
        {{ divide_round('cost_eur', 'day_energy_mwh') }} as complex_price
    from {{ ref('complex_totals') }}
    where process = 'phase_1'
),

-- Real time: the offer applied to all the limited energy.
real_time as (
    select
        *,
        'complex' as branch,
        starts_a_eur + limited_hours * coupled_hour_eur + day_limited_mwh * energy_eur_mwh as cost_eur,
        {{ divide_round('cost_eur', 'day_limited_mwh') }} as complex_price
    from {{ ref('complex_totals') }}
    where process = 'real_time'
)

select * from phase_1
union all by name
select * from real_time
