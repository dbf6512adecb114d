-- One owner's figures in a run, and how they differ from the run before. The variable `participant` names the owner.
-- A change is unknown where `restated_lines` says so of the ledger line, or where the owner's part is a gap.

create table owner_rows as
select
    parts.* exclude (month, participant),
    parts.run_id = run_pairs.new_run_id as is_new,
    parts.run_id = run_pairs.old_run_id as is_old,
    cast(timezone('Europe/Madrid', timezone('UTC', parts.start_utc)) as timestamp) as start_local,
    coalesce(lines.assumptions, []) as assumptions,
    parts.amount_eur is null or restated.unknown_because is not null as is_change_unknown
from participant_ledger_history as parts
cross join run_pairs
left join ledger_history as lines on parts.run_id = lines.run_id and parts.line_id = lines.line_id
left join restated_lines as restated on parts.line_id = restated.line_id
where parts.participant = getvariable('participant');

create table owner_periods as
select
    unit,
    component,
    start_utc,
    start_local,
    basis = 'kept' as is_kept,
    count(*) filter (where is_new) as lines,
    count(*) filter (where is_new and amount_eur is null) as gaps,
    sum(if(is_new, amount_eur, 0)) as new_eur,
    sum(if(is_old, amount_eur, 0)) as old_eur,
    bool_or(is_change_unknown) as is_unknown,
    if(is_unknown, null, new_eur - old_eur) as change_eur
from owner_rows
group by unit, component, start_utc, start_local, is_kept;
