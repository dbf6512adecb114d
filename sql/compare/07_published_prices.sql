-- One row per published price or rate, with the component that it prices and the `doubt`, if any, that it is that of
-- the statement's run. `is_beside` marks the files that were named with the statement, which the ledger did not use.

create or replace table stated_runs as
select
    statement.date as delivery_date,
    coalesce(arg_max(statement.settlement_run, reverse(statement.settlement_run)), options.ledger_run) as stated_run,
    coalesce(stated_run, '') != coalesce(options.ledger_run, '') as is_another_run
from statement
cross join options
group by statement.date, options.ledger_run;

create or replace table published_prices as
with prices as (
    -- Red Eléctrica revises these from one run to the next, and publishes them in each run's liquicomun.
    select
        * exclude (product, direction),
        product as component,
        unnest(if(direction is null, ['up', 'down'], [direction])) as side,
        direction is null as is_for_both,
        true as is_revised
    from given_balancing_prices
    union all by name
    select
        * exclude (cost, price_eur_mwh, amount_eur),
        cost || '_cost' as component,
        'up' as side,
        price_eur_mwh as rate_eur_mwh,
        amount_eur as cost_eur,
        true as is_revised
    from given_shared_costs
    -- These are the same in every run.
    union all by name
    select
        * exclude (kind, direction, price_eur_mwh),
        unnest(if(kind = 'scheduled', ['tertiary_scheduled', 'srad_energy'], ['srad_energy'])) as component,
        direction as side,
        price_eur_mwh as price
    from given_tertiary_prices
    where kind != 'direct_q1'
    union all by name
    select * exclude (price_eur_mw), 'reserve' as component, 'up' as side, price_eur_mw as price
    from given_reserve_prices
),

formats as (
    select distinct source_file, format from given_sources
    where regexp_matches(format, '^(REE|OMIE|ENTSO-E) ')
)

select
    prices.*,
    run_of(prices.source_file) as public_run,
    stated_runs.stated_run,
    formats.format is not null as is_from_publisher,
    case
        when
            exists (
                select marks.source_file from given_findings as marks
                anti join harmless_checks using (check_id)
                where marks.source_file = prices.source_file and (marks.delivery_date != prices.date) is not true
            )
            then 'price_in_doubt'
        when not is_from_publisher then if(stated_runs.stated_run is null, null, 'own_price')
        when prices.is_revised is null then null
        when public_run is null then 'provisional_price'
        when public_run != stated_runs.stated_run then 'other_run'
        -- Red Eléctrica gives a rate to the cent, and charges at the exact one.
        when prices.rate_eur_mwh is not null and prices.base_mwh is null then 'price_in_doubt'
    end as doubt
from prices
inner join stated_runs on prices.date = stated_runs.delivery_date
left join formats on prices.source_file = formats.source_file
-- As in the ledger, a price for one direction outranks one for both, and demand response takes the highest.
qualify row_number() over (
    partition by prices.component, prices.side, prices.start_utc, prices.minutes, prices.is_beside
    order by prices.is_for_both asc, prices.price desc
) = 1;

-- The exceptional mechanism pays a multiple of the day-ahead price (P.O. 3.2 Annex I; P.O. 3.9 §9). A row at such a
-- price suggests a rejected offer or an order of that kind, which the party's files may not show.
create or replace view ordinary_prices as
select entries.source_file, entries.source_row, entries.start_utc
from entries
inner join run_prices as day_ahead
    on
        day_ahead.market = 'day_ahead' and hour_of(entries.start_utc) = hour_of(day_ahead.start_utc)
        and (entries.start_utc = day_ahead.start_utc or 60 in (entries.minutes, day_ahead.minutes))
inner join items
    on entries.component = items.component and entries.unit = items.unit and entries.slot_utc = items.start_utc
inner join run_coefficients as factors on factors.name in ('kmay', 'kmin', 'reserve_mer_markup')
where entries.side = 'statement' and items.service in ('constraints', 'reserve')
group by all
having bool_and(
    day_ahead.price_eur_mwh >= 0 and times(day_ahead.price_eur_mwh, factors.value) is distinct from coalesce(
        entries.price, divided(entries.amount_eur, coalesce(entries.quantity, items.ledger_quantity))
    )
);
