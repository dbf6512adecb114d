"""One owner's statement, as a page and a workbook. They are sent, so they hold nobody else's figures."""

from pathlib import Path

import duckdb

from cuadre.core.components import component
from cuadre.core.output import columns_and_rows
from cuadre.core.resources import SQL_DIR
from cuadre.core.sqltext import literal
from cuadre.errors import UsageError
from cuadre.warehouse import Run, Warehouse
from cuadre.warehouse.views import connect_in_memory
from cuadre.workbench.destination import refuse_existing, staged
from cuadre.workbench.diff.lines import create_pair_views
from cuadre.workbench.page.rendering import render, trusted_file
from cuadre.workbench.reading import (
    Record,
    euros,
    leaving_out,
    records,
    refuse_damaged,
    run_facts,
    run_name,
    texts_lacking,
    within_memory,
)
from cuadre.workbench.workbook import new_workbook

BASES = {
    "whole": "The whole line is yours.",
    "share": "Your share of the unit's line.",
    "zone": "Your part of a regulation zone's line, by installed power, or by unit if a power is not known.",
    "shortfall": "Your part of a group's penalty, by how far each unit fell short.",
    "netted": "Your imbalance, at the price and the rates of the netted imbalance.",
    "alone": "Your imbalance, at the price and the rates that it would have on its own.",
    "kept": "What the balance responsible party keeps by netting the owners' imbalances.",
    "gap": "An input is missing, so the amount is not known yet.",
}

_TOTALS = """
    select {keys} sum(lines) as lines, sum(gaps) as gaps,
        if(sum(gaps) > 0 and sum(gaps) = sum(lines), null, sum(new_eur)) as amount_eur,
        sum(old_eur) as before_eur, sum(change_eur) as change_eur,
        count(*) filter (is_unknown) as unknown_changes
    from owner_periods group by all order by all"""
_LINES = """
    select unit, component, start_local, start_utc, basis, quantity, price, amount_eur, line_id, assumptions
    from owner_rows where is_new order by start_utc, unit, component, line_id"""
_CHANGES = """
    select unit, component, start_local, start_utc, old_eur as before_eur, new_eur as amount_eur, change_eur
    from owner_periods where change_eur is distinct from 0 order by start_utc, unit, component"""
_ASSUMPTIONS = """
    select unnest(assumptions) as text from owner_rows where is_new"""
_OF_A_CHANGE = ("before_eur", "change_eur", "unknown_changes")


def run_before(warehouse: Warehouse, run: Run) -> Run | None:
    runs = warehouse.runs(run.month)
    return next((each for each in reversed(runs[: runs.index(run)]) if not each.what_if), None)


def write_statement(run: Run, before: Run | None, participant: str, page: Path, overwrite: bool) -> Path:
    """Gives the path of the workbook, which is beside the page."""
    workbook = page.with_suffix(".xlsx")
    if workbook == page:
        raise UsageError(
            f"--output names the page, such as {page.stem}.html. The workbook is written beside it"
        )
    if not _splits_lines(run):
        raise UsageError(
            f"run {run.run_id} is of a release that did not split lines among their owners. "
            f"Settle {run.month} again"
        )
    refuse_existing(workbook, overwrite)
    compared = before if before and _splits_lines(before) else None
    with _connect(run, compared or run, participant) as connection:
        statement = _statement(connection, run, participant, compared)
        statement["facts"] = _facts(statement, before)
        with staged(page, overwrite) as page_draft, staged(workbook, overwrite) as workbook_draft:
            text = render("owner.html", **statement, style=trusted_file("page.css"))
            page_draft.write_text(text, encoding="utf-8")
            _write_workbook(connection, statement, workbook_draft)
    return workbook


def _splits_lines(run: Run) -> bool:
    return bool(run.table_paths("results/participant_parts"))


def _connect(run: Run, before: Run, participant: str) -> duckdb.DuckDBPyConnection:
    for each in (run, before):
        refuse_damaged(each)
    connection = within_memory(connect_in_memory())
    create_pair_views(connection, before, run, "participant_ledger_history", "stored_inputs.units")
    known = connection.execute("""
        select participant from participant_ledger_history where participant is not null
        union select participant from stored_inputs.units
        order by all""").fetchall()
    if (participant,) not in known:
        listed = ", ".join(name for (name,) in known[:20]) + (", …" if known[20:] else "")
        raise UsageError(f"{run.month} has no participant {participant!r}. It has: {listed}")
    connection.execute(f"set variable participant = {literal(participant)}")
    return connection.execute((SQL_DIR / "owner_statement.sql").read_text(encoding="utf-8"))


def _statement(
    connection: duckdb.DuckDBPyConnection, run: Run, participant: str, before: Run | None
) -> Record:
    def totals(*keys: str) -> list[Record]:
        return records(connection, _TOTALS.format(keys="".join(f"{key}, " for key in keys)))

    used = {
        basis
        for (basis,) in connection.execute("select distinct basis from owner_rows where is_new").fetchall()
    }
    assumptions = (
        f"select text, count(*) as lines from ({_ASSUMPTIONS}) group by text order by lines desc, text"
    )
    return {
        "run": run,
        "before": before,
        "participant": participant,
        "whole": totals()[0],
        "by_unit": totals("is_kept", "unit", "component"),
        "by_day": totals("cast(start_local as date) as delivery_date"),
        "bases": {basis: text for basis, text in BASES.items() if basis in used},
        "assumptions": records(connection, assumptions),
    }


def _facts(statement: Record, before: Run | None) -> list[tuple[str, str]]:
    whole = statement["whole"]
    amount = euros(whole["amount_eur"]) if whole["lines"] else "no lines"
    facts = [("Total", " ".join(filter(None, [amount, leaving_out(whole["gaps"], whole["amount_eur"])])))]
    if statement["before"]:
        unknown = whole["unknown_changes"]
        change = euros(whole["change_eur"]) if unknown or whole["change_eur"] is not None else "none"
        left_out = f", leaving out {unknown:,} changes that are not known" if unknown else ""
        facts.append((f"Difference from run {run_name(statement['before'])}", change + left_out))
    elif before:
        reason = (
            "It is not known, because that run is of a release that did not split lines among their owners."
        )
        facts.append((f"Difference from run {run_name(before)}", reason))
    return facts


def _write_workbook(connection: duckdb.DuckDBPyConnection, statement: Record, path: Path) -> None:
    run, has_before = statement["run"], statement["before"] is not None
    notes = [("Signs", "A positive amount is paid to you, and a negative one is paid by you.")]
    notes += [(f"Basis {basis}", text) for basis, text in statement["bases"].items()]
    notes += [("Law", text) for text in texts_lacking(run)]
    with new_workbook(path) as book:
        title = f"Statement of {statement['participant']}"
        book.add_cover("Statement", title, [*statement["facts"], *run_facts(run), *notes])
        by_unit = [{"concept": _concept(row), **row} for row in statement["by_unit"]]
        for name, rows in (("By unit", by_unit), ("By day", statement["by_day"])):
            hidden = ("is_kept", *(() if has_before else _OF_A_CHANGE))
            if columns := [column for row in rows[:1] for column in row if column not in hidden]:
                book.add_table(name, columns, ([row[column] for column in columns] for row in rows))
        for name, query in {"Lines": _LINES, **({"Changes": _CHANGES} if has_before else {})}.items():
            book.add_table(name, *columns_and_rows(connection.execute(query)))


def _concept(row: Record) -> str:
    return component(row["component"]).name + (" (kept by netting)" if row["is_kept"] else "")
