"""Reads a run's rows, checks that its files are whole, and puts its facts and amounts into words."""

from decimal import Decimal
from typing import Any

import duckdb

from cuadre.core.output import columns_and_rows
from cuadre.core.rulebook import texts_not_held
from cuadre.core.vocabulary import word
from cuadre.language import language, written
from cuadre.messages import _, ngettext
from cuadre.warehouse import Run
from cuadre.workbench.clock import moment

Record = dict[str, Any]

# Left alone, DuckDB takes most of the machine before it spills to disk.
_MEMORY_LIMIT = "3GB"


def within_memory(connection: duckdb.DuckDBPyConnection) -> duckdb.DuckDBPyConnection:
    return connection.execute(f"set memory_limit = '{_MEMORY_LIMIT}'")


def records(connection: duckdb.DuckDBPyConnection, query: str, parameters: object = None) -> list[Record]:
    columns, rows = columns_and_rows(connection.execute(query, parameters))
    return [dict(zip(columns, row, strict=True)) for row in rows]


def refuse_damaged(run: Run) -> None:
    run.refuse_damaged()


def has_whole_ledger(run: Run) -> bool:
    """For a page that reads only the ledgers of many runs. Checking all their files would take too long."""
    return not run.damage(tables=["results/ledger", "results/ledger_totals"])


def run_name(run: Run) -> str:
    """Such as `3f2a9c01b7de (C2, provisional)`."""
    marks = [run.label, run.provisional and _("provisional"), run.what_if and _("what-if")]
    listed = ", ".join(mark for mark in marks if mark)
    return f"{run.run_id} ({listed})" if listed else run.run_id


def euros(amount_eur: Decimal | None) -> str:
    return _("unknown") if amount_eur is None else f"{written(amount_eur, ',.2f')} EUR"


def leaving_out(gaps: int, amount_eur: Decimal | None) -> str:
    """What goes beside a total that has gaps."""
    if not gaps:
        return ""
    if amount_eur is None:
        return ngettext("{count:,} gap", "{count:,} gaps", count=gaps)
    return ngettext("leaves out {count:,} gap", "leaves out {count:,} gaps", count=gaps)


def in_language(row: Record, column: str) -> Any:
    """The rulebook's texts are data that a run stores in both languages, as `text` and `text_es`."""
    return (language() == "es" and row.get(f"{column}_es")) or row[column]


def texts_lacking(run: Run) -> list[str]:
    """A sentence for each text of the law that bears on the run's month, and that Cuadre does not hold."""
    return [in_language(row, "note") for row in texts_not_held(run.month)]


def skipped_services(run: Run) -> list[str]:
    return list(run.facts.get("skipped_services", []))


def run_facts(run: Run) -> list[tuple[str, str]]:
    """What lets the reader of a file find its run again."""
    skipped = ", ".join(skipped_services(run))
    return [
        (_("Month"), run.month),
        (_("Run"), run_name(run)),
        *([(_("Services skipped"), skipped)] if skipped else []),
        (_("Edition of the rules"), run.manifest["edition"]),
        (_("Scope"), word(run.manifest["scope"]).translated()),
        (_("Settled (Madrid time)"), moment(run.settled_at.replace(second=0))),
        (_("Version of Cuadre"), run.manifest["product_version"]),
        (_("SHA-256 of the inputs"), run.manifest["input_digest"]),
    ]
