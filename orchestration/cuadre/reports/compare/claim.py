"""The claim workbook: each difference, with the law, the arithmetic and the input rows behind it."""

from collections.abc import Iterator
from pathlib import Path

import duckdb

from cuadre.explain import Explanation, explain_lines
from cuadre.reports.compare.differences import BY_CLASS, CLASSES, DIFFERENCES, Tolerances
from cuadre.reports.compare.summary import caveats, verdict
from cuadre.reports.reading import run_facts
from cuadre.reports.workbook import Row, new_workbook
from cuadre.warehouse import Run

_ENTRIES = """
differences inner join entries
    on differences.component = entries.component and differences.unit = entries.unit
    and differences.delivery_date = entries.delivery_date
    and differences.period = entries.slot_period and differences.minutes = entries.slot_minutes
"""
_LINE_RANKS = f"select line_id, rank from {_ENTRIES} where side = 'ledger' order by rank, start_utc, line_id"
_STATEMENT_ROWS = f"""
select rank, entries.source_file, entries.source_row, entries.component, entries.unit, entries.delivery_date,
    entries.period, entries.minutes, quantity, price, amount_eur
from {_ENTRIES} where side = 'statement' order by rank, start_utc
"""
_LINE_COLUMNS = ("line_id", "unit", "delivery_date", "period", "minutes", "quantity", "price", "amount_eur")
_WORKING_COLUMNS = (
    "law",
    "branch",
    "quantity_formula",
    "quantity_worked",
    "formula",
    "worked",
    "readings",
    "gap",
)
_EVIDENCE_COLUMNS = ("rank", "line_id", "role", "table", "source_file", "source_row", "values")


def write_claim(connection: duckdb.DuckDBPyConnection, run: Run, tolerances: Tolerances, path: Path) -> None:
    ranks = dict(connection.execute(_LINE_RANKS).fetchall())
    lines: list[Row] = []
    readings: dict[str, Row] = {}

    def evidence() -> Iterator[Row]:
        # The input rows are many, so they are streamed; the other two sheets are gathered on the way.
        for explanation in explain_lines(run, ranks):
            line_id = explanation.line["line_id"]
            lines.append([ranks[line_id], *_line_row(explanation)])
            for reading in explanation.readings:
                readings[reading["reading_id"]] = [
                    reading[name] for name in ("reading_id", "reference", "text")
                ]
            for row in explanation.inputs:
                values = ", ".join(f"{name} {value}" for name, value in row.shown().items())
                yield ranks[line_id], line_id, row.role, row.table, row.source_file, row.source_row, values

    with new_workbook(path) as book:
        book.add_cover("Claim", f"Claim on the statement of {run.month}", _cover(connection, run, tolerances))
        book.add_query("By class", connection.execute(BY_CLASS))
        book.add_query("Differences", connection.execute(DIFFERENCES))
        book.add_query("Statement rows", connection.execute(_STATEMENT_ROWS))
        book.add_table("Evidence", _EVIDENCE_COLUMNS, evidence())
        book.add_table("Ledger lines", ("rank", *_LINE_COLUMNS, *_WORKING_COLUMNS), lines)
        book.add_table("Readings", ("reading_id", "reference", "text"), sorted(readings.values(), key=str))


def _line_row(explanation: Explanation) -> Row:
    rule = explanation.rule
    formula, *definitions = rule["formula"].split("; ")
    worked = [explanation.with_values(formula)]
    for definition in definitions:
        name, expression = definition.split(" = ", 1)
        worked.append(f"{name} = {explanation.with_values(expression)}")
    return [
        *(explanation.line[column] for column in _LINE_COLUMNS),
        f"{explanation.reference}, edition {rule['edition']}",
        rule["branch"],
        rule["quantity_formula"],
        explanation.with_values(rule["quantity_formula"]),
        rule["formula"],
        "; ".join(worked),
        ", ".join(reading["reading_id"] for reading in explanation.readings),
        explanation.line["gap"],
    ]


def _cover(
    connection: duckdb.DuckDBPyConnection, run: Run, tolerances: Tolerances
) -> Iterator[tuple[str, str]]:
    yield "Outcome", verdict(connection)
    yield "Sign", "A difference is the ledger less the statement: a positive one is owed to the unit."
    yield "How to read it", "The column `rank` ties a difference to its statement rows, lines and evidence."
    yield from run_facts(run)
    yield (
        "Tolerances",
        f"{tolerances.amount_eur} EUR an item; {tolerances.quantity} MWh or MW a line; "
        f"{tolerances.price} in price",
    )
    for caveat in caveats(connection):
        yield "Note", caveat
    for name, meaning in CLASSES.items():
        yield f"Class: {name}", meaning
