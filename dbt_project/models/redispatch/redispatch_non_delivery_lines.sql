-- One row per delivery check that found a shortfall, at its price (P.O. 3.2 Annex I.2; P.O. 14.4 §20.6-§21.9).
{{ config(materialized='ephemeral') }}

with shortfalls as (
    select
        checks.*,
        checks.start_utc + to_minutes(checks.minutes) as end_utc,
        prices.pmd_eur_mwh as pmd,
        coefficients.redispatch_down_penalty,
        checks.process = 'phase_1' and checks.direction = 'down' as is_at_penalty,
        {{ divide_round('checks.redispatched_eur', 'checks.redispatched_mwh') }} as mean_price
    from {{ ref('redispatch_checks') }} as checks
    inner join {{ ref('quarter_prices') }} as prices on checks.start_utc = prices.start_utc
    inner join {{ ref('day_coefficients') }} as coefficients on checks.delivery_date = coefficients.delivery_date
    where checks.shortfall_mwh != 0
)

select
    'redispatch_non_delivery' as component,
    concat(
        process, '.shortfall_', direction, case when is_excused then '_excused' when not is_sale then '_pumping' end
    ) as rule,
    process || '|' || direction as item,
    unit,
    start_utc,
    minutes,
    direction,
    shortfall_mwh as quantity,
    'MWh' as quantity_unit,
    if(
        is_at_penalty,
        {{ to_cent(times('redispatch_down_penalty', 'abs(pmd)')) }},
        cast(mean_price - pmd as decimal(18, 2))
    ) as price,
    'rule' as price_source,
    case
        when pmd is null then 'the day-ahead price is missing on ' || delivery_date
        when price is null then 'the redispatch that was not delivered has no price'
    end as gap,
    {{ terms('redispatched_mwh', 'measure_mwh', 'pmd') }}
    || if(is_at_penalty, {{ terms('redispatch_down_penalty') }}, {{ terms('mean_price') }})
    || case
        when process = 'real_time' and direction = 'up' then {{ terms(
            'phfc_mwh', 'transfer_mwh', 'balancing_down_mwh'
        ) }}
        when process = 'real_time' then {{ terms('phfc_mwh', 'transfer_mwh', 'balancing_up_mwh') }}
        when is_excused then {{ terms('pdvp_mwh', 'pdbf_mwh', 'phfc_mwh', 'net_adjustments_mwh', 'real_time_mwh') }}
        else {{ terms('pdvp_mwh') }}
    end as terms,
    [
        {{ span_evidence('redispatch', 'redispatches', 'start_utc', 'end_utc', 'unit') }},
        {{ span_evidence('offer', 'constraint_offers', 'start_utc', 'end_utc', 'unit') }},
        {{ span_evidence('complex offer', 'complex_offers', 'start_utc', 'end_utc', 'unit') }},
        {{ measure_evidence('start_utc', 'end_utc', 'unit') }},
        {{ span_evidence('PMD', 'prices', 'start_utc', 'end_utc') }}
    ]
    || if(process = 'phase_1', [{{ span_evidence('PDVP', 'schedules', 'start_utc', 'end_utc', 'unit') }}], [])
    || if(is_excused, [{{ span_evidence('PDBF', 'schedules', 'start_utc', 'end_utc', 'unit') }}], [])
    || if(process = 'real_time' or may_be_excused, [
        {{ span_evidence('PHFC', 'schedules', 'start_utc', 'end_utc', 'unit') }},
        {{ span_evidence('activation', 'tertiary_activations', 'start_utc - interval 15 minute', 'end_utc', 'unit') }},
        {{ span_evidence('other energy', 'other_energy', 'start_utc', 'end_utc', 'unit') }}
    ], []) as evidence
from shortfalls
-- From 2024 a phase 1 shortfall is charged only where the redispatch was paid above PMD.
where not (edition = '2024' and process = 'phase_1' and direction = 'up' and coalesce(mean_price <= pmd, false))
