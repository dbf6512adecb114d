-- The energy whose delivery is checked, by period of the check, with its mean price (P.O. 3.2 Annex I.2; P.O. 14.4
-- §20.6, §20.7, §21.8 and §21.9). Energy under an unknown code is here too, as a check that cannot be made.

with provisions as (
    select columns('^(start_utc|is_limit_checked|is_pumping_checked|is_purchase_checked|is_checked_by_quarter)$')
    from {{ ref('calendar') }}
),

energies as (
    select
        columns('^(unit|process|direction|start_utc|minutes|row_minutes|price_minutes|energy_mwh|value_eur)$'),
        columns('^(delivery_date|kind|is_sale|is_at_published_price|is_complex_price_assumed|is_off_offer)$'),
        is_checked_by_quarter,
        energy_mwh as weight_mwh
    from {{ ref('priced_periods') }}
    inner join provisions using (start_utc)
    where
        process in ('phase_1', 'real_time', 'other')
        and case
            when direction = 'down' then is_sale and is_downward_checked
            when is_sale or process = 'phase_1' then is_sale
            when kind = 'pumping' then is_pumping_checked
            else kind is not null and is_purchase_checked
        end
    -- A check against the limit covers all the energy under it, so the limited programme weighs in the mean price.
    union all by name
    select
        columns('^(unit|direction|start_utc|minutes|delivery_date|is_checked_by_quarter)$'),
        'real_time' as process,
        minutes as row_minutes,
        0 as energy_mwh,
        quantity as weight_mwh,
        cast(quantity as decimal(38, 3)) * complex_price as value_eur,
        is_price_assumed as is_complex_price_assumed
    from {{ ref('limited_energy_lines') }}
    inner join provisions using (start_utc)
    where is_limit_checked and given_limit_mwh is not null
),

resolved as (
    select
        *,
        min(least(price_minutes, case
            when not is_checked_by_quarter then row_minutes
            -- §3.2.g makes the quarter-hour the rule. §20.6 excepts phase 1 while the day-ahead market is hourly.
            when process = 'phase_1' then 60
            else 15
        end)) over (partition by unit, process, direction, {{ hour_of('start_utc') }}) as check_minutes,
        if(minutes = 60, 0.25, 1) as share_of_period
    from energies
)

select
    unit,
    delivery_date,
    process,
    direction,
    if(check_minutes = 60, {{ hour_of('start_utc') }}, start_utc) as start_utc,
    check_minutes as minutes,
    any_value(kind) as kind,
    coalesce(bool_and(is_sale), true) as is_sale,
    cast(sum(energy_mwh) as decimal(18, 3)) as redispatched_mwh,
    {{ divide_round(if_all_known('sum', 'value_eur * share_of_period'), 'sum(weight_mwh * share_of_period)') }}
        as mean_price,
    bool_or(is_at_published_price) as is_at_published_price,
    bool_or(is_complex_price_assumed) as is_complex_price_assumed,
    bool_or(is_off_offer) as is_off_offer
from ({{ by_quarter('resolved', [
    'unit', 'delivery_date', 'process', 'direction', 'kind', 'is_sale', 'check_minutes', 'value_eur',
    'weight_mwh', 'share_of_period', 'is_at_published_price', 'is_complex_price_assumed', 'is_off_offer'
]) }})
group by all
having sum(weight_mwh) != 0
