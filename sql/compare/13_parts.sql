-- One row per item, and per statement row that pairs with nothing, with its part of the statement's total.

create or replace table parted as
select
    items.* exclude (class, reason),
    proofs.proved_eur,
    if(proofs.proved_eur is not null and coalesce(items.class, 'gap') = 'gap', proofs.kind, items.class) as class,
    if(proofs.proved_eur is null, items.reason, null) as reason,
    case
        when proofs.proved_eur is not null then 'differ'
        when items.reason = 'awaits_segment' then 'unknown_segment'
        when items.reason is not null then 'not_settled'
        when items.is_assumed and (doubts.unit is null or doubts.doubt is not null) then 'assumed'
        when items.class is null then 'agree'
        else 'differ'
    end as part
from items
left join proofs using (component, unit, start_utc)
left join doubts using (component, unit, start_utc);

create or replace view compared as
select * from parted
where is_selected
union all by name
select
    concept as component,
    unit,
    date as delivery_date,
    period,
    minutes,
    start_utc,
    amount_eur as statement_eur,
    quantity as statement_quantity,
    price as statement_price,
    source_file,
    source_row,
    if(statement.component = 'unknown', 'unknown_segment', 'not_settled') as part,
    if(statement.component = 'unknown', 'unknown_segment', 'segment') as reason
from statement
where is_selected and statement.component in ('not_settled', 'unknown');
