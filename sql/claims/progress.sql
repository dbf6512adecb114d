-- For each item of a claim that was sent, and then for each cause: how much of it this statement repays, and how much
-- no longer differs for another reason. An item that was claimed only in part counts as repaid up to that part.

create or replace macro held_within(amount, bound) as greatest(least(bound, 0), least(greatest(bound, 0), amount));

create or replace table item_progress as
with slots as (
    select
        component,
        unit,
        status,
        claimed_items,
        list_sum(list_transform(claimed_items, lambda item: item.claimed_eur)) as slot_eur,
        held_within(coalesce(repaid_eur, 0), slot_eur) as paid_eur,
        case status
            when 'not_compared' then 0
            else slot_eur - paid_eur - held_within(coalesce(difference_eur, 0), slot_eur - paid_eur)
        end as gone_eur
    from follow_up
    where claimed_items is not null
),

items as (
    select
        * exclude (claimed_items, item),
        item.claim_number, item.cause, item.delivery_date, item.start_utc, item.minutes, item.claimed_eur
    from (select *, unnest(claimed_items) as item from slots) as listed
)

-- A slot holds several items only if one statement is by the hour and the other by the quarter-hour.
select
    claim_number,
    cause,
    component,
    unit,
    delivery_date,
    start_utc,
    minutes,
    claimed_eur,
    coalesce(divided(paid_eur * claimed_eur, slot_eur), if(status = 'repaid', claimed_eur, 0)) as repaid_eur,
    coalesce(divided(gone_eur * claimed_eur, slot_eur), if(status = 'withdrawn', claimed_eur, 0)) as withdrawn_eur,
    if(status = 'not_compared', claimed_eur, 0) as not_compared_eur
from items;

create or replace table claim_progress as
select
    claim_number,
    cause,
    sum(repaid_eur) as repaid_eur,
    sum(withdrawn_eur) as withdrawn_eur,
    sum(not_compared_eur) as not_compared_eur
from item_progress
group by claim_number, cause;
