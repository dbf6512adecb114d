-- One row per comparison of a run with a whole statement that `cuadre compare` has recorded.
-- entry_number: Its entry in the register.
-- settlement_run: Red Eléctrica's name for the statement, such as C2, if anything gives it.
-- is_stored: Whether the statement is among the run's inputs. Otherwise it was named to `cuadre compare`.
-- source_files: The statement's files.
-- statement_eur: The statement's total.
-- not_compared_eur: The part of that total for which Cuadre has no figure of its own.
-- accrued_eur: The part of the ledger that the statement does not cover yet: other days, and other BRPs.
-- differences: How many items differ.
-- difference_eur: The ledger less the statement, over the items that could be compared.
-- claimable_eur: The part of the differences that is proved or supported, and nets in your favour.
-- is_standing: Whether it is the month's last word: that of Red Eléctrica's latest run, then of the latest run of
-- yours, and then the one recorded last.
with named as (
    select
        compared.*,
        runs.sequence,
        reverse(coalesce(compared.settlement_run, runs.settlement_run)) as run_order
    from recorded.comparisons as compared
    inner join stored.runs as runs on compared.run_id = runs.run_id and compared.month = runs.month
),

-- A statement with no name is taken to be as late as any before it.
placed as (
    select *, coalesce(run_order, max(run_order) over (partition by month order by sequence), '') as place from named
)

select
    entry_number, month, run_id, settlement_run, is_stored, source_files, statement_eur, not_compared_eur, accrued_eur,
    differences, difference_eur, claimable_eur,
    row_number() over (partition by month order by place desc, sequence desc, entry_number desc) = 1 as is_standing
from placed
