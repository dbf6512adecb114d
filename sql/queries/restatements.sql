-- How did each participant's total move from one run of a month to the next? What-if runs are left out.
-- `to_invoice_eur` is what `cuadre diff` gives: it leaves out the `unknown_lines`, which one of the two runs did not
-- work out. `change_eur` is the whole change, so it is null if any line is unknown. A month's first run has neither.
-- `total_eur` leaves out the gaps counted beside it.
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

-- A line that changed hands moves money between two participants.
sides as (
    select
        new_run_id as run_id,
        line_id,
        old_participant as participant,
        case when change_eur is not null then -old_eur end as amount_eur
    from restated_lines
    where change != 'added'
    union all
    select
        new_run_id as run_id,
        line_id,
        new_participant as participant,
        case when change_eur is not null then new_eur end as amount_eur
    from restated_lines
    where change != 'removed'
),

changes as (
    select
        run_id,
        participant,
        count(distinct line_id) filter (where amount_eur is null) as unknown_lines,
        sum(amount_eur) as to_invoice_eur
    from sides
    group by all
)

select
    runs.month,
    parties.participant,
    runs.run_id,
    runs.label,
    coalesce(totals.gap_count, 0) as gap_count,
    -- A participant with no line in a run is owed nothing in it, unless its lines were not worked out.
    case when totals.run_id is not null or changes.unknown_lines > 0 then totals.total_eur else 0 end as total_eur,
    case
        when changes.unknown_lines = 0 then changes.to_invoice_eur
        when changes.run_id is null and run_pairs.month is not null then 0
    end as change_eur,
    case when run_pairs.month is not null then coalesce(changes.unknown_lines, 0) end as unknown_lines,
    case when changes.run_id is null and run_pairs.month is not null then 0 else changes.to_invoice_eur end
        as to_invoice_eur
from runs
inner join parties on runs.month = parties.month
left join run_pairs on runs.run_id = run_pairs.new_run_id
left join totals on runs.run_id = totals.run_id and parties.participant is not distinct from totals.participant
left join changes on runs.run_id = changes.run_id and parties.participant is not distinct from changes.participant
where not runs.what_if
order by runs.month, parties.participant, runs.sequence
