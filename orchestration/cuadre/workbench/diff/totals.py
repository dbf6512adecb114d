"""What is to be invoiced between two runs, and what that leaves out."""

from collections.abc import Iterator
from decimal import Decimal

import duckdb

from cuadre.messages import _, ngettext
from cuadre.warehouse import Run
from cuadre.workbench.diff.runs import TABLES
from cuadre.workbench.reading import Record, euros, records

_TOTALS = f"""
select
    count(*) as lines,
    count(*) filter (where change != 'unpriced') as differing,
    count(*) filter (where change = 'added') as added,
    count(*) filter (where change = 'removed') as removed,
    count(*) filter (where change_eur is null) as gaps,
    count(new_eur) filter (where change_eur is null and old_eur is null) as filled,
    sum(new_eur) filter (where change_eur is null and old_eur is null) as filled_eur,
    count(old_eur) filter (where change_eur is null) as emptied,
    sum(old_eur) filter (where change_eur is null) as emptied_eur,
    count(*) filter (where cause is null and change_eur is not null) as untraced,
    count(*) filter (where cause is not null and input_rows = 0) as knock_on,
    sum(change_eur) as to_invoice_eur,
    (select sum(to_invoice_eur) from ({TABLES["participants"]}) where to_invoice_eur > 0) as paid_eur,
    (select -sum(to_invoice_eur) from ({TABLES["participants"]}) where to_invoice_eur < 0) as charged_eur
from line_changes
"""

UNKNOWN = """
select unknown_because, component, count(*) as lines, min(delivery_date) as first_day,
    max(delivery_date) as last_day, sum(old_eur) as old_eur, sum(new_eur) as new_eur
from changed_lines where change_eur is null group by all order by lines desc, unknown_because, component
"""


def change_totals(connection: duckdb.DuckDBPyConnection) -> Record:
    [totals] = records(connection, _TOTALS)
    return totals if totals["lines"] else totals | {"to_invoice_eur": Decimal("0.00")}


def amount_name(old: Run, new: Run) -> str:
    return (
        _("What-if difference, not to be invoiced") if old.what_if or new.what_if else _("Amount to invoice")
    )


def amount_sentence(totals: Record, old: Run, new: Run) -> str:
    amount = euros(totals["to_invoice_eur"])
    if totals["paid_eur"] and totals["charged_eur"]:
        amount = _(
            "{paid} to participants and {charged} from participants, net {net}",
            paid=euros(totals["paid_eur"]),
            charged=euros(totals["charged_eur"]),
            net=amount,
        )
    return f"{amount_name(old, new)}: {amount}"


def caveats(totals: Record, new: Run) -> Iterator[str]:
    if totals["to_invoice_eur"] is None:
        yield ngettext(
            "There is nothing to invoice yet: the change of {count:,} line is unknown, and no other changed.",
            "There is nothing to invoice yet: the change of {count:,} lines is unknown, "
            "and no other changed.",
            count=totals["gaps"],
        )
    elif totals["gaps"]:
        yield ngettext(
            "It leaves out {count:,} line whose change is unknown.",
            "It leaves out {count:,} lines whose change is unknown.",
            count=totals["gaps"],
        )
    if count := totals["filled"]:
        amount = euros(totals["filled_eur"])
        yield _("Unknown before and priced now: {count:,}, worth {amount}.", count=count, amount=amount)
    if count := totals["emptied"]:
        amount = euros(totals["emptied_eur"])
        yield _("Priced before and unknown now: {count:,}, were {amount}.", count=count, amount=amount)
    if new.provisional:
        yield _("The later run is provisional, so the amount is not final.")
