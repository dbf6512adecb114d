-- Pairs ledger lines with statement rows by component, unit and period, and classes what differs. A pair is an item.

-- Narrowing the comparison must not hide a witness or a pattern, so it leaves out only what the statement lacks.
-- An hour is compared whole as soon as either side has an hourly row in it, and so is a day or a month of which the
-- statement gives the total.
create or replace table entries as
with sides as (
    select
        'ledger' as side,
        component,
        own_component,
        unit,
        delivery_date,
        period,
        minutes,
        start_utc,
        quantity,
        price,
        amount_eur,
        line_id,
        rule_id,
        code,
        direction,
        price_source,
        price_source = 'offer' as is_offered,
        nullif(assumptions, []) as assumptions
    from ledger
    where
        is_covered and (
            is_selected
            or (
                delivery_date in (select delivery_date from stated_days)
                and component in (select component from statement)
            )
        )
    union all by name
    select
        'statement' as side,
        component,
        unit,
        date as delivery_date,
        period,
        minutes,
        start_utc,
        quantity,
        price,
        amount_eur,
        segment,
        is_from_operator,
        source_file,
        source_row
    from statement
    where component not in ('not_settled', 'unknown')
),

hours as (
    select distinct component, unit, start_utc as hour_utc from sides
    where minutes = 60
),

spans as (
    select
        component,
        unit,
        delivery_date as first_date,
        start_utc,
        minutes,
        unnest(days_of(delivery_date, minutes)) as held_date
    from sides
    where minutes > 60
),

longest as (
    select * from spans
    qualify row_number() over (partition by component, unit, held_date order by minutes desc) = 1
)

select
    sides.*,
    coalesce(longest.first_date, sides.delivery_date) as slot_date,
    coalesce(longest.start_utc, hours.hour_utc, sides.start_utc) as slot_utc,
    coalesce(longest.minutes, if(hours.hour_utc is null, sides.minutes, 60)) as slot_minutes,
    case
        when slot_minutes > 60 then 1
        when slot_minutes = sides.minutes then sides.period
        else (sides.period + 3) // 4
    end as slot_period
from sides
left join hours
    on sides.component = hours.component and sides.unit = hours.unit and hour_of(sides.start_utc) = hours.hour_utc
left join longest
    on sides.component = longest.component and sides.unit = longest.unit and sides.delivery_date = longest.held_date;

-- A mean price is shown and compared, never multiplied out.
create or replace view totals as
with absent_energy as (
    select coalesce(list(text), []) as texts from run_assumptions
    where starts_with(assumption_id, 'absent_')
)

select
    side,
    component,
    unit,
    slot_date as delivery_date,
    slot_period,
    slot_minutes,
    slot_utc,
    count(*) as entries,
    whole_sum(amount_eur) as total_eur,
    whole_sum(quantity) as total_quantity,
    count(distinct price) > 1 as is_mean,
    if(count(price) < count(*), null, if(is_mean, divided(total_eur, total_quantity), any_value(price))) as slot_price,
    coalesce(sum(abs(quantity)) filter (where price is not null), 0) as priced_quantity,
    coalesce(max(abs(price)), 0) as highest_price,
    bool_or(is_offered) as is_offered,
    count(assumptions) > 0 as is_assumed,
    bool_and(list_has_all(absent_energy.texts, assumptions)) as assumes_only_absent_energy,
    arg_min(source_file, start_utc) as source_file,
    arg_min(source_row, start_utc) as source_row
from entries
cross join absent_energy
group by side, component, unit, slot_date, slot_period, slot_minutes, slot_utc;

create or replace table pairs as
with classed as (
    select
        component,
        unit,
        delivery_date,
        slot_period as period,
        slot_minutes as minutes,
        slot_utc as start_utc,
        ours.side is not null as has_lines,
        ours.total_eur as ledger_eur,
        theirs.total_eur as statement_eur,
        ours.total_quantity as ledger_quantity,
        theirs.total_quantity as statement_quantity,
        ours.slot_price as ledger_price,
        theirs.slot_price as statement_price,
        theirs.source_file,
        theirs.source_row,
        ours.is_offered,
        if(has_lines, ledger_eur, 0) - coalesce(statement_eur, 0) as difference_eur,
        if(has_lines, ledger_quantity, 0) - if(theirs.side is null, 0, statement_quantity) as difference_quantity,
        abs(ledger_quantity - statement_quantity) as quantity_apart,
        abs(ledger_price - statement_price) as price_apart,
        options.tolerance_quantity * ours.entries as quantity_allowed,
        quantity_apart <= quantity_allowed as quantities_agree,
        -- A cent a line, and the worth of what the two sides may have rounded differently. Over the lines of a day
        -- or a month, that worth would pass a real error off as rounding.
        0.01 * greatest(ours.entries, theirs.entries) + if(
            slot_minutes > 60,
            0,
            coalesce(price_apart + if(ours.is_mean or theirs.is_mean, 0.005, 0), options.tolerance_price)
            * ours.priced_quantity
            + coalesce(quantity_apart, quantity_allowed) * ours.highest_price
        ) as rounding_eur,
        case
            when difference_eur is null then 'gap'
            when abs(difference_eur) <= options.tolerance_eur then null
            when theirs.side is null then 'missing'
            when not has_lines then 'extra'
            when not quantities_agree then 'quantity'
            when price_apart > options.tolerance_price then 'price'
            when abs(difference_eur) <= rounding_eur then 'rounding'
            when quantities_agree and price_apart is null then 'price'
            when quantity_apart is null and price_apart is not null then 'quantity'
            else 'amount'
        end as class,
        -- A statement with the same quantity shows that there was none of the energy that the inputs lack.
        ours.is_assumed
        and not (ours.assumes_only_absent_energy and coalesce(quantities_agree, difference_eur = 0)) as is_assumed
    from (select * from totals where side = 'ledger') as ours
    full join (select * from totals where side = 'statement') as theirs
        using (component, unit, delivery_date, slot_period, slot_minutes, slot_utc)
    cross join options
)

select * exclude (quantity_apart, price_apart, quantity_allowed, rounding_eur) from classed;
