-- One row per raised unit, process and day for which another candidate was cheaper, or for which that cannot be told.
-- Reading: the same energy, in the same periods, is priced on each other candidate's offer.
{{ config(tags=['findings']) }}

with named as (
    select
        *,
        {{ quarters_of('start_utc', 'minutes') }} as quarter_utc
    from {{ source('inputs', 'redispatch_candidates') }}
),

candidates as (
    select
        unit,
        coalesce(process, 'day_ahead') as process,
        date as delivery_date,
        quarter_utc,
        list(constraint_id) as constraints,
        min((source_file, source_row)) as place
    from named
    group by all
),

lines as (
    select
        columns('^(unit|start_utc|minutes)$'),
        if(len(assumptions) = 0, amount_eur, null) as firm_eur,
        if(component = 'redispatch', quantity, 0) as energy_mwh,
        if(code = 'UPOPVPV', 'day_ahead', 'real_time') as process
    from {{ ref('redispatch_ledger') }}
    where
        component in ('redispatch', 'start_up') and code in ('UPOPVPV', 'UPOTROR')
        and unit in (select candidates.unit from candidates)
),

raised as (
    select
        candidates.*,
        sum(paid.power_mw) as power_mw,
        {{ if_all_known('sum', 'paid.firm_eur * if(paid.minutes = 60, 0.25, 1)') }} as cost_eur,
        count(*) over (partition by candidates.unit, candidates.process, candidates.delivery_date) as quarters
    from ({{ quarter_powers('lines', ['unit', 'process', 'minutes', 'firm_eur']) }}) as paid
    inner join candidates using (unit, process, quarter_utc)
    group by
        candidates.unit, candidates.process, candidates.delivery_date, candidates.quarter_utc, candidates.constraints,
        candidates.place
),

offers as (
    select * from {{ source('stages', 'judged_constraint_offers') }}
    where direction = 'up' and unit in (select candidates.unit from candidates)
),

-- Real time falls back on the day-ahead offer, and a quarter-hour on its hour's.
blocks as (
    select
        candidates.unit,
        candidates.process,
        candidates.quarter_utc,
        offered.price_eur_mwh,
        offered.power_mw,
        sum(offered.power_mw) over (
            partition by candidates.unit, candidates.process, candidates.quarter_utc, offered.process, offered.minutes
            order by offered.block
        ) as offered_to_mw
    from ({{ quarter_powers('offers', ['unit', 'process', 'minutes', 'block', 'price_eur_mwh', 'status']) }}) as offered
    inner join candidates using (unit, quarter_utc)
    where offered.status = 'valid' and offered.process in ('day_ahead', candidates.process)
    qualify rank() over (
        partition by candidates.unit, candidates.process, candidates.quarter_utc
        order by offered.process = 'day_ahead', offered.minutes
    ) = 1
),

-- What a candidate ran at before, and how much of its offer it had already used.
levels as (
    select
        unit,
        quarter_utc,
        programme,
        sum(power_mw) as power_mw
    from ({{ quarter_powers(
        source('inputs', 'schedules') ~ ' semi join candidates using (unit)', ['unit', 'programme']
    ) }})
    group by all
),

used as (
    select
        unit,
        quarter_utc,
        sum(power_mw) filter (where process = 'phase_1') as day_ahead_mw,
        sum(power_mw) as real_time_mw
    from ({{ quarter_powers(ref('redispatch_rows') ~ ' semi join candidates using (unit)', ['unit', 'process']) }})
    where power_mw > 0
    group by all
),

-- A rival must serve every constraint that the raised unit does.
pairs as (
    select
        raised.* exclude (constraints),
        rivals.unit as rival,
        coalesce(if(raised.process = 'day_ahead', used.day_ahead_mw, used.real_time_mw), 0) as used_mw,
        -- A stopped unit would have to start, and to run at its minimum.
        units.kind = 'pumping' or units.min_mw = 0 or levels.power_mw >= units.min_mw as is_ready
    from raised
    inner join candidates as rivals
        on
            raised.process = rivals.process and raised.quarter_utc = rivals.quarter_utc and raised.unit != rivals.unit
            and list_has_all(rivals.constraints, raised.constraints)
    left join {{ ref('unit_days') }} as units on rivals.unit = units.unit and raised.delivery_date = units.delivery_date
    left join used on rivals.unit = used.unit and raised.quarter_utc = used.quarter_utc
    left join levels
        on
            rivals.unit = levels.unit and raised.quarter_utc = levels.quarter_utc
            and levels.programme = if(raised.process = 'day_ahead', 'PDBF', 'PHFC')
),

filled as (
    select
        pairs.*,
        blocks.price_eur_mwh,
        if(blocks.unit is null, null, greatest(
            0,
            least(blocks.offered_to_mw, pairs.used_mw + pairs.power_mw)
            - greatest(blocks.offered_to_mw - blocks.power_mw, pairs.used_mw)
        )) as taken_mw
    from pairs
    left join blocks
        on pairs.rival = blocks.unit and pairs.process = blocks.process and pairs.quarter_utc = blocks.quarter_utc
),

rival_quarters as (
    select
        filled.* exclude (price_eur_mwh, taken_mw),
        prices.quarter,
        {{ times('filled.power_mw * 0.25', 'prices.pmd_eur_mwh') }} as market_eur,
        sum(filled.taken_mw) = any_value(filled.power_mw) as is_enough,
        sum({{ times('filled.taken_mw * 0.25', 'filled.price_eur_mwh') }}) as rival_eur
    from filled
    inner join {{ ref('quarter_prices') }} as prices on filled.quarter_utc = prices.start_utc
    group by all
),

rival_days as (
    select
        unit,
        rival,
        process,
        delivery_date,
        quarters,
        min(quarter) as period,
        min(place) as place,
        sum(power_mw) * 0.25 as energy_mwh,
        {{ to_cent('sum(cost_eur)') }} as paid_eur,
        {{ to_cent('sum(rival_eur)') }} as offered_eur,
        {{ to_cent('sum(market_eur)') }} as worth_eur,
        -- In real time the cost is the distance from the day-ahead price, in either direction.
        if(
            process = 'day_ahead', paid_eur - offered_eur, abs(paid_eur - worth_eur) - abs(offered_eur - worth_eur)
        ) as saving_eur,
        case
            when count(cost_eur) < count(*) then {{ message('the inputs that its ledger lines lack or assume') }}
            when count(rival_eur) < count(*) then {{ message('a valid upward offer of {unit}', unit='rival') }}
            when not bool_and(coalesce(is_ready, false))
                then {{ message(
                    'min_mw and a programme that show {unit} running, or else the cost of its start,', unit='rival'
                ) }}
            when process = 'real_time' and count(market_eur) < count(*) then {{ message('the day-ahead price') }}
        end as lacks,
        if(process = 'day_ahead', {{ cited('upward_choice_section') }}, {{ cited('real_time_section') }}) as section
    from rival_quarters
    group by unit, rival, process, delivery_date, quarters
    having count(*) = quarters and bool_and(is_enough) is not false
),

cheapest as (
    select * from rival_days
    -- Ledger lines are rounded to the cent.
    where lacks is null and saving_eur > 0.01 * quarters
    qualify row_number() over (partition by unit, process, delivery_date order by saving_eur desc, rival asc) = 1
)

select {{ finding(
    'warning', 'redispatch_not_cheapest',
    message(
        '{unit} was raised by {mwh} MWh for {paid:,.2f} EUR. This unit offered the same energy for {offered:,.2f} EUR, '
        'which would have cost the system {saving:,.2f} EUR less.',
        unit='unit', mwh=to_kwh('energy_mwh'), paid='paid_eur', offered='offered_eur', saving='saving_eur'
    ),
    'rival', 'delivery_date', 'period', 'place[1]', 'place[2]', 'section', 'energy_mwh', 'saving_eur'
) }}
from cheapest
union all
select {{ finding(
    'info', 'redispatch_choice_not_checked',
    plural(
        'Whether the unit was the cheapest to raise was not checked against {count:,} candidate. '
        'Only {input} would tell.',
        'Whether the unit was the cheapest to raise was not checked against {count:,} candidates. '
        'Only {input} would tell.',
        count='count(*)', input='min(lacks)'
    ),
    'unit', 'delivery_date', 'min(period)', 'min(place)[1]', 'min(place)[2]', 'section'
) }}
from rival_days
where lacks is not null
group by unit, delivery_date, section
union all
select {{ finding(
    'info', 'redispatch_choice_not_checked',
    message(
        "The choice among this day's candidates was not checked, since none of them is raised on its offer. "
        'Only the redispatches of the unit that was taken would tell.'
    ),
    delivery_date='delivery_date', source_file='min(place)[1]', source_row='min(place)[2]',
    reference=cited('upward_choice_section')
) }}
from candidates
anti join raised using (delivery_date)
group by delivery_date
