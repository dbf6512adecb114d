-- One row per group, direction and quarter-hour that fell short, at its price (P.O. 14.4 §8.1, §8.2).
{{ config(materialized='ephemeral') }}

with shortfalls as (
    select
        checks.*,
        checks.start_utc + interval 15 minute as end_utc,
        if(checks.side = 'zone', checks.group_code, null) as zone,
        prices.pmd_eur_mwh as pmd,
        coefficients.tertiary_up_penalty,
        coefficients.tertiary_down_penalty
    from {{ ref('tertiary_checks') }} as checks
    inner join {{ ref('quarter_prices') }} as prices on checks.start_utc = prices.start_utc
    inner join {{ ref('day_coefficients') }} as coefficients on checks.delivery_date = coefficients.delivery_date
    where checks.shortfall_mwh != 0
)

select
    'tertiary_non_delivery' as component,
    'tertiary.shortfall_' || direction as rule,
    side as item,
    group_code as unit,
    participant,
    brp,
    start_utc,
    15 as minutes,
    direction,
    shortfall_mwh as quantity,
    'MWh' as quantity_unit,
    case
        when direction = 'up' then {{ divide_round('abs(balancing_up_eur) * tertiary_up_penalty', 'balancing_up_mwh') }}
        else {{ to_cent(times('tertiary_down_penalty', 'abs(pmd)')) }}
    end as price,
    'rule' as price_source,
    case
        when price is not null then null
        when direction = 'up' then 'some of the group''s upward tertiary or RR energy has no price'
        else 'the day-ahead price is missing on ' || delivery_date
    end as gap,
    {{ terms('net_balancing_mwh', 'measure_mwh', 'phfc_mwh', 'transfer_mwh', 'real_time_mwh', 'secondary_mwh') }}
    || if(
        direction = 'up',
        {{ terms('tertiary_up_penalty', 'balancing_up_eur', 'balancing_up_mwh') }},
        {{ terms('tertiary_down_penalty', 'pmd') }}
    ) as terms,
    -- A zone has no list of members: one null stands for all of them.
    flatten(list_transform(coalesce(members, [null]), lambda member: [
        {{ span_evidence(
            'activation', 'tertiary_activations', 'start_utc - interval 15 minute', 'end_utc', 'member', 'zone'
        ) }},
        {{ span_evidence('other energy', 'other_energy', 'start_utc', 'end_utc', 'member', 'zone') }},
        {{ span_evidence('redispatch', 'redispatches', 'start_utc', 'end_utc', 'member', 'zone') }},
        {{ span_evidence('PHFC', 'schedules', 'start_utc', 'end_utc', 'member', 'zone') }},
        {{ measure_evidence('start_utc', 'end_utc', 'member', 'zone') }}
    ])) || if(
        direction = 'up',
        [{{ span_evidence('tertiary price', 'tertiary_prices', 'start_utc', 'end_utc') }}],
        [{{ span_evidence('PMD', 'prices', 'start_utc', 'end_utc') }}]
    ) as evidence
from shortfalls
