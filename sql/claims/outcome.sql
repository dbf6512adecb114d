-- What the register keeps of a comparison. The variables `run_id`, `run_name` and `is_stored` say whose it is.

create or replace table comparisons as
with unstated as (
    select amount_eur from ledger
    where not is_covered
    union all
    select ledger_eur from parted
    where reason = 'day_not_stated'
)

select
    getvariable('run_id') as run_id,
    coalesce(
        (select arg_max(settlement_run, reverse(settlement_run)) from statement),
        if(getvariable('is_stored'), getvariable('run_name'), null)
    ) as settlement_run,
    getvariable('is_stored') as is_stored,
    (select string_agg(distinct source_file, ' | ' order by source_file) from statement) as source_files,
    (select sum(amount_eur) from statement) as statement_eur,
    (select coalesce(sum(statement_eur), 0) from compared where reason is not null) as not_compared_eur,
    (select coalesce(sum(amount_eur), 0) from unstated) as accrued_eur,
    differences,
    coalesce(net_eur, 0) as difference_eur,
    claimed_eur as claimable_eur,
    items as compared_items,
    gaps as unknown_differences
from outcome;
