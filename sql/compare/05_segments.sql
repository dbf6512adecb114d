-- Proposes a component for each segment that Cuadre does not know, from the ledger lines that it matches.
-- A setting's key is a segment or one entry code of it, and its value is a component or a whole service.

-- Both sides are added up by the hour, since they may split it differently.
create or replace table unknown_hours as
with keyed as (
    select *, unnest([concept, concept || '/' || entry_code]) as setting_key from statement
    where component = 'unknown'
)

select
    concept,
    setting_key,
    unit,
    hour_of(start_utc) as hour_utc,
    whole_sum(quantity) as quantity,
    sum(amount_eur) as amount_eur,
    count(*) over (partition by setting_key) as hours
from keyed
-- A key that also holds known rows would take those with it.
where
    setting_key not in (
        select distinct unnest([concept, concept || '/' || coalesce(entry_code, '')]) from statement
        where component != 'unknown'
    )
group by concept, setting_key, unit, hour_utc;

create or replace table segment_matches as
with unstated as (
    select ledger.*, hour_of(ledger.start_utc) as hour_utc
    from ledger
    semi join unknown_hours on ledger.unit = unknown_hours.unit
    anti join statement on ledger.component = statement.component and ledger.unit = statement.unit
),

ours as (
    select
        coalesce(component, service) as candidate,
        component is null as is_service,
        unit,
        hour_utc,
        sum(quantity) as quantity,
        sum(amount_eur) as amount_eur
    from unstated
    group by unit, hour_utc, service, rollup (component, direction)
)

select
    theirs.*,
    ours.candidate,
    ours.is_service,
    ours.amount_eur = theirs.amount_eur as has_same_amount
from unknown_hours as theirs
inner join ours on theirs.unit = ours.unit and theirs.hour_utc = ours.hour_utc
where coalesce(abs(theirs.quantity) = abs(ours.quantity), theirs.amount_eur = ours.amount_eur);

create or replace table proposals as
with best as (
    select
        concept,
        setting_key,
        candidate,
        is_service,
        hours,
        count(distinct row(unit, hour_utc)) as matched_hours,
        count(distinct row(unit, hour_utc)) filter (where has_same_amount) as same_amount_hours
    from segment_matches
    group by concept, setting_key, candidate, is_service, hours
    having 2 * matched_hours > hours
    qualify row_number() over (
        partition by setting_key order by matched_hours desc, same_amount_hours desc, is_service asc, candidate asc
    ) = 1
),

-- One line for the segment is enough, unless its entry codes match different components.
split as (
    select concept from best
    where setting_key != concept
    group by all
    having count(distinct candidate) > 1
)

select * from best
where
    (setting_key != concept)
    = (concept in (select concept from split) or concept not in (select whole.setting_key from best as whole));

create or replace table proposed_lines as
select distinct lines.component, lines.unit
from proposals
inner join (select distinct setting_key, unit from unknown_hours) as named on proposals.setting_key = named.setting_key
inner join (select distinct service, component, unit from ledger) as lines
    on named.unit = lines.unit and proposals.candidate = if(proposals.is_service, lines.service, lines.component)
anti join statement on lines.component = statement.component and lines.unit = statement.unit;
