-- One row per line that differs between a run and the one before it, or that is a gap in either. `cuadre diff` and the
-- query `restatements` both add up these rows. A line that one run lacks is worth nothing there, unless that run did
-- not work it out. Nor is a quantity restated by a run that has lost one of its inputs.
-- old_run_id: The run before.
-- new_run_id: The run that restates it.
-- change: `added`, `removed` or `changed`; or `unpriced` if the line is a gap in both runs.
-- old_participant: The participant in the old run.
-- new_participant: The participant in the new run.
-- old_brp: The BRP in the old run.
-- new_brp: The BRP in the new run.
-- old_quantity: The quantity in the old run.
-- new_quantity: The quantity in the new run.
-- old_price: The price in the old run.
-- new_price: The price in the new run.
-- old_eur: The amount in the old run. Null if the line is a gap there, or is absent.
-- new_eur: The amount in the new run. Null if the line is a gap there, or is absent.
-- change_eur: The new amount less the old. Null if it is unknown.
-- unknown_because: Why the change is unknown. Null if it is known.
with old_lines as (
    select run_pairs.old_run_id, run_pairs.new_run_id, ledger_history.*
    from ledger_history
    inner join run_pairs on ledger_history.run_id = run_pairs.old_run_id
),

new_lines as (
    select run_pairs.old_run_id, run_pairs.new_run_id, ledger_history.*
    from ledger_history
    inner join run_pairs on ledger_history.run_id = run_pairs.new_run_id
),

changed as materialized (
    select
        coalesce(newer.month, older.month) as month,
        coalesce(newer.old_run_id, older.old_run_id) as old_run_id,
        coalesce(newer.new_run_id, older.new_run_id) as new_run_id,
        coalesce(newer.line_id, older.line_id) as line_id,
        case
            when older.line_id is null then 'added'
            when newer.line_id is null then 'removed'
            when older.amount_eur is null and newer.amount_eur is null then 'unpriced'
            else 'changed'
        end as change,
        coalesce(newer.service, older.service) as service,
        coalesce(newer.component, older.component) as component,
        coalesce(newer.code, older.code) as code,
        coalesce(newer.unit, older.unit) as unit,
        coalesce(newer.delivery_date, older.delivery_date) as delivery_date,
        coalesce(newer.period, older.period) as period,
        coalesce(newer.minutes, older.minutes) as minutes,
        coalesce(newer.start_utc, older.start_utc) as start_utc,
        older.participant as old_participant,
        newer.participant as new_participant,
        older.brp as old_brp,
        newer.brp as new_brp,
        older.quantity as old_quantity,
        newer.quantity as new_quantity,
        older.price as old_price,
        newer.price as new_price,
        older.amount_eur as old_eur,
        newer.amount_eur as new_eur,
        older.line_id is not null and older.amount_eur is null as was_gap,
        newer.line_id is not null and newer.amount_eur is null as is_gap,
        case
            when older.line_id is null then newer.old_run_id
            when newer.line_id is null then older.new_run_id
        end as lacking_run_id,
        -- A direct activation at the end of a day delivers into the next.
        coalesce(newer.delivery_date, older.delivery_date) - case
            when coalesce(newer.rule_id, older.rule_id) like '%.direct_q1%' and coalesce(newer.period, older.period) = 1
                then 1
            else 0
        end as input_date
    from old_lines as older
    full join new_lines as newer on older.new_run_id = newer.new_run_id and older.line_id = newer.line_id
    where
        older.amount_eur is null or newer.amount_eur is null
        or older.quantity is distinct from newer.quantity or older.price is distinct from newer.price
        or older.amount_eur != newer.amount_eur
        or older.participant is distinct from newer.participant or older.brp is distinct from newer.brp
),

-- The lines that only one run has.
lone as materialized (
    select
        *,
        date_trunc('hour', start_utc) as hour_utc
    from changed
    where lacking_run_id is not null
),

-- What either run says that it could not work out. A start that lacks its check is paid all the same.
own_holes as (
    select new_run_id, component, code, unit, start_utc, minutes, 'a gap in its period' as reason
    from changed
    where was_gap or is_gap
    union all
    select
        run_pairs.new_run_id,
        checks.component,
        null as code,
        checks.unit,
        checks.start_utc,
        checks.minutes,
        'not worked out for lack of: ' || checks.missing as reason
    from stored.checks_not_made as checks
    inner join run_pairs on checks.run_id in (run_pairs.old_run_id, run_pairs.new_run_id)
    where checks.item is distinct from 'start check'
),

holes as (
    select
        * exclude (component),
        date_trunc('hour', start_utc) as hour_utc,
        unnest(case component
            when 'redispatch' then ['redispatch', 'limited_energy', 'start_up']
            when 'imbalance' then ['imbalance', 'secondary_cost', 'srad_cost']
            else [component]
        end) as component
    from own_holes
),

beside_holes as (
    select lone.*, holes.reason
    from lone
    inner join holes using (new_run_id, component, unit, hour_utc)
    where
        (lone.start_utc = holes.start_utc or 60 in (lone.minutes, holes.minutes))
        and coalesce(lone.code = holes.code, true)
),

-- An hourly line is set against all four quarter-hours, so one unknown quarter leaves all of them unknown.
in_unknown_hours as (
    select lone.new_run_id, lone.line_id, hourly.reason
    from lone
    inner join beside_holes as hourly using (new_run_id, component, unit, hour_utc)
    where hourly.minutes = 60 and lone.code is not distinct from hourly.code
),

-- The inputs without which a run cannot have the lines of a component. A share of a cost needs those of every unit.
listed_needs (components, own_inputs, others_inputs) as (
    values
    (['redispatch', 'kbo'], ['redispatches'], []),
    (['redispatch_non_delivery'], ['assigned energy'], []),
    (['start_up'], ['redispatches', 'complex_offers'], []),
    (['limited_energy'], ['redispatches', 'complex_offers', 'limits', 'schedules'], []),
    (['tertiary_scheduled', 'tertiary_direct', 'tertiary_mer'], ['tertiary_activations'], []),
    (['tertiary_non_delivery'], ['assigned energy'], []),
    (['reserve', 'reserve_non_delivery'], ['reserve_assignments'], []),
    (['constraint_cost'], ['measures'], ['system scope', 'redispatches']),
    (['tertiary_income'], ['measures'], ['system scope', 'tertiary_activations']),
    (['reserve_cost'], ['measures', 'schedules'], ['system scope', 'reserve_assignments']),
    (['rr'], ['rr energy'], []),
    (['secondary_energy'], ['secondary energy'], []),
    (['secondary_capacity'], ['secondary_capacity'], []),
    (['secondary_offer_shortfall'], ['offered_mw'], []),
    (['secondary_backup_shortfall'], ['backup_mw'], []),
    (['secondary_non_delivery'], ['secondary_shortfalls'], []),
    (['srad_energy', 'srad_non_delivery'], ['srad energy'], []),
    (['srad_capacity', 'srad_unavailable'], ['srad_capacity'], []),
    (['imbalance'], ['measures', 'schedules', 'assigned energy'], []),
    (['secondary_cost'], ['measures', 'schedules', 'assigned energy'], ['secondary cost', 'system scope']),
    (['srad_cost'], ['measures', 'schedules', 'assigned energy'], ['srad cost', 'system scope']),
    (['adjustment_cost'], ['measures', 'schedules'], ['adjustment cost', 'system scope'])
),

needs as (
    select
        listed.component,
        listed.others_inputs,
        unnest(listed.own_inputs || ['units'] || listed.others_inputs) as need
    from (select *, unnest(components) as component from listed_needs) as listed
),

left_out as materialized (
    select
        *,
        unnest(case
            when input in ('redispatches', 'tertiary_activations') or input like '% energy'
                then [input, 'assigned energy']
            else [input]
        end) as need
    from inputs_left_out
),

-- A unit's input bears on its own lines, and on those of its zone and its BRP.
lacking as (
    select distinct
        left_out.run_id,
        left_out.other_run_id,
        left_out.input,
        left_out.need,
        left_out.delivery_date,
        unnest([left_out.unit, units.zone, coalesce(units.brp, units.participant)]) as unit
    from left_out
    left join stored_inputs.units as units on left_out.other_run_id = units.run_id and left_out.unit = units.unit
),

lacked_by_lines as (
    select
        needs.component,
        lacking.*
    from lacking
    inner join needs on lacking.need = needs.need
    where lacking.unit is not null and not list_contains(needs.others_inputs, needs.need)
    union all by name
    select distinct needs.component, left_out.* exclude (month, unit)
    from left_out
    inner join needs on left_out.need = needs.need
    where list_contains(needs.others_inputs, needs.need)
),

sides as (
    select
        *,
        case when change = 'added' then new_run_id else old_run_id end as holding_run_id,
        case when change = 'added' then 'the old run' else 'the new run' end as lacking_run
    from lone
),

-- A run that takes a lost input for zero gets other quantities. One that gains an input corrects the run before it.
exposed as (
    select * from sides
    union all by name
    select
        * replace (new_run_id as lacking_run_id),
        old_run_id as holding_run_id,
        'the new run' as lacking_run
    from changed
    where change != 'removed' and old_quantity is distinct from new_quantity
),

reasons as (
    select new_run_id, line_id, reason from beside_holes
    union all
    select new_run_id, line_id, reason from in_unknown_hours
    union all
    select sides.new_run_id, sides.line_id, sides.lacking_run || ' lacks: ' || lacked.input as reason
    from exposed as sides
    inner join lacked_by_lines as lacked
        on
            sides.lacking_run_id = lacked.run_id and sides.holding_run_id = lacked.other_run_id
            and sides.component = lacked.component and sides.unit = lacked.unit
    where coalesce(sides.input_date = lacked.delivery_date, true)
    union all
    select sides.new_run_id, sides.line_id, sides.lacking_run || ' lacks: ' || lacked.input as reason
    from exposed as sides
    inner join lacked_by_lines as lacked
        on
            sides.lacking_run_id = lacked.run_id and sides.holding_run_id = lacked.other_run_id
            and sides.component = lacked.component
    where lacked.unit is null and coalesce(sides.input_date = lacked.delivery_date, true)
    union all
    select sides.new_run_id, sides.line_id, sides.lacking_run || ' does not settle ' || sides.service as reason
    from sides
    inner join left_out
        on
            sides.lacking_run_id = left_out.run_id and sides.holding_run_id = left_out.other_run_id
            and left_out.input = 'the service ' || sides.service
    union all
    -- The earliest releases only counted a service's checks not made, and did not say which they were.
    select sides.new_run_id, sides.line_id, sides.lacking_run || ' left checks unmade' as reason
    from sides
    inner join
        stored.coverage as coverage
        on sides.lacking_run_id = coverage.run_id and sides.service = coverage.service
    where
        sides.component like '%non_delivery' and coverage.unchecked > 0 and coverage.note like 'missing: %'
        and coverage.run_id not in (select distinct checks.run_id from stored.checks_not_made as checks)
),

judged as (
    select
        changed.*,
        case
            when changed.was_gap and changed.is_gap then 'a gap in both runs'
            when changed.was_gap then 'a gap in the old run'
            when changed.is_gap then 'a gap in the new run'
            else first_reasons.reason
        end as unknown_because
    from changed
    left join (
        select new_run_id, line_id, min(reason) as reason from reasons
        group by all
    ) as first_reasons using (new_run_id, line_id)
)

select
    * exclude (was_gap, is_gap, lacking_run_id, input_date, unknown_because),
    -- Older clients would give this difference another type, and then refuse the view.
    case when unknown_because is null then (coalesce(new_eur, 0) - coalesce(old_eur, 0))::decimal(18, 2) end
        as change_eur,
    unknown_because
from judged
