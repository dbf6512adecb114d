-- The statement is a witness: an entry that the ledger cannot account for shows that the party's files lack something.
-- One row per differing item that such an entry puts in doubt.

create or replace table witnessed as
with unaccounted as (
    select items.unit, items.delivery_date, items.start_utc, items.component, items.service, items.statement_eur
    from items
    anti join explanations using (component, unit, start_utc)
    left join assignments using (component, unit, start_utc)
    where
        items.statement_eur is not null and (items.reason is not null or items.class != 'rounding')
        and assignments.is_covered is not true
        -- These follow from the other entries, and assign nothing.
        and items.component != 'imbalance' and not regexp_matches(items.component, '_(costs?|income)$')
    union all by name
    select unit, date as delivery_date, start_utc, component, amount_eur as statement_eur, quantity
    from statement
    anti join segment_matches as matches
        on
            statement.unit = matches.unit and hour_of(statement.start_utc) = matches.hour_utc
            and matches.setting_key in (statement.concept, statement.concept || '/' || statement.entry_code)
    where statement.component in ('unknown', 'not_settled')
),

witnesses as (
    select unaccounted.*, owners.zone, owners.brp, owners.unit is null as is_of_unknown_code
    from unaccounted
    left join owners on unaccounted.unit = owners.unit and unaccounted.delivery_date = owners.delivery_date
),

differing as (
    select items.*, owners.zone, assignments.is_by_amount
    from items
    left join owners on items.unit = owners.unit and items.delivery_date = owners.delivery_date
    left join assignments
        on
            items.component = assignments.component and items.unit = assignments.unit
            and items.start_utc = assignments.start_utc
    where items.class != 'gap'
),

-- The ways in which the two can be tied, so that each item is not tried against every witness of its hour.
tied_items as (
    select *, unnest(['unit ' || unit, 'zone ' || zone, 'unknown']) as tie from differing
),

tied_witnesses as (
    select
        *,
        unnest([
            'unit ' || unit, 'unit ' || zone, 'unit ' || brp, 'zone ' || unit, if(is_of_unknown_code, 'unknown', null)
        ]) as tie
    from witnesses
),

of_the_hour as (
    select differing.component, differing.unit, differing.start_utc, witnesses.component as witness
    from tied_items as differing
    inner join tied_witnesses as witnesses
        on differing.hour_utc = hour_of(witnesses.start_utc) and differing.tie = witnesses.tie
    where
        case
            -- What Cuadre does not settle proves nothing, unless it looks like this very item under another name.
            when witnesses.component = 'not_settled'
                then
                    differing.unit = witnesses.unit and differing.class = 'missing'
                    and (
                        witnesses.statement_eur = differing.ledger_eur
                        or abs(witnesses.quantity) = abs(differing.ledger_quantity)
                    )
            when differing.unit in (witnesses.unit, witnesses.zone) then true
            when differing.service in ('imbalance', 'shared_costs') and differing.unit = differing.brp
                then witnesses.is_of_unknown_code or witnesses.brp = differing.brp
            -- The operator may have booked it to the unit's zone, or to a code that the inputs do not know.
            when witnesses.is_of_unknown_code then coalesce(witnesses.service = differing.service, true)
            when differing.zone = witnesses.unit
                then coalesce(witnesses.service = differing.service, witnesses.statement_eur = differing.difference_eur)
        end
),

-- A day's lines of one service depend on each other, and a row may be in the wrong hour. Where the statement gives
-- only amounts, nothing shows what it nets, so the whole month must be accounted for.
of_the_service as (
    select differing.component, differing.unit, differing.start_utc, days.component as witness
    from differing
    inner join (select distinct unit, service, component, delivery_date from witnesses) as days
        on differing.unit = days.unit and differing.service = days.service
    where differing.delivery_date = days.delivery_date or differing.is_by_amount
)

select component, unit, start_utc, first(witness order by witness) as witness
from (
    select * from of_the_hour
    union all
    select * from of_the_service
) as reached
group by all;
