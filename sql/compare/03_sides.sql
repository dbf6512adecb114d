-- The two sides in the same terms: the statement's rows, and the ledger's lines of the party that it is addressed to.

-- `concept` is the statement's own word for a row. A BRP may have another code in the run than at Red Eléctrica,
-- which also signs the energy that shares a cost, and downward capacity. The ledger holds both as magnitudes.
create or replace table statement as
with booked as (
    select
        instrumental_units.instrumental_unit as booked_unit,
        any_value(owners.brp) as brp
    from instrumental_units
    inner join owners on instrumental_units.unit = owners.unit
    where instrumental_units.instrumental_unit != instrumental_units.unit
    group by all
    having count(distinct owners.brp) = 1
)

select
    written.* exclude (component, unit, quantity, price),
    meanings.meaning as component,
    coalesce(booked.brp, written.unit) as unit,
    if(regexp_matches(meanings.meaning, '_(cost|capacity)$'), abs(written.quantity), written.quantity) as quantity,
    if(ends_with(meanings.meaning, '_capacity'), abs(written.price), written.price) as price,
    coalesce(written.segment, written.component) as concept,
    is_chosen(written.date, meanings.meaning) as is_selected,
    written.source_file in (select source_file from given_sources where format like 'REE %') as is_from_operator
from written
inner join meanings
    on
        written.component = meanings.component
        and written.segment is not distinct from meanings.segment
        and written.entry_code is not distinct from meanings.entry_code
left join booked on written.booked_unit = booked.booked_unit and written.unit not in (select unit from owners);

create or replace table stated_days as
select distinct unit, unnest(days_of(date, minutes)) as delivery_date
from (select distinct unit, date, minutes from statement) as spans;

-- The party is a BRP with all its units (P.O. 14.1 §3.2), also those that the statement leaves out.
-- A unit with several owners does not say which of them the statement is for.
create or replace table party as
select distinct owners.brp
from owners
semi join stated_days using (unit, delivery_date)
where owners.brp is not null and not owners.is_shared;

create or replace view ledger as
with lines as (
    select
        run_ledger.* exclude (component),
        run_ledger.component as own_component,
        if(list_contains(options.lumped, run_ledger.component), run_ledger.service, run_ledger.component) as component
    from run_ledger
    cross join options
)

select
    lines.*,
    is_chosen(lines.delivery_date, lines.component) as is_selected,
    (
        coalesce(lines.brp, lines.participant) in (select brp from party)
        or list_contains(options.participants, lines.participant)
        or (lines.unit, lines.delivery_date) in (select (unit, delivery_date) from stated_days)
    ) is true as is_covered
from lines
cross join options;
