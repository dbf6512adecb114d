-- One row per item that a single record of the party explains whole: a meter beside the operator's own, or an
-- assignment that the statement leaves out. The record is named by its `kind`, component and unit.

create or replace table meters_apart as
with own_meters as (
    select meters.*
    from run_meters as meters
    semi join operator_meters on meters.unit = operator_meters.unit
    anti join given_sources as files on meters.source_file = files.source_file and files.format like 'REE %'
),

compared_meters as (
    select
        theirs.unit,
        theirs.date as delivery_date,
        theirs.start_utc,
        theirs.minutes,
        theirs.settled_mwh as operator_mwh,
        sum(measures.energy_mwh) as own_mwh
    from operator_meters as theirs
    inner join run_measures as measures
        on
            theirs.unit = measures.unit and hour_of(theirs.start_utc) = hour_of(measures.start_utc)
            and (theirs.start_utc = measures.start_utc or theirs.minutes = 60)
    where measures.source = 'meter' or (measures.source = 'hourly_meter' and theirs.minutes = 60)
    group by all
    having count(*) * 15 = theirs.minutes and own_mwh != operator_mwh
)

select
    compared_meters.*,
    first(struct_pack(own_meters.source_file, own_meters.source_row) order by own_meters.source_row) as place
from compared_meters
inner join own_meters on compared_meters.unit = own_meters.unit and compared_meters.start_utc = own_meters.start_utc
group by all;

create or replace table explanations as
with records as (
    select
        struct_pack(kind := 'meter', component := cast(null as varchar), unit := unit) as subject,
        unit,
        delivery_date,
        start_utc,
        minutes,
        own_mwh - operator_mwh as imbalance_mwh,
        own_mwh,
        operator_mwh,
        place
    from meters_apart
    union all by name
    -- Energy that the operator did not count as assigned shows in its figures as an imbalance.
    select
        struct_pack(kind := items.class, component := items.component, unit := items.unit) as subject,
        items.unit,
        items.delivery_date,
        items.start_utc,
        items.minutes,
        -items.difference_quantity as imbalance_mwh
    from items
    semi join assignments
        on
            items.component = assignments.component and items.unit = assignments.unit
            and items.start_utc = assignments.start_utc and assignments.is_covered
    where
        items.class in ('missing', 'quantity')
        and not regexp_matches(items.component, '^(kbo|limited_energy|start_up|reserve|.*_capacity)$')
),

measured as (
    select * from items
    where
        reason is null and difference_quantity != 0 and minutes <= 60
        and component in ('imbalance', 'redispatch_non_delivery', 'tertiary_non_delivery', 'srad_non_delivery')
),

-- A record bears on its unit, its zone and its BRP.
bearing as (
    select records.*, unnest(list_distinct([owners.unit, owners.zone, owners.brp])) as measured_unit
    from records
    inner join owners on records.unit = owners.unit and records.delivery_date = owners.delivery_date
),

sums as (
    select
        measured.component,
        measured.unit,
        measured.start_utc,
        measured.hour_utc,
        measured.difference_quantity,
        measured.ledger_quantity,
        measured.statement_quantity,
        records.subject,
        sum(records.imbalance_mwh * if(records.minutes > measured.minutes, 0.25, 1)) as explained_mwh,
        sum(records.own_mwh) as own_mwh,
        sum(records.operator_mwh) as operator_mwh,
        first(records.place order by records.start_utc) as place
    from bearing as records
    inner join measured
        on
            hour_of(records.start_utc) = measured.hour_utc
            and (records.start_utc = measured.start_utc or 60 in (records.minutes, measured.minutes))
            and records.measured_unit = measured.unit
    -- An hourly meter says nothing of one quarter-hour.
    where if(records.own_mwh is null, measured.component = 'imbalance', records.minutes <= measured.minutes)
    group by all
),

direct as (
    select * from sums
    where
        not same_energy(explained_mwh, 0)
        and if(
            component = 'imbalance',
            same_energy(explained_mwh, difference_quantity),
            same_energy(abs(explained_mwh), abs(difference_quantity))
        )
    qualify count(*) over (partition by component, unit, start_utc) = 1
),

imbalances as (
    select * from direct
    where component = 'imbalance'
),

-- A BRP shares the capacity costs by the size of its imbalance (P.O. 14.4 §17.4, §18.3).
capacity_costs as (
    select
        items.component,
        imbalances.* exclude (component)
    from items
    inner join imbalances on items.unit = imbalances.unit and items.start_utc = imbalances.start_utc
    where
        items.component in ('secondary_cost', 'srad_cost')
        and same_energy(
            items.difference_quantity,
            abs(coalesce(imbalances.ledger_quantity, 0)) - abs(coalesce(imbalances.statement_quantity, 0))
        )
),

-- A wrong meter moves the imbalance too (§13.1, §30.3). If that agrees, the party's meter may be net of surplus.
adjustment_costs as (
    select
        items.component,
        items.unit,
        items.start_utc,
        imbalances.subject,
        sum(imbalances.own_mwh) as own_mwh,
        sum(imbalances.operator_mwh) as operator_mwh,
        first(imbalances.place order by imbalances.start_utc) as place
    from items
    inner join imbalances on items.unit = imbalances.subject.unit and items.hour_utc = imbalances.hour_utc
    where items.component = 'adjustment_cost' and imbalances.subject.kind = 'meter'
    group by items.component, items.unit, items.start_utc, items.difference_quantity, imbalances.subject
    having same_energy(items.difference_quantity, -sum(imbalances.explained_mwh))
),

-- The run had the operator's own figure of unavailable power, and its rules charge nothing for that hour (§18.2).
exempt_hours as (
    select
        items.component,
        items.unit,
        items.start_utc,
        struct_pack(kind := 'exempt', component := items.component, unit := items.unit) as subject,
        struct_pack(capacity.source_file, capacity.source_row) as place
    from items
    inner join run_srad_capacity as capacity on items.unit = capacity.unit and items.start_utc = capacity.start_utc
    inner join entries as lines
        on lines.own_component = 'srad_capacity' and items.unit = lines.unit and items.start_utc = lines.start_utc
    semi join run_rules as rules
        on items.component = rules.component and split_part(lines.rule_id, '.', 1) = rules.edition
    where
        items.component = 'srad_unavailable' and items.class = 'extra' and lines.assumptions is null
        and coalesce(abs(items.statement_quantity) = capacity.unavailable_mw, capacity.unavailable_mw > 0)
)

select component, unit, start_utc, subject, own_mwh, operator_mwh, place
from (
    select * from direct
    union all by name
    select * from capacity_costs
    union all by name
    select * from adjustment_costs
    union all by name
    select * from exempt_hours
) as explained;
