-- One row per reserve assignment, and one per unit and hour that fell short (P.O. 3.9 §8.1, §9).
{{ config(materialized='ephemeral') }}

with hours as (
    select
        prices.*,
        prices.price_eur_mw as marginal_price,
        prices.mer_price_eur_mw as mer_price,
        prices.start_utc + interval 1 hour as end_utc,
        coefficients.reserve_penalty,
        'the day-ahead price is missing on ' || prices.delivery_date as mer_gap,
        concat(
            'the published reserve price is missing on ', prices.delivery_date,
            if(
                settings.scope = 'portfolio',
                ' (in portfolio scope it is never derived)',
                ' and an assignment has no offer price'
            )
        ) as marginal_gap,
        {{ span_evidence('PMD', 'prices', 'prices.start_utc', 'end_utc') }} as mer_evidence,
        {{ evidence(
            'sets the marginal',
            "if(prices.published_price_eur_mw is null, 'reserve_assignments', 'reserve_prices')",
            from_utc='prices.start_utc', to_utc='end_utc'
        ) }} as marginal_evidence
    from {{ ref('reserve_marginal_prices') }} as prices
    inner join {{ ref('day_coefficients') }} as coefficients on prices.delivery_date = coefficients.delivery_date
    cross join {{ source('stages', 'run_settings') }} as settings
),

assignments as (
    select
        * exclude (mer),
        coalesce(mer, false) as is_mer
    from {{ source('inputs', 'reserve_assignments') }}
    where assigned_mw > 0
),

paid as (
    select
        'reserve' as component,
        if(assignments.is_mer, 'reserve.mer', 'reserve.marginal') as rule,
        concat_ws('|', assignments.is_mer, coalesce(assignments.block, -1), row_number() over (
            partition by assignments.unit, assignments.start_utc, assignments.is_mer, assignments.block
            order by assignments.price_eur_mw, assignments.assigned_mw
        )) as item,
        assignments.unit,
        assignments.start_utc,
        assignments.block,
        assignments.assigned_mw as quantity,
        if(assignments.is_mer, hours.mer_price, hours.marginal_price) as price,
        if(assignments.is_mer or hours.published_price_eur_mw is null, 'rule', 'published') as price_source,
        case when price is not null then null when assignments.is_mer then hours.mer_gap else hours.marginal_gap end
            as gap,
        {{ terms('assignments.assigned_mw') }}
        || if(
            assignments.is_mer,
            {{ terms('hours.reserve_mer_markup', 'hours.pmd') }},
            {{ terms('hours.marginal_price') }}
        )
            as terms,
        [
            {{ row_evidence(
                'assignment', 'reserve_assignments', 'assignments.source_file', 'assignments.source_row',
                'assignments.start_utc'
            ) }},
            if(assignments.is_mer, hours.mer_evidence, hours.marginal_evidence)
        ] as evidence
    from assignments
    inner join hours on assignments.start_utc = hours.start_utc
),

shortfalls as (
    select
        checks.*,
        hours.* exclude (start_utc, delivery_date),
        if(hours.has_marginal, hours.marginal_price, hours.mer_price) as hour_price
    from {{ ref('reserve_checks') }} as checks
    inner join hours on checks.start_utc = hours.start_utc
    where checks.provided_mw < checks.assigned_mw
),

charged as (
    select
        'reserve_non_delivery' as component,
        'reserve.shortfall_' || branch as rule,
        '' as item,
        unit,
        start_utc,
        cast(provided_mw - assigned_mw as decimal(18, 3)) as quantity,
        {{ to_cent(times('reserve_penalty', 'hour_price')) }} as price,
        'rule' as price_source,
        case when price is not null then null when has_marginal then marginal_gap else mer_gap end as gap,
        {{ terms('assigned_mw', 'reserve_penalty', 'hour_price', 'has_marginal') }} || case branch
            when 'reported' then {{ terms('reported_mw') }}
            when 'headroom' then {{ terms('available_mw', 'pdvp_mwh', 'measure_mwh', 'fast_start') }}
            else {{ terms('measure_mwh') }}
        end as terms,
        [
            {{ span_evidence('assignment', 'reserve_assignments', 'start_utc', 'end_utc', 'unit') }},
            if(has_marginal, marginal_evidence, mer_evidence)
        ] || if(branch = 'reported', [], [
            {{ measure_evidence('start_utc', 'end_utc', 'unit') }},
            {{ span_evidence('PDVP', 'schedules', 'start_utc', 'end_utc', 'unit') }},
            {{ span_evidence('unavailability', 'unavailability', 'start_utc', 'end_utc', 'unit') }},
            {{ span_evidence('unit', 'units', 'start_utc', 'end_utc', 'unit') }}
        ]) as evidence
    from shortfalls
),

lines as (
    select * from paid
    union all by name
    select * from charged
)

select
    *,
    60 as minutes,
    'up' as direction,
    'MW' as quantity_unit
from lines
