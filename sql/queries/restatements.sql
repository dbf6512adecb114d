-- How did each participant's total move from one run of a month to the next? What-if runs are left out.
-- The change is null for a month's first run, and where either run has a gap: `cuadre diff` goes line by line.
with totals as (
    select
        run_id,
        participant,
        count(*) - count(amount_eur) as gap_count,
        sum(amount_eur) as total_eur
    from ledger_history
    group by all
),

parties as (
    select distinct
        month,
        participant
    from ledger_history
),

-- A participant with no line in one of the runs is owed nothing in it.
positions as (
    select
        runs.month,
        runs.run_id,
        runs.label,
        runs.settled_at,
        parties.participant,
        coalesce(totals.gap_count, 0) as gap_count,
        case when totals.run_id is null then 0 when totals.gap_count = 0 then totals.total_eur end as total_eur
    from runs
    inner join parties on runs.month = parties.month
    left join totals on runs.run_id = totals.run_id and parties.participant is not distinct from totals.participant
    where not runs.what_if
)

select
    month,
    participant,
    run_id,
    label,
    gap_count,
    total_eur,
    total_eur - lag(total_eur) over (partition by month, participant order by settled_at) as change_eur
from positions
order by month, participant, settled_at
