-- One row per unit, day and process priced by a complex offer (P.O. 3.2 Annex I.1.1.1.a).
-- A is the offer applied to the redispatch; B is the offer applied to the final programme, less market income.

with totals as (
    select
        unit,
        delivery_date,
        process,
        min(start_utc) filter (where is_on_day) as day_start_utc,
        max(start_utc) + interval 1 hour as day_end_utc,
        sum(redispatched_mwh) as day_energy_mwh,
        count(*) filter (where redispatched_mwh > 0) as redispatched_hours,
        sum(phfc_mwh) filter (where is_on_day) as day_phfc_mwh,
        count(*) filter (where is_on_day and phfc_mwh > 0) as phfc_hours
    from {{ ref('complex_hours') }}
    group by all
),

start_costs as (
    select
        unit,
        delivery_date,
        process,
        sum(paid_eur) filter (where series = 'A') as starts_a_eur,
        sum(paid_eur) filter (where series = 'B') as starts_b_eur,
        string_agg(
            concat(
                series, ': ', scheduled_as, ' start at ', strftime(start_utc, '%H:%M'), ' UTC',
                case
                    when lacks_measure then ', stands for want of a measure'
                    when paid_as = scheduled_as then ', made'
                    when paid_as = 'hot' then ', made hot'
                    else ', not made'
                end
            ), '; ' order by series, start_utc
        ) as starts_found
    from {{ ref('starts') }}
    group by all
),

-- The opening ramp's income plus the intraday income, PDBF + (PHFC − PDBF − E), comes to (PHFC − E) × PMD.
traded as (
    select
        unit,
        date as delivery_date,
        start_utc,
        minutes,
        energy_mwh
    from {{ source('inputs', 'schedules') }}
    where programme = 'PHFC' and unit in (select totals.unit from totals)
    union all
    select
        unit,
        delivery_date,
        start_utc,
        minutes,
        -energy_mwh as energy_mwh
    from {{ ref('redispatch_periods') }}
    where method = 'complex' and process = 'phase_1'
),

traded_quarters as (
    select
        unit,
        delivery_date,
        start_utc,
        sum(energy_mwh) as energy_mwh
    from ({{ by_quarter('traded', ['unit', 'delivery_date']) }})
    group by all
),

incomes as (
    select
        traded_quarters.unit,
        traded_quarters.delivery_date,
        sum(traded_quarters.energy_mwh * prices.pmd_eur_mwh) as income_eur,
        bool_or(prices.pmd_eur_mwh is null) as lacks_price
    from traded_quarters
    inner join {{ ref('quarter_prices') }} as prices on traded_quarters.start_utc = prices.start_utc
    where traded_quarters.energy_mwh != 0
    group by all
),

costs as (
    select
        totals.*,
        days.coupled_hour_eur,
        days.energy_eur_mwh,
        days.offer_evidence,
        days.base_programme,
        coalesce(start_costs.starts_found, 'none') as starts_found,
        coalesce(start_costs.starts_a_eur, 0) as starts_a_eur,
        coalesce(start_costs.starts_b_eur, 0) as starts_b_eur,
        coalesce(incomes.income_eur, 0) as market_income_eur,
        totals.process = 'phase_1' and final.programme is not null as is_lower_of_two,
        is_lower_of_two and coalesce(incomes.lacks_price, false) as lacks_price,
        coalesce(start_costs.starts_a_eur, 0) + totals.redispatched_hours * days.coupled_hour_eur
        + totals.day_energy_mwh * days.energy_eur_mwh as cost_a_eur,
        greatest(
            0,
            coalesce(start_costs.starts_b_eur, 0) + totals.phfc_hours * days.coupled_hour_eur
            + totals.day_phfc_mwh * days.energy_eur_mwh - greatest(0, market_income_eur)
        ) as cost_b_eur
    from totals
    inner join {{ ref('complex_days') }} as days
        on totals.unit = days.unit and totals.delivery_date = days.delivery_date and totals.process = days.process
    left join start_costs
        on
            totals.unit = start_costs.unit and totals.delivery_date = start_costs.delivery_date
            and totals.process = start_costs.process
    left join incomes on totals.unit = incomes.unit and totals.delivery_date = incomes.delivery_date
    left join {{ ref('programme_days') }} as final
        on totals.delivery_date = final.delivery_date and final.programme = 'PHFC'
    where days.edition != '2024'
),

chosen as (
    select
        *,
        is_lower_of_two and cost_b_eur < cost_a_eur as is_b_lower,
        case when lacks_price then null when is_b_lower then cost_b_eur else cost_a_eur end as cost_eur,
        day_start_utc - interval 5 hour as looked_from_utc
    from costs
)

select
    unit,
    delivery_date,
    process,
    case when is_b_lower then 'complex_b' when is_lower_of_two then 'complex_a' else 'complex' end as branch,
    {{ divide_round('cost_eur', 'day_energy_mwh') }} as price,
    {{ terms(
        'cost_a_eur', 'starts_a_eur', 'redispatched_hours', 'coupled_hour_eur', 'day_energy_mwh', 'energy_eur_mwh',
        'starts_found'
    ) }}
    || if(
        is_lower_of_two,
        {{ terms('cost_b_eur', 'starts_b_eur', 'phfc_hours', 'day_phfc_mwh', 'market_income_eur') }},
        []
    ) as terms,
    [
        offer_evidence,
        {{ span_evidence("the day''s redispatches", 'redispatches', 'day_start_utc', 'day_end_utc', 'unit') }},
        {{ span_evidence('PHFC', 'schedules', 'looked_from_utc', 'day_end_utc', 'unit') }},
        {{ measure_evidence('looked_from_utc', 'day_end_utc', 'unit') }}
    ] || if(process = 'phase_1', [
        {{ span_evidence('PDBF', 'schedules', 'day_start_utc', 'day_end_utc', 'unit') }},
        {{ span_evidence('PMD', 'prices', 'day_start_utc', 'day_end_utc') }}
    ], []) as evidence
from chosen
