-- One row per input, unit and day that a run lacks although the run before it, or the one after it, holds it.
-- An assignment that was merely withdrawn, such as one unit's redispatch of one day, is not listed.
-- run_id: The run that lacks the input.
-- other_run_id: The run that holds it.
-- input: The table, or the part of one; or a service, if the run does not settle it.
-- unit: The programming unit or the zone. Null for an input of the whole system.
-- delivery_date: The delivery day. Null for the whole month.
with sides as (
    select
        month,
        unnest([old_run_id, new_run_id]) as run_id,
        unnest([new_run_id, old_run_id]) as other_run_id
    from run_pairs
),

-- These have rows only when the operator assigns something, so an absent row may well mean none.
assignments as materialized (
    select distinct run_id, 'redispatches' as input, unit, date, source_file from stored_inputs.redispatches
    union all
    select distinct run_id, 'tertiary_activations' as input, unit, date, source_file
    from stored_inputs.tertiary_activations
    union all
    select distinct run_id, 'reserve_assignments' as input, unit, date, source_file
    from stored_inputs.reserve_assignments
    union all
    select distinct run_id, kind || ' energy' as input, unit, date, source_file from stored_inputs.other_energy
    union all
    select distinct run_id, 'secondary_capacity' as input, unit, date, source_file from stored_inputs.secondary_capacity
    union all
    select distinct run_id, 'secondary_shortfalls' as input, unit, date, source_file
    from stored_inputs.secondary_shortfalls
    union all
    select distinct run_id, 'srad_capacity' as input, unit, date, source_file from stored_inputs.srad_capacity
),

-- The services that can be off, and that a run settles. One may have no lines, as when every imbalance is zero.
services as (
    select distinct run_id, service from stored.ledger
    where service in ('rr', 'secondary', 'srad', 'imbalance', 'shared_costs')
    union
    select run_id, unnest(named_services) as service from stored.runs
    union
    select run_id, split_part(product, '_', 1) as service from stored_inputs.balancing_prices
    where product != 'avoided_activation'
    union
    select run_id, 'imbalance' as service from stored_inputs.system_balance
    union
    select run_id, 'shared_costs' as service from stored_inputs.shared_costs
    union
    select run_id, if_held.service
    from assignments
    inner join (
        values
        ('secondary_capacity', 'secondary'), ('secondary_shortfalls', 'secondary'),
        ('srad_capacity', 'srad'), ('srad energy', 'srad')
    ) as if_held (input, service) using (input)
    except
    select run_id, unnest(skipped_services) as service from stored.runs
),

-- Without one of these, nothing can be worked out.
records as materialized (
    select distinct run_id, 'schedules' as input, unit, date from stored_inputs.schedules
    union all
    select distinct run_id, 'measures' as input, unit, delivery_date as date from stored.reconciliation_totals
    where coalesce(meter_mwh, telemetry_mwh) is not null
    union all
    select distinct run_id, 'complex_offers' as input, unit, date from stored_inputs.complex_offers
    union all
    select distinct run_id, 'limits' as input, unit, date from stored_inputs.limits
    union all
    select distinct run_id, 'offered_mw' as input, unit, date from stored_inputs.secondary_capacity
    where offered_mw is not null
    union all
    select distinct run_id, 'backup_mw' as input, unit, date from stored_inputs.secondary_capacity
    where backup_mw is not null
    union all
    select distinct run_id, cost || ' cost' as input, null as unit, date from stored_inputs.shared_costs
    union all
    select distinct run_id, 'prices' as input, null as unit, date from stored_inputs.prices
    union all
    select distinct run_id, 'units' as input, unit, null as date from stored_inputs.units
    union all
    select run_id, 'the service ' || service as input, null as unit, null as date from services
    union all
    select run_id, 'system scope' as input, null as unit, null as date from stored.runs
    where scope = 'system'
),

missing_records as materialized (
    select sides.*, held.input, held.unit, held.date
    from sides
    inner join records as held on sides.other_run_id = held.run_id
    anti join records as own
        on
            sides.run_id = own.run_id and held.input = own.input
            and held.unit is not distinct from own.unit and held.date is not distinct from own.date
),

file_names as (
    select distinct run_id, parse_filename(source_file) as file_name from stored_inputs.sources
),

compared as (
    select
        sides.*,
        held.input,
        held.unit,
        held.date,
        held.source_file,
        (sides.run_id, held.input, held.unit, held.date) in (
            select (own.run_id, own.input, own.unit, own.date) from assignments as own
        ) as is_kept,
        (sides.run_id, held.input, held.unit) in (
            select (own.run_id, own.input, own.unit) from assignments as own
        ) as has_unit,
        (sides.run_id, held.input, held.date) in (
            select (own.run_id, own.input, own.date) from assignments as own
        ) as has_day,
        (sides.other_run_id, parse_filename(held.source_file)) in (
            select (own.run_id, own.file_name) from file_names as own
        ) and (sides.run_id, parse_filename(held.source_file)) not in (
            select (own.run_id, own.file_name) from file_names as own
        ) as lacks_file
    from sides
    inner join assignments as held on sides.other_run_id = held.run_id
),

-- The operator withdraws an assignment from one unit on one day. Rows that go in bulk were left out.
missing_assignments as (
    select month, run_id, other_run_id, input, unit, date
    from compared
    qualify
        not is_kept and (
            (lacks_file and not bool_or(is_kept) over (partition by run_id, other_run_id, input, source_file))
            or (not has_day and count(distinct unit) over (partition by run_id, other_run_id, input, date) > 1)
            or (not has_unit and count(distinct date) over (partition by run_id, other_run_id, input, unit) > 1)
        )
    union
    -- So were those that go together with the day's prices, or with all the unit's programmes and measures of the day.
    select compared.month, compared.run_id, compared.other_run_id, compared.input, compared.unit, compared.date
    from compared
    inner join missing_records as missing using (run_id, other_run_id, date)
    where
        not compared.is_kept and (
            (missing.input = 'prices' and not compared.has_day)
            or (
                missing.input in ('schedules', 'measures') and compared.unit = missing.unit
                and (compared.run_id, compared.unit, compared.date) not in (
                    select (own.run_id, own.unit, own.date) from records as own
                    where own.input in ('schedules', 'measures')
                )
            )
        )
)

select month, run_id, other_run_id, input, unit, date as delivery_date from missing_records
union all
select month, run_id, other_run_id, input, unit, date as delivery_date from missing_assignments
