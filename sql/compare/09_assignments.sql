-- One row per differing item of something that the operator assigned. It `is_covered` if the party's records account
-- for all that the statement shows, so that no row which the party lacks could be behind the difference.

create or replace table assignments as
with differing as (
    select * from items
    where class != 'gap' and has_lines and minutes <= 60
),

own_entries as (
    select entries.* from entries
    semi join differing
        on
            entries.component = differing.component and entries.unit = differing.unit
            and entries.slot_utc = differing.start_utc
),

ours as (
    select
        component,
        unit,
        slot_utc as start_utc,
        list(price) as prices,
        list(sign(quantity)) as quantity_signs,
        list(sign(amount_eur)) as amount_signs,
        sum(abs(quantity)) as gross_quantity,
        bool_or(is_offered or own_component = 'reserve') as may_be_exceptional
    from own_entries
    where side = 'ledger'
    group by all
    having bool_and(own_component in (
        'redispatch', 'kbo', 'limited_energy', 'start_up', 'tertiary_scheduled', 'tertiary_direct', 'tertiary_mer',
        'reserve', 'rr', 'secondary_energy', 'secondary_capacity', 'srad_energy', 'srad_capacity'
    ))
),

theirs as (
    select
        stated_rows.component,
        stated_rows.unit,
        stated_rows.slot_utc as start_utc,
        whole_sum(abs(stated_rows.quantity)) as gross_quantity,
        bool_and(list_contains(ours.quantity_signs, sign(stated_rows.quantity))) as has_our_directions,
        bool_and(list_contains(ours.amount_signs, sign(stated_rows.amount_eur)) or stated_rows.amount_eur = 0)
            as has_our_signs,
        bool_and(
            stated_rows.amount_eur in list_transform(ours.prices, lambda own: times(stated_rows.quantity, own))
        ) is true as has_our_prices,
        bool_and(
            (stated_rows.source_file, stated_rows.source_row, stated_rows.start_utc) in (
                select (source_file, source_row, start_utc) from ordinary_prices
            )
        ) as has_ordinary_prices
    from own_entries as stated_rows
    inner join ours
        on
            stated_rows.component = ours.component and stated_rows.unit = ours.unit
            and stated_rows.slot_utc = ours.start_utc
    where stated_rows.side = 'statement'
    group by all
)

select
    differing.component,
    differing.unit,
    differing.start_utc,
    theirs.unit is not null and theirs.gross_quantity is null as is_by_amount,
    case
        when theirs.unit is null then true
        when is_by_amount then theirs.has_our_signs and differing.difference_eur * differing.statement_eur >= 0
        when differing.quantities_agree then theirs.has_our_directions
        else theirs.has_our_directions and theirs.has_our_prices and theirs.gross_quantity < ours.gross_quantity
    end as is_covered,
    theirs.has_our_prices,
    ours.may_be_exceptional and not theirs.has_our_prices and not theirs.has_ordinary_prices as may_be_exceptional
from differing
inner join ours using (component, unit, start_utc)
left join theirs using (component, unit, start_utc);
