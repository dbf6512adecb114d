-- One row per difference, with the cause that it belongs to. A cause is one event: one subject, in an unbroken run of
-- hours. What is proved is never in the same cause as what is not.

create or replace table judged as
-- A finding may say that the statement's own file was perhaps misread, or only partly replaced by a later one.
with doubted_days as (
    select distinct statement.date as delivery_date
    from statement
    inner join reading_notes as notes on statement.source_file = notes.source_file
    anti join harmless_checks on notes.check_id = harmless_checks.check_id
    where (notes.delivery_date != statement.date) is not true
),

subjects as (
    select
        parted.*,
        parted.proved_eur is not null as is_proved,
        case
            when is_proved then proofs.kind
            when explanations.unit is not null then null
            when parted.class = 'price' and parted.is_offered then 'offer'
            when
                parted.component in ('imbalance', 'secondary_cost', 'srad_cost')
                and parted.class in ('quantity', 'missing', 'extra')
                and imbalances.difference_quantity != 0
                then 'balance'
            else parted.class
        end as own_kind,
        if(own_kind is null, explanations.subject, struct_pack(
            kind := own_kind,
            component := if(own_kind in ('balance', 'rounding'), null, parted.component),
            unit := if(own_kind in ('price', 'rounding'), null, parted.unit)
        )) as subject,
        case
            when not is_proved and doubts.doubt is not null
                then struct_pack(doubts.doubt, doubts.input_table, doubts.assumption)
            when doubted_days.delivery_date is not null
                then struct_pack(doubt := 'statement_in_doubt', input_table := null, assumption := null)
        end as own_doubt,
        is_proved and proofs.is_all_from_operator as is_all_from_operator,
        coalesce(parted.proved_eur, parted.difference_eur) as stake_eur,
        if(is_proved, parted.statement_quantity, parted.ledger_quantity) as due_quantity,
        if(is_proved, proofs.due_price, parted.ledger_price) as due_price,
        explanations.own_mwh,
        explanations.operator_mwh,
        if(is_proved, proofs.price_file, explanations.place.source_file) as record_file,
        if(is_proved, proofs.price_row, explanations.place.source_row) as record_row
    from parted
    left join proofs using (component, unit, start_utc)
    left join doubts using (component, unit, start_utc)
    left join explanations using (component, unit, start_utc)
    left join doubted_days on parted.delivery_date = doubted_days.delivery_date
    left join items as imbalances
        on
            imbalances.component = 'imbalance' and parted.unit = imbalances.unit
            and parted.start_utc = imbalances.start_utc
    where parted.class is not null
),

extents as (
    select component, unit, count(distinct delivery_date) as days, count(distinct hour_utc) as hours
    from items
    group by all
),

-- An operator's error is an event. What runs through most of the month is more likely a convention or a wrong file.
-- A day or two are too few to tell, but a meter's figures must mostly agree before they can be set side by side.
patterns as (
    select
        subjects.subject,
        subjects.is_proved,
        count(distinct subjects.delivery_date) as days_apart,
        count(distinct subjects.hour_utc) as hours_apart
    from subjects
    inner join extents using (component, unit)
    group by subjects.subject, subjects.is_proved, subjects.component, subjects.unit, extents.days, extents.hours
    having
        (days_apart > 3 and 2 * days_apart > extents.days)
        or (hours_apart > if(subjects.subject.kind = 'meter', 12, 24) and 2 * hours_apart > extents.hours)
),

marked as (
    select
        *,
        (subject, is_proved) in (select (subject, is_proved) from patterns) as is_pattern
    from subjects
),

events as (
    select
        *,
        if(is_pattern, null, hour_utc - to_hours(dense_rank() over (partition by subject, is_proved order by hour_utc)))
            as event
    from marked
)

select
    *,
    dense_rank() over (order by subject, is_proved, event) as cause_id
from events;
