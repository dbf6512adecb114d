-- One row per item whose statement rows can be checked on the operator's own quantity, the published prices and the
-- law, whatever the party's files lack. `proved_eur` is what those rows should have paid, less what they did.

create or replace table proofs as
with stated_rows as (
    select
        entries.*,
        items.service,
        items.statement_quantity,
        row_number() over (
            partition by entries.component, entries.unit, entries.start_utc order by entries.amount_eur
        ) as position
    from entries
    inner join items
        on entries.component = items.component and entries.unit = items.unit and entries.slot_utc = items.start_utc
    anti join unheld_texts as texts
        on items.service = texts.service and entries.delivery_date between texts.first_date and texts.last_date
    -- A total nets both directions and many prices, so its quantity cannot be priced again.
    where entries.side = 'statement' and entries.quantity is not null and items.minutes <= 60
),

usable_prices as (
    select * from published_prices
    where doubt is null
    qualify row_number() over (partition by component, side, start_utc, minutes order by is_beside desc) = 1
),

-- Each row at the price of each direction.
candidates as (
    select
        stated_rows.*,
        prices.side as price_side,
        prices.price as due_price,
        prices.source_file as price_file,
        prices.source_row as price_row,
        prices.is_beside,
        prices.is_from_publisher,
        coalesce(
            times(stated_rows.quantity, prices.price),
            -times(stated_rows.quantity, prices.rate_eur_mwh),
            -divided(cast(stated_rows.quantity as decimal(38, 3)) * prices.cost_eur, prices.base_mwh)
        ) as due_eur,
        -- The operator may hold a price or a quantity to more places than it shows.
        0.02 + 0.0005 * abs(divided(due_eur, stated_rows.quantity))
        + if(prices.base_mwh is null, 0.005 * abs(stated_rows.quantity), 0) as leeway_eur,
        abs(due_eur - stated_rows.amount_eur)
        <= if(stated_rows.price != prices.price, 0, coalesce(leeway_eur, 0)) as is_right
    from stated_rows
    inner join usable_prices as prices
        on
            stated_rows.component = prices.component and hour_of(stated_rows.start_utc) = hour_of(prices.start_utc)
            and (
                (stated_rows.start_utc = prices.start_utc and stated_rows.minutes = prices.minutes)
                or (prices.minutes = 60 and stated_rows.service = 'shared_costs')
            )
    where due_eur is not null and stated_rows.component != 'secondary_energy'
),

-- A row of secondary capacity does not say its direction. A period's rows take the two in turn, in whichever order
-- makes more of them right, and else in the one that asks for less.
orders as (
    select
        *,
        (position + cast(price_side = 'up' as integer)) % 2 as order_number,
        count(*) over the_row as sides,
        bool_or(is_right) over the_row as is_right_either_way,
        bool_or(price_side = 'down' and due_eur = -amount_eur) over the_row as may_lack_its_sign
    from candidates
    window the_row as (partition by component, unit, start_utc, position)
),

ranked as (
    select
        *,
        (count_if(not is_right) over the_order, sum(due_eur) over the_order, order_number) as order_rank
    from orders
    window the_order as (partition by component, unit, start_utc, order_number)
),

priced as (
    select
        *,
        is_right or (component = 'secondary_capacity' and is_right_either_way) as is_lawful
    from ranked
    qualify case
        when component = 'secondary_capacity'
            then sides = 2 and order_rank = min(order_rank) over (partition by component, unit, start_utc)
        -- The BRP's net imbalance decides the side (P.O. 14.4 §12).
        when component = 'imbalance' then price_side = if(statement_quantity > 0, 'up', 'down')
        else price_side = if(quantity < 0, 'down', 'up')
    end
),

at_published_price as (
    select
        *,
        if(price = due_price, 'amount', 'price') as kind,
        if(is_lawful, 0, due_eur - amount_eur) as proved_eur,
        -- Flow control, a direct activation or the other direction may earn more than this price, but never less.
        service not in ('imbalance', 'shared_costs') as is_floor,
        is_from_operator and is_from_publisher as is_all_from_operator
    from priced
    where
        is_lawful or (
            -- A table that leaves out the sign of a downward quantity would turn a charge into a payment.
            (is_from_operator or not may_lack_its_sign)
            and (due_price is null or (sign(quantity) * sign(price) = -sign(amount_eur)) is not true)
            -- Without its price, the row of a unit may add up both directions.
            and (price is not null or not is_floor)
            and (
                component != 'reserve'
                or (source_file, source_row, start_utc) in (
                    select (source_file, source_row, start_utc) from ordinary_prices
                )
            )
        )
),

-- Where no price is published, the row's own will do. An hour of secondary capacity is paid for four quarter-hours.
at_own_price as (
    select
        stated_rows.*,
        'amount' as kind,
        stated_rows.price as due_price,
        abs(times(stated_rows.quantity, stated_rows.price)) as size_eur,
        sign(coalesce(nullif(stated_rows.amount_eur, 0), stated_rows.quantity * stated_rows.price)) * size_eur
        - stated_rows.amount_eur as proved_eur,
        stated_rows.is_from_operator as is_all_from_operator
    from stated_rows
    anti join candidates using (component, unit, start_utc, position)
    where
        abs(proved_eur) > 0.02 + 0.0005 * abs(stated_rows.price) + 0.005 * abs(stated_rows.quantity)
        and (stated_rows.service != 'secondary' or stated_rows.minutes = 15)
),

checked as (
    select
        component,
        unit,
        slot_utc as start_utc,
        cast(sum(proved_eur) as decimal(18, 2)) as proved_eur,
        bool_or(is_floor) as is_floor,
        bool_or(is_beside) as is_beside,
        bool_and(is_all_from_operator) as is_all_from_operator,
        first(
            struct_pack(kind, price, due_price, price_file, price_row) order by abs(proved_eur) desc, position asc
        ) as worst
    from (
        select * from at_published_price
        union all by name
        select * from at_own_price
    ) as checked_rows
    group by all
)

select
    checked.component,
    checked.unit,
    checked.start_utc,
    checked.worst.kind,
    checked.worst.due_price,
    checked.worst.price_file,
    checked.worst.price_row,
    checked.is_all_from_operator,
    checked.proved_eur = 0 as is_price_right,
    case
        when abs(checked.proved_eur) <= options.tolerance_eur then null
        when checked.proved_eur = items.difference_eur then checked.proved_eur
        -- The ledger used these same prices, and its rules bear the statement out.
        when items.has_lines and coalesce(items.class, items.reason) is null and checked.is_beside is not true then null
        -- Where the ledger differs the other way, the slip may be in the row's price and not in its amount.
        when checked.is_floor is null and items.has_lines and checked.proved_eur * items.difference_eur < 0 then null
        when checked.is_floor is not true then checked.proved_eur
        -- RR may be paid at its offer's price (P.O. 14.4 §5.1.a), so a table needs the party's row beside it.
        when checked.component = 'rr' and not checked.is_all_from_operator and not items.has_lines then null
        when checked.proved_eur < 0 then null
        when checked.is_beside then checked.proved_eur
        -- The party's records tell which of the higher prices was due.
        when items.quantities_agree and items.ledger_eur is not null then null
        when items.ledger_price = checked.worst.price then null
        else checked.proved_eur
    end as proved_eur
from checked
inner join items using (component, unit, start_utc)
cross join options;
