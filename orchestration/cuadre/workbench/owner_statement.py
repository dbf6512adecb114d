"""One owner's statement, as a page and a workbook. They are sent, so they hold nobody else's figures."""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path

import duckdb

from cuadre.core.resources import SQL_DIR
from cuadre.core.sqltext import literal
from cuadre.errors import UsageError
from cuadre.messages import Message, _, ngettext
from cuadre.warehouse import Run, Warehouse
from cuadre.warehouse.views import connect_in_memory
from cuadre.workbench.destination import refuse_existing, staged
from cuadre.workbench.diff.lines import create_pair_views
from cuadre.workbench.explain.words import rule_text
from cuadre.workbench.nearest import nearest_codes
from cuadre.workbench.owner_statement_workbook import BASES, write_workbook
from cuadre.workbench.page.rendering import month_name, render, trusted_file
from cuadre.workbench.reading import Record, leaving_out, records, refuse_damaged, run_name, within_memory

_TOTALS = """
    select {keys} sum(lines) as lines, sum(gaps) as gaps,
        if(sum(gaps) > 0 and sum(gaps) = sum(lines), null, sum(new_eur)) as amount_eur,
        sum(old_eur) as before_eur, sum(change_eur) as change_eur,
        count(*) filter (is_unknown) as unknown_changes
    from owner_periods group by all order by all"""
_PARTICIPANTS = """
    select participant from participant_ledger_history where participant is not null
    union select participant from stored_inputs.units where participant is not null"""
_ASSUMPTIONS = """
    select text, count(*) as lines,
        (select min(text_es) from stored.assumptions as worded where worded.text = made.text) as text_es
    from (select unnest(assumptions) as text from owner_rows where is_new) as made
    group by text order by lines desc, text"""


@dataclass(frozen=True)
class Tile:
    """A headline figure. `instead` is what stands in for an amount that there is not."""

    label: str
    amount_eur: Decimal | None
    instead: str | None = None
    remark: str = ""
    left_out: str = ""


def run_before(warehouse: Warehouse, run: Run) -> Run | None:
    runs = warehouse.runs(run.month)
    return next((each for each in reversed(runs[: runs.index(run)]) if not each.what_if), None)


def write_statement(run: Run, before: Run | None, participant: str, page: Path, overwrite: bool) -> Path:
    """Gives the path of the workbook, which is beside the page."""
    workbook = page.with_suffix(".xlsx")
    if workbook == page:
        raise UsageError(
            Message(
                "--output names the page, such as {name}.html. The workbook is written beside it",
                name=page.stem,
            )
        )
    if not _splits_lines(run):
        raise UsageError(
            Message(
                "run {run} is of a release that did not split lines among their owners. Settle {month} again",
                run=run.run_id,
                month=run.month,
            )
        )
    refuse_existing(workbook, overwrite)
    compared = before if before and _splits_lines(before) else None
    if compared:
        _refuse_later(run, compared)
    with _connect(run, compared or run, participant) as connection:
        statement = _statement(connection, run, participant, compared)
        statement["tiles"] = list(_tiles(statement, before))
        with staged(page, overwrite) as page_draft, staged(workbook, overwrite) as workbook_draft:
            text = render("owner.html", **statement, style=trusted_file("page.css"))
            page_draft.write_text(text, encoding="utf-8")
            write_workbook(connection, statement, workbook_draft)
    return workbook


def _refuse_later(run: Run, before: Run) -> None:
    """The difference would have the opposite sign to what is to be invoiced."""
    runs = Warehouse(run.path.parents[2]).runs(run.month)
    if runs.index(before) > runs.index(run):
        raise UsageError(
            Message(
                "--since names {since}, which is later than run {run}: give the later one to --run",
                since=run_name(before),
                run=run_name(run),
            )
        )


def _splits_lines(run: Run) -> bool:
    return bool(run.table_paths("results/participant_parts"))


def _connect(run: Run, before: Run, participant: str) -> duckdb.DuckDBPyConnection:
    for each in (run, before):
        refuse_damaged(each)
    connection = within_memory(connect_in_memory())
    create_pair_views(
        connection, before, run, "participant_ledger_history", "stored_inputs.units", "stored.assumptions"
    )
    known = [code for (code,) in connection.execute(_PARTICIPANTS).fetchall()]
    if participant not in known:
        refusal = Message("{month} has no participant {code!r}.", month=run.month, code=participant)
        raise UsageError(refusal + nearest_codes(participant, known))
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
    return {
        "run": run,
        "before": before,
        "participant": participant,
        "title": _(
            "Statement of {participant}, {month}", participant=participant, month=month_name(run.month)
        ),
        "whole": totals()[0],
        "by_unit": totals("is_kept", "unit", "component"),
        "by_day": totals("cast(start_local as date) as delivery_date"),
        "bases": [described for basis, described in BASES.items() if basis in used],
        "assumptions": [
            {"english": row["text"], "text": rule_text(row, "text"), "lines": row["lines"]}
            for row in records(connection, _ASSUMPTIONS)
        ],
    }


def _tiles(statement: Record, before: Run | None) -> Iterator[Tile]:
    whole = statement["whole"]
    amount_eur = whole["amount_eur"]
    instead = _("no lines") if not whole["lines"] else _("unknown") if amount_eur is None else None
    yield Tile(_("Total"), amount_eur, instead, _who_pays(amount_eur), leaving_out(whole["gaps"], amount_eur))
    if before is None:
        return
    label = _("Difference from the earlier run {run}", run=run_name(before))
    if statement["before"] is None:
        reason = _(
            "It is not known, because that run is of a release that did not split lines among their owners."
        )
        yield Tile(label, None, _("unknown"), reason)
        return
    unknown = whole["unknown_changes"]
    change_eur = whole["change_eur"] if unknown else whole["change_eur"] or Decimal("0.00")
    left_out = ngettext(
        "leaves out {count:,} unknown change", "leaves out {count:,} unknown changes", count=unknown
    )
    is_what_if = before.what_if or statement["run"].what_if
    remark = _("What-if difference, not to be invoiced") if is_what_if else _who_pays(change_eur)
    yield Tile(
        label, change_eur, _("unknown") if change_eur is None else None, remark, left_out if unknown else ""
    )


def _who_pays(amount_eur: Decimal | None) -> str:
    if not amount_eur:
        return ""
    return _("paid to you") if amount_eur > 0 else _("paid by you")
