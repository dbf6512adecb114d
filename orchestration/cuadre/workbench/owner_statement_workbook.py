"""The workbook of an owner's statement."""

from collections.abc import Iterable, Iterator
from itertools import chain
from pathlib import Path

import duckdb

from cuadre.core.components import component
from cuadre.core.output import columns_and_rows
from cuadre.messages import Message, _
from cuadre.workbench.reading import Record, run_facts, texts_lacking
from cuadre.workbench.workbook import new_workbook

# Each basis has its name and its meaning.
BASES = {
    "whole": (Message("whole line"), Message("The whole line is yours.")),
    "share": (Message("by share"), Message("Your share of the unit's line.")),
    "zone": (
        Message("part of a zone"),
        Message(
            "Your part of a regulation zone's line, by installed power, or by unit if a power is not known."
        ),
    ),
    "shortfall": (
        Message("by shortfall"),
        Message("Your part of a group's penalty, by how far each unit fell short."),
    ),
    "netted": (
        Message("netted"),
        Message("Your imbalance, at the price and the rates of the netted imbalance."),
    ),
    "alone": (
        Message("alone"),
        Message("Your imbalance, at the price and the rates that it would have on its own."),
    ),
    "kept": (
        Message("kept by netting"),
        Message("What the balance responsible party keeps by netting the owners' imbalances."),
    ),
    "gap": (Message("gap"), Message("An input is missing, so the amount is not known yet.")),
}
# A column's name is its English heading.
_COLUMNS: dict[str, Message] = {
    Message("concept"): Message("The name of what is paid or charged."),
    Message("unit"): Message("Your unit, or the regulation zone or BRP of which you are the only owner."),
    Message("component"): Message("The code of what is paid or charged, within its service."),
    Message("delivery_date"): Message("The delivery day in Madrid."),
    Message("start_local"): Message("The start of the period in Europe/Madrid."),
    Message("start_utc"): Message("The start of the period in UTC."),
    Message("lines"): Message("How many of your lines the row adds up."),
    Message("gaps"): Message("How many of those lines have no price. The euros leave them out."),
    Message("basis"): Message("How your part was worked out. The first sheet explains each basis."),
    Message("quantity"): Message("Your part of the quantity. Of an imbalance, long is positive."),
    Message("price"): Message("Euros for each unit of the quantity."),
    Message("amount_eur"): Message("Your euros. Positive is paid to you. Empty if the amount is unknown."),
    Message("before_eur"): Message("Your euros in the earlier run."),
    Message("change_eur"): Message("This run less the earlier, without the changes that are unknown."),
    Message("unknown_changes"): Message("How many changes are unknown. The difference leaves them out."),
    Message("line_id"): Message("The ledger line. It has the same id in every run of its month."),
    Message("assumptions"): Message("What the amount takes for granted because an input is absent."),
}
_LINES = """
    select unit, component, start_local, start_utc, basis, quantity, price, amount_eur, line_id, assumptions
    from owner_rows where is_new order by start_utc, unit, component, line_id"""
_CHANGES = """
    select unit, component, start_local, start_utc, old_eur as before_eur, new_eur as amount_eur, change_eur
    from owner_periods where change_eur is distinct from 0 order by start_utc, unit, component"""
_OF_A_CHANGE = ("before_eur", "change_eur", "unknown_changes")


def write_workbook(connection: duckdb.DuckDBPyConnection, statement: Record, path: Path) -> None:
    has_before = statement["before"] is not None
    sheets: dict[str, Iterable[Record]] = {
        _("By unit"): statement["by_unit"],
        _("By day"): statement["by_day"],
        _("Lines"): _rows(connection, _LINES),
    } | ({_("Changes"): _rows(connection, _CHANGES)} if has_before else {})
    hidden = ("is_kept", *(() if has_before else _OF_A_CHANGE))
    assumptions = {row["english"]: row["text"] for row in statement["assumptions"]}
    explained = []
    with new_workbook(path) as book:
        book.add_cover(_("Summary"), statement["title"], _facts(statement))
        for name, stored in sheets.items():
            rows = (_in_words(row, assumptions) for row in stored)
            if first := next(rows, None):
                columns = [column for column in first if column not in hidden]
                cells = ([row[column] for column in columns] for row in chain([first], rows))
                book.add_table(name, list(map(Message, columns)), cells)
                explained += [(name, Message(column), _COLUMNS[column]) for column in columns]
        book.add_table(_("Columns"), (_("sheet"), _("column"), _("description")), explained)


def _rows(connection: duckdb.DuckDBPyConnection, query: str) -> Iterator[Record]:
    columns, rows = columns_and_rows(connection.execute(query))
    for row in rows:
        yield dict(zip(columns, row, strict=True))


def _facts(statement: Record) -> Iterator[tuple[str, object]]:
    for tile in statement["tiles"]:
        yield f"{tile.label}, EUR", tile.instead or tile.amount_eur
        yield from (("", note) for note in (tile.remark, tile.left_out) if note)
    yield from run_facts(statement["run"])
    yield _("Signs"), _("A positive amount is paid to you, and a negative one is paid by you.")
    yield from ((_("Basis: {basis}", basis=name), text) for name, text in statement["bases"])
    yield from ((_("Law"), text) for text in texts_lacking(statement["run"]))


def _in_words(row: Record, assumptions: dict[str, str]) -> Record:
    worded = dict(row)
    if "component" in row:
        kept = " " + _("(kept by netting)") if row.get("is_kept") else ""
        worded = {"concept": component(row["component"]).title + kept} | worded
    if "basis" in row:
        worded["basis"] = BASES[row["basis"]][0]
        worded["assumptions"] = [assumptions[text] for text in row["assumptions"]]
    return worded
