-- How much money rests on each assumption, and which input would settle it? A line counts under each of its own.
with assumed as (
    select
        run_id,
        amount_eur,
        unnest(assumptions) as text
    from ledger
)

select
    assumptions.month,
    assumptions.assumption_id,
    assumptions.input_table,
    assumptions.remedy,
    count(*) as line_count,
    count(*) - count(assumed.amount_eur) as gap_count,
    sum(abs(assumed.amount_eur)) as gross_eur
from assumed
inner join assumptions on assumed.run_id = assumptions.run_id and assumed.text = assumptions.text
group by all
order by assumptions.month asc, gross_eur desc, assumptions.assumption_id asc
