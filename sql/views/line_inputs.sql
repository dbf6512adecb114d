-- One row per ledger line of each month's latest run and input row behind it, as `cuadre explain` lists them.
-- Filter on `line_id` or on `month`, because a large month has many millions of these rows.
-- role: What the row is to the line, such as `PHFC` or `offer`.
-- input_table: The input table that the row was read into.
-- unit: The row's unit, if it has one.
-- start_utc: The start of the row's period in UTC, if it has one.
-- energy_mwh: The row's energy, if it has one.
-- power_mw: The row's power, if it has one.
-- price: The row's price, if it has one.

-- Written by `python -m tools.generate`.
with selectors as not materialized (
    select
        run_id, month, line_id, direction, delivery_date, start_utc,
        substr(rule_id, strpos(rule_id, '.') + 1) as rule,
        generate_subscripts(evidence, 1) as place,
        unnest(evidence, recursive := true)
    from stored.ledger
    where is_latest_run(run_id)
),

groups as (
    select
        run_id, valid_from, valid_to,
        'brp:' || coalesce(brp, participant) as brp_code,
        unnest([zone, zone, brp_code, brp_code]) as group_code,
        unnest([unit, zone, unit, zone]) as member
    from stored_inputs.units
),

members as not materialized (
    select * from selectors where zone is null
    union all
    select * replace (zone as unit) from selectors where zone is not null
    union all
    select s.* replace (groups.member as unit)
    from selectors as s
    inner join groups on s.run_id = groups.run_id and s.zone = groups.group_code
    where groups.member is not null and s.delivery_date between coalesce(groups.valid_from, date '0001-01-01') and coalesce(groups.valid_to, date '9999-12-31')
),

-- Hours, units and row numbers are matched on equal values, so that a whole month can be read.
wanted as not materialized (
    select
        members.*,
        runs.scope,
        unnest(case
            when source_row is null and input_table in ('balancing_prices', 'constraint_offers', 'demand_balance', 'export_losses', 'limits', 'loss_coefficients', 'meters', 'operator_meters', 'other_energy', 'prices', 'redispatch_prices', 'redispatches', 'reserve_assignments', 'reserve_prices', 'schedules', 'secondary_capacity', 'secondary_shortfalls', 'shared_costs', 'srad_capacity', 'system_balance', 'telemetry_quarters', 'tertiary_activations', 'tertiary_offers', 'tertiary_prices')
                then range(date_trunc('hour', from_utc), to_utc, interval 1 hour)
            else [null]
        end) as hour_utc
    from members
    inner join stored.runs as runs on members.run_id = runs.run_id
),

input_rows as not materialized (
    select 'balancing_prices' as row_input_table, run_id as row_run_id, product as row_product, minutes as
        row_minutes, direction as row_direction, start_utc as row_start_utc, source_file as row_source_file,
        source_row as row_source_row, price as row_shown_price from stored_inputs.balancing_prices
    union all by name
    select 'complex_offers' as row_input_table, run_id as row_run_id, unit as row_unit, date as row_date,
        source_file as row_source_file, source_row as row_source_row, energy_eur_mwh as row_shown_price
        from stored_inputs.complex_offers
    union all by name
    select 'constraint_offers' as row_input_table, run_id as row_run_id, unit as row_unit, direction as
        row_direction, minutes as row_minutes, start_utc as row_start_utc, source_file as row_source_file,
        source_row as row_source_row, energy_mwh as row_shown_energy_mwh, price_eur_mwh as row_shown_price
        from stored_inputs.constraint_offers
    union all by name
    select 'demand_balance' as row_input_table, run_id as row_run_id, minutes as row_minutes, start_utc as
        row_start_utc, source_file as row_source_file, source_row as row_source_row, balance_mwh as
        row_shown_energy_mwh from stored_inputs.demand_balance
    union all by name
    select 'export_losses' as row_input_table, run_id as row_run_id, unit as row_unit, minutes as
        row_minutes, start_utc as row_start_utc, source_file as row_source_file, source_row as
        row_source_row, export_losses_mwh as row_shown_energy_mwh from stored_inputs.export_losses
    union all by name
    select 'limits' as row_input_table, run_id as row_run_id, unit as row_unit, minutes as row_minutes,
        start_utc as row_start_utc, source_file as row_source_file, source_row as row_source_row, min_mw
        as row_shown_power_mw from stored_inputs.limits
    union all by name
    select 'loss_coefficients' as row_input_table, run_id as row_run_id, minutes as row_minutes, start_utc
        as row_start_utc, source_file as row_source_file, source_row as row_source_row from
        stored_inputs.loss_coefficients
    union all by name
    select 'meters' as row_input_table, run_id as row_run_id, unit as row_unit, minutes as row_minutes,
        start_utc as row_start_utc, source_file as row_source_file, source_row as row_source_row,
        energy_mwh as row_shown_energy_mwh from stored_inputs.meters
    union all by name
    select 'operator_meters' as row_input_table, run_id as row_run_id, unit as row_unit, minutes as
        row_minutes, start_utc as row_start_utc, source_file as row_source_file, source_row as
        row_source_row, settled_mwh as row_shown_energy_mwh from stored_inputs.operator_meters
    union all by name
    select 'other_energy' as row_input_table, run_id as row_run_id, unit as row_unit, minutes as
        row_minutes, start_utc as row_start_utc, source_file as row_source_file, source_row as
        row_source_row, energy_mwh as row_shown_energy_mwh, price_eur_mwh as row_shown_price from
        stored_inputs.other_energy
    union all by name
    select 'prices' as row_input_table, run_id as row_run_id, market as row_market, minutes as row_minutes,
        start_utc as row_start_utc, source_file as row_source_file, source_row as row_source_row,
        price_eur_mwh as row_shown_price from stored_inputs.prices
    union all by name
    select 'redispatch_prices' as row_input_table, run_id as row_run_id, unit as row_unit, direction as
        row_direction, minutes as row_minutes, start_utc as row_start_utc, source_file as row_source_file,
        source_row as row_source_row, price_eur_mwh as row_shown_price from
        stored_inputs.redispatch_prices
    union all by name
    select 'redispatches' as row_input_table, run_id as row_run_id, unit as row_unit, minutes as
        row_minutes, start_utc as row_start_utc, source_file as row_source_file, source_row as
        row_source_row, energy_mwh as row_shown_energy_mwh, price_eur_mwh as row_shown_price from
        stored_inputs.redispatches
    union all by name
    select 'reserve_assignments' as row_input_table, run_id as row_run_id, unit as row_unit, assigned_mw
        as row_assigned_mw, mer as row_mer, minutes as row_minutes, start_utc as row_start_utc, source_file
        as row_source_file, source_row as row_source_row, assigned_mw as row_shown_power_mw, price_eur_mw
        as row_shown_price from stored_inputs.reserve_assignments
    union all by name
    select 'reserve_prices' as row_input_table, run_id as row_run_id, minutes as row_minutes, start_utc as
        row_start_utc, source_file as row_source_file, source_row as row_source_row, price_eur_mw as
        row_shown_price from stored_inputs.reserve_prices
    union all by name
    select 'schedules' as row_input_table, run_id as row_run_id, programme as row_programme, unit as
        row_unit, minutes as row_minutes, start_utc as row_start_utc, source_file as row_source_file,
        source_row as row_source_row, energy_mwh as row_shown_energy_mwh from stored_inputs.schedules
    union all by name
    select 'secondary_capacity' as row_input_table, run_id as row_run_id, unit as row_unit, direction as
        row_direction, minutes as row_minutes, start_utc as row_start_utc, source_file as row_source_file,
        source_row as row_source_row, assigned_mw as row_shown_power_mw from
        stored_inputs.secondary_capacity
    union all by name
    select 'secondary_shortfalls' as row_input_table, run_id as row_run_id, unit as row_unit, direction as
        row_direction, minutes as row_minutes, start_utc as row_start_utc, source_file as row_source_file,
        source_row as row_source_row, energy_mwh as row_shown_energy_mwh, price_eur_mwh as row_shown_price
        from stored_inputs.secondary_shortfalls
    union all by name
    select 'shared_costs' as row_input_table, run_id as row_run_id, minutes as row_minutes, start_utc as
        row_start_utc, source_file as row_source_file, source_row as row_source_row, price_eur_mwh as
        row_shown_price from stored_inputs.shared_costs
    union all by name
    select 'srad_capacity' as row_input_table, run_id as row_run_id, unit as row_unit, minutes as
        row_minutes, start_utc as row_start_utc, source_file as row_source_file, source_row as
        row_source_row, assigned_mw as row_shown_power_mw, price_eur_mw as row_shown_price from
        stored_inputs.srad_capacity
    union all by name
    select 'system_balance' as row_input_table, run_id as row_run_id, minutes as row_minutes, start_utc as
        row_start_utc, source_file as row_source_file, source_row as row_source_row from
        stored_inputs.system_balance
    union all by name
    select 'telemetry_quarters' as row_input_table, run_id as row_run_id, unit as row_unit, start_utc as
        row_start_utc, source_file as row_source_file, source_row as row_source_row, energy_mwh as
        row_shown_energy_mwh, min_mw as row_shown_power_mw from stored_inputs.telemetry_quarters
    union all by name
    select 'tertiary_activations' as row_input_table, run_id as row_run_id, unit as row_unit, kind as
        row_kind, direction as row_direction, power_mw as row_power_mw, energy_mwh as row_energy_mwh,
        quarter as row_quarter, minutes as row_minutes, start_utc as row_start_utc, source_file as
        row_source_file, source_row as row_source_row, energy_mwh as row_shown_energy_mwh, power_mw as
        row_shown_power_mw, price_eur_mwh as row_shown_price from stored_inputs.tertiary_activations
    union all by name
    select 'tertiary_offers' as row_input_table, run_id as row_run_id, unit as row_unit, direction as
        row_direction, minutes as row_minutes, start_utc as row_start_utc, source_file as row_source_file,
        source_row as row_source_row, min_mw as row_shown_power_mw, price_eur_mwh as row_shown_price from
        stored_inputs.tertiary_offers
    union all by name
    select 'tertiary_prices' as row_input_table, run_id as row_run_id, kind as row_kind, direction as
        row_direction, minutes as row_minutes, start_utc as row_start_utc, source_file as row_source_file,
        source_row as row_source_row, price_eur_mwh as row_shown_price from
        stored_inputs.tertiary_prices
    union all by name
    select 'unavailability' as row_input_table, run_id as row_run_id, unit as row_unit, from_time as
        row_from_time, to_time as row_to_time, source_file as row_source_file, source_row as row_source_row,
        available_mw as row_shown_power_mw from stored_inputs.unavailability
    union all by name
    select 'units' as row_input_table, run_id as row_run_id, unit as row_unit, valid_from as row_valid_from,
        valid_to as row_valid_to, source_file as row_source_file, source_row as row_source_row, min_mw as
        row_shown_power_mw from stored_inputs.units
),

found as (
    select * from wanted as s join input_rows on s.run_id = row_run_id and s.input_table =
        row_input_table and s.source_row = row_source_row and s.source_file = row_source_file
    union all
    select * from wanted as s join input_rows on s.run_id = row_run_id and s.input_table =
        row_input_table and s.unit = row_unit and s.source_row is null and s.hour_utc is not distinct
        from date_trunc('hour', row_start_utc)
    union all
    select * from wanted as s join input_rows on s.run_id = row_run_id and s.input_table =
        row_input_table and s.unit is null and s.source_row is null and s.hour_utc is not distinct
        from date_trunc('hour', row_start_utc)
)

select
    s.run_id, s.month, s.line_id, s.role, s.input_table,
    row_source_file as source_file, row_source_row as source_row, row_unit as unit, row_start_utc as start_utc,
    row_shown_energy_mwh as energy_mwh, row_shown_power_mw as power_mw, row_shown_price as price
from found as s
where
    (s.source_file is null or row_source_file = s.source_file)
    and case s.input_table
        when 'balancing_prices' then ( s.source_row is not null or s.rule not like 'imbalance.%' or
            (row_product in ('imbalance', 'avoided_activation') and coalesce(row_direction =
            s.direction, true)) ) and (s.role not in ('offer', 'previous month',
            'sets the marginal', 'tertiary price') or row_direction = s.direction) and (s.from_utc is
            null or (row_start_utc < s.to_utc and row_start_utc + to_minutes(row_minutes) > s.from_utc))
        when 'complex_offers' then (s.from_utc is null or (row_date = s.delivery_date))
        when 'constraint_offers' then (s.role not in ('offer', 'previous month',
            'sets the marginal', 'tertiary price') or row_direction = s.direction) and (s.from_utc is
            null or (row_start_utc < s.to_utc and row_start_utc + to_minutes(row_minutes) > s.from_utc))
        when 'demand_balance' then (s.from_utc is null or (row_start_utc < s.to_utc and row_start_utc +
            to_minutes(row_minutes) > s.from_utc))
        when 'export_losses' then (s.from_utc is null or (row_start_utc < s.to_utc and row_start_utc +
            to_minutes(row_minutes) > s.from_utc))
        when 'limits' then (s.from_utc is null or (row_start_utc < s.to_utc and row_start_utc +
            to_minutes(row_minutes) > s.from_utc))
        when 'loss_coefficients' then (s.from_utc is null or (row_start_utc < s.to_utc and row_start_utc
            + to_minutes(row_minutes) > s.from_utc))
        when 'meters' then (s.from_utc is null or (row_start_utc < s.to_utc and row_start_utc +
            to_minutes(row_minutes) > s.from_utc))
        when 'operator_meters' then (s.from_utc is null or (row_start_utc < s.to_utc and row_start_utc +
            to_minutes(row_minutes) > s.from_utc))
        when 'other_energy' then (s.from_utc is null or (row_start_utc < s.to_utc and row_start_utc +
            to_minutes(row_minutes) > s.from_utc))
        when 'prices' then (s.role not in ('PMD', 'PMED') or row_market = 'day_ahead') and (s.from_utc
            is null or (row_start_utc < s.to_utc and row_start_utc + to_minutes(row_minutes) >
            s.from_utc))
        when 'redispatch_prices' then (s.role not in ('offer', 'previous month',
            'sets the marginal', 'tertiary price') or row_direction = s.direction) and (s.from_utc is
            null or (row_start_utc < s.to_utc and row_start_utc + to_minutes(row_minutes) > s.from_utc))
        when 'redispatches' then (s.from_utc is null or (row_start_utc < s.to_utc and row_start_utc +
            to_minutes(row_minutes) > s.from_utc))
        when 'reserve_assignments' then case when s.scope = 'portfolio' then (s.role not in
            ('sets the marginal', 'previous month') or (false)) else (s.role not in
            ('sets the marginal', 'previous month') or (row_mer is not true and row_assigned_mw > 0))
            end and (s.from_utc is null or (row_start_utc < s.to_utc and row_start_utc +
            to_minutes(row_minutes) > s.from_utc))
        when 'reserve_prices' then (s.from_utc is null or (row_start_utc < s.to_utc and row_start_utc +
            to_minutes(row_minutes) > s.from_utc))
        when 'schedules' then row_programme = s.role and (s.from_utc is null or (row_start_utc <
            s.to_utc and row_start_utc + to_minutes(row_minutes) > s.from_utc))
        when 'secondary_capacity' then (s.role not in ('offer', 'previous month',
            'sets the marginal', 'tertiary price') or row_direction = s.direction) and (s.from_utc is
            null or (row_start_utc < s.to_utc and row_start_utc + to_minutes(row_minutes) > s.from_utc))
        when 'secondary_shortfalls' then (s.role not in ('offer', 'previous month',
            'sets the marginal', 'tertiary price') or row_direction = s.direction) and (s.from_utc is
            null or (row_start_utc < s.to_utc and row_start_utc + to_minutes(row_minutes) > s.from_utc))
        when 'shared_costs' then (s.from_utc is null or (row_start_utc < s.to_utc and row_start_utc +
            to_minutes(row_minutes) > s.from_utc))
        when 'srad_capacity' then (s.from_utc is null or (row_start_utc < s.to_utc and row_start_utc +
            to_minutes(row_minutes) > s.from_utc))
        when 'system_balance' then (s.from_utc is null or (row_start_utc < s.to_utc and row_start_utc +
            to_minutes(row_minutes) > s.from_utc))
        when 'telemetry_quarters' then (s.from_utc is null or (row_start_utc < s.to_utc and
            row_start_utc + interval 15 minute > s.from_utc))
        when 'tertiary_activations' then case when s.scope = 'portfolio' then (s.role not in
            ('sets the marginal', 'previous month') or (false)) and (s.role not in ('offer',
            'previous month', 'sets the marginal', 'tertiary price') or row_direction = s.direction)
            else (s.role not in ('sets the marginal', 'previous month') or ( row_kind != 'mer' and
            row_quarter is distinct from 'q1' and coalesce(row_power_mw, row_energy_mwh) != 0 and case
            s.rule when 'tertiary.scheduled' then row_kind = 'scheduled' when 'tertiary.direct_q1'
            then (row_kind = 'direct') = (row_start_utc < s.start_utc) else true end )) and (s.role not
            in ('offer', 'previous month', 'sets the marginal', 'tertiary price') or row_direction =
            s.direction) end and (s.from_utc is null or (row_start_utc < s.to_utc and row_start_utc +
            to_minutes(row_minutes) > s.from_utc))
        when 'tertiary_offers' then (s.role not in ('offer', 'previous month', 'sets the marginal',
            'tertiary price') or row_direction = s.direction) and (s.from_utc is null or (row_start_utc
            < s.to_utc and row_start_utc + to_minutes(row_minutes) > s.from_utc))
        when 'tertiary_prices' then ( case when s.rule in ('tertiary.scheduled',
            'tertiary.scheduled_published') then row_kind = 'scheduled' when s.rule =
            'tertiary.direct_q0_published' then row_kind = 'direct_q0' when s.rule =
            'tertiary.direct_q1_published' then row_kind = 'direct_q1' when s.rule = 'tertiary.direct'
            then row_kind != 'scheduled' when s.rule = 'tertiary.shortfall_up' then true else row_kind
            != 'direct_q1' end ) and (s.role not in ('offer', 'previous month', 'sets the marginal',
            'tertiary price') or row_direction = s.direction) and (s.from_utc is null or (row_start_utc
            < s.to_utc and row_start_utc + to_minutes(row_minutes) > s.from_utc))
        when 'unavailability' then (s.from_utc is null or (row_from_time < s.to_utc and row_to_time >
            s.from_utc))
        when 'units' then (s.from_utc is null or ( s.delivery_date between coalesce(row_valid_from,
            date '0001-01-01') and coalesce(row_valid_to, date '9999-12-31') ))
        else true
    end
qualify row_number() over (
    partition by s.run_id, s.month, s.line_id, s.input_table, row_source_file, row_source_row, row_start_utc
    order by s.place
) = 1
