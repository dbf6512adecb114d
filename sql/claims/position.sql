-- One row per month of a warehouse: its latest run beside its latest statement and its claims.
-- The variables `months` and `run_ids` name the latest runs, and `today` is the day in Madrid.

-- A comparison has the total of its statement. Only a constant spares DuckDB from reading those statements again.
set variable compared_ids = (select coalesce(list(run_id), []) from comparisons where is_stored);

with settled as (
    select
        unnest(cast(getvariable('months') as varchar[])) as month,
        unnest(cast(getvariable('run_ids') as varchar[])) as run_id
),

stored_statements as (
    select
        month,
        run_id,
        0 as entry_number,
        sum(amount_eur) as statement_eur,
        coalesce(arg_max(entries.settlement_run, reverse(entries.settlement_run)), min(runs.settlement_run))
            as settlement_run
    from statement_history as entries
    inner join stored.runs as runs using (month, run_id)
    where not list_contains(getvariable('compared_ids'), entries.run_id)
    group by month, run_id
),

-- Of several statements under one name, the last.
stated as (
    select month, given.settlement_run, statement_eur, if(is_stored is false, null, run_id) as storing_run_id
    from (
        select * from stored_statements
        union all by name
        select * from comparisons
    ) as given
    inner join stored.runs using (month, run_id)
    where given.settlement_run is not null
    qualify row_number() over (partition by month, given.settlement_run order by sequence desc, entry_number desc) = 1
),

totals as (
    select month, sum(amount_eur) as ledger_eur, sum(gaps) as gaps from ledger_totals
    group by month
),

claimed as (
    select
        month,
        sum(new_eur) as claimed_eur,
        sum(repaid_eur) as repaid_eur,
        sum(standing_eur) as standing_eur,
        sum(rejected_eur) as rejected_eur,
        sum(withdrawn_eur) as withdrawn_eur
    from claims
    where not is_cancelled
    group by month
),

-- A later calendar reaches further ahead, and may have moved a date.
calendars as (
    select settled_month as month, run_number, claims_date
    from (
        select *, max(advance_date) over (partition by run_id) as reach
        from stored_inputs.settlement_calendar
        where is_latest_run(run_id)
    ) as listed
    qualify row_number() over (partition by settled_month, run_number order by reach desc, claims_date asc) = 1
),

deadlines as (
    select month, min(claims_date) as next_deadline, 'C' || arg_min(run_number, claims_date) as deadline_run
    from calendars
    where claims_date >= getvariable('today')
    group by month
),

by_run as (
    select
        month,
        map(list(settlement_run), list(statement_eur)) as stated_eur,
        map(list(settlement_run), list(storing_run_id)) as storing_run_ids
    from stated
    group by month
)

select
    settled.month,
    settled.run_id,
    coalesce(totals.ledger_eur, if(totals.gaps > 0, null, 0.00)) as ledger_eur,
    coalesce(totals.gaps, 0) as gaps,
    by_run.stated_eur,
    by_run.storing_run_ids,
    compared.run_id as compared_run_id,
    if(compared.is_stored, null, compared.source_files) as named_files,
    compared.settlement_run,
    compared.statement_eur,
    compared.not_compared_eur,
    compared.difference_eur,
    if(compared.month is null, coalesce(totals.ledger_eur, if(totals.gaps > 0, null, 0.00)), compared.accrued_eur)
        as accrued_eur,
    coalesce(claimed.claimed_eur, 0.00) as claimed_eur,
    coalesce(claimed.repaid_eur, 0.00) as repaid_eur,
    coalesce(claimed.standing_eur, 0.00) as standing_eur,
    coalesce(claimed.rejected_eur, 0.00) as rejected_eur,
    coalesce(claimed.withdrawn_eur, 0.00) as withdrawn_eur,
    deadlines.next_deadline,
    deadlines.deadline_run
from settled
left join totals on settled.month = totals.month
left join comparisons as compared on settled.month = compared.month and compared.is_standing
left join claimed on settled.month = claimed.month
left join deadlines on settled.month = deadlines.month
left join by_run on settled.month = by_run.month
order by settled.month
