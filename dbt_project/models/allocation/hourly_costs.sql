-- One row per hour and cost that is allocated, in system scope. Positive is what the system paid out.
-- Where the law shares out one total instead, the service `shared_costs` does that.
{{ config(tags=['stored']) }}

with parts as (
    select
        case lines.service
            when 'constraints' then 'constraint_cost' when 'tertiary' then 'tertiary_income' else 'reserve_cost'
        end as component,
        lines.service,
        prices.hour_start_utc as start_utc,
        prices.delivery_date,
        lines.amount_eur,
        -- Real-time energy is not a cost in itself: only what it is paid above PMD is.
        if(
            lines.component = 'redispatch' and lines.process = 'real_time',
            {{ amount_eur('lines.quantity', 'prices.pmd_eur_mwh') }}, 0
        ) as energy_value_eur,
        len(lines.assumptions) > 0 as is_assumed
    from {{ ref('priced_lines') }} as lines
    inner join {{ ref('quarter_prices') }} as prices on lines.start_utc = prices.start_utc
    inner join {{ ref('calendar') }} as calendar on lines.start_utc = calendar.start_utc
    cross join {{ source('stages', 'run_settings') }} as settings
    where
        settings.scope = 'system' and calendar.is_cost_shared_by_service
        and lines.process is distinct from 'intraday'
        and (lines.service in ('constraints', 'reserve') or lines.component = 'tertiary_non_delivery')
)

select
    component,
    service,
    start_utc,
    delivery_date,
    cast({{ if_all_known('sum', 'amount_eur') }} as decimal(18, 2)) as hour_lines_eur,
    cast({{ if_all_known('sum', 'energy_value_eur') }} as decimal(18, 2)) as real_time_value_eur,
    cast(hour_lines_eur - real_time_value_eur as decimal(18, 2)) as hour_cost_eur,
    bool_or(is_assumed) as has_assumed_line
from parts
group by component, service, start_utc, delivery_date
