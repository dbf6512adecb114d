-- The items that a later statement is set against, once claim number `claim_number` is sent. `drafted_items` are those
-- of that claim's comparison, and `earlier_items` those that were followed until now.
-- An item that is claimed again counts once, from its first claim. Any other is taken as it was last stated.

create or replace table followed_items as
with both_items as (
    select * from earlier_items
    union all by name
    select
        *,
        if(claimed_eur != 0, getvariable('claim_number'), null) as claim_number,
        true as is_drafted
    from drafted_items
),

ranked as (
    select *, (coalesce(claim_number, 1000000), is_drafted is null) as precedence from both_items
),

-- Periods of different lengths would hold the same energy twice.
of_one_grain as (
    select * from ranked
    qualify (minutes > 60) = arg_min(minutes > 60, precedence) over (partition by component, unit)
)

select * exclude (precedence, is_drafted)
from of_one_grain
qualify
    minutes = arg_min(minutes, precedence) over (partition by component, unit, date_trunc('hour', start_utc))
    and row_number() over (partition by component, unit, start_utc, minutes order by precedence) = 1;

create or replace table followed_causes as
select * exclude (is_drafted)
from (
    select * from earlier_causes
    union all by name
    select *, true as is_drafted from drafted_causes
) as both_causes
qualify row_number() over (partition by cause order by is_drafted nulls first) = 1;

create or replace table claims as
select
    getvariable('claim_number') as claim_number,
    getvariable('sent_on') as sent_on,
    getvariable('reference') as reference,
    getvariable('run_id') as run_id,
    getvariable('settlement_run') as settlement_run,
    causes.cause,
    causes.verdict,
    causes.claimed_eur,
    (
        select coalesce(sum(items.claimed_eur), 0) from followed_items as items
        where items.claim_number = getvariable('claim_number') and items.cause = causes.cause
    ) as new_eur
from drafted_causes as causes
where causes.treatment in ('claimed', 'included');
