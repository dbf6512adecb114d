-- How much money rests on each assumption, and which input would settle it? A line counts under each of its own.
with assumed as (
    select
        run_id,
        lines,
        gaps,
        resting_eur,
        unnest(assumptions) as text
    from ledger_totals
)

select
    assumptions.month,
    assumptions.assumption_id,
    assumptions.input_table,
    assumptions.remedy,
    cast(sum(assumed.lines) as bigint) as line_count,
    cast(sum(assumed.gaps) as bigint) as gap_count,
    sum(assumed.resting_eur) as gross_eur
from assumed
inner join assumptions on assumed.run_id = assumptions.run_id and assumed.text = assumptions.text
group by all
order by assumptions.month asc, gross_eur desc, assumptions.assumption_id asc
