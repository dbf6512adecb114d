"""The export for people. Its texts follow the language, and its views keep their names and their columns'."""

import re
from collections.abc import Callable, Mapping
from functools import cache
from pathlib import Path
from typing import Any

import duckdb

from cuadre.core.output import columns_and_rows
from cuadre.language import language
from cuadre.messages import Message, _, ngettext
from cuadre.stored_texts import gap_text, stored_message
from cuadre.warehouse import Run
from cuadre.warehouse.view_files import SqlFile
from cuadre.workbench.explain.words import citation, role_name, rule_text, term_value
from cuadre.workbench.figures.finding_texts import stored_text
from cuadre.workbench.figures.totals import gap_count
from cuadre.workbench.reading import records, run_facts, texts_lacking
from cuadre.workbench.workbook import new_workbook

TOTALS = SqlFile(
    "totals",
    "One row per participant, service and component.",
    {
        "lines": "How many ledger lines the row adds up.",
        "gaps": "How many of those lines have no price. The euros leave them out.",
    },
    """
    select participant, service, component, count(*) as lines, count(*) - count(amount_eur) as gaps,
        sum(amount_eur) as amount_eur
    from ledger group by all order by participant, service, component
    """,
)
_FIGURE_OF_A_ROW = re.compile(r"(\w*(?:_mwh|_mw|_eur|price|percent|share|factor)=)(-?[0-9]+\.[0-9]+)")

_Wording = Callable[[Any], Any]


def write_workbook(
    connection: duckdb.DuckDBPyConnection, run: Run, queries: Mapping[str, tuple[SqlFile, str]], path: Path
) -> None:
    """`queries` has each view's description and the query of its rows."""
    sheets = {_("Totals"): (TOTALS, TOTALS.sql), **queries}
    facts = run_facts(run)
    facts.append(
        (_("Amounts"), _("In euros. Positive is paid to the unit. A total leaves out the gaps beside it."))
    )
    if gaps := gap_count(run):
        left_out = ngettext(
            "The totals leave out {count:,} line with no amount.",
            "The totals leave out {count:,} lines with no amount.",
            count=gaps,
        )
        facts.append((_("Gaps"), left_out))
    facts += [(_("Law"), sentence) for sentence in texts_lacking(run)]
    facts += [(_("Sheet {name}", name=name), _(view.description)) for name, (view, _query) in sheets.items()]
    wordings = {} if language() == "en" else _wordings(connection)
    meanings = []
    with new_workbook(path) as book:
        book.add_cover(_("About"), _("Settlement of {month}", month=run.month), facts)
        for name, (view, query) in sheets.items():
            columns, rows = columns_and_rows(connection.execute(query))
            worders = [wordings.get(f"{view.name}.{column}") or wordings.get(column) for column in columns]
            if any(worders):
                rows = (
                    [say(cell) if say and cell else cell for say, cell in zip(worders, row, strict=True)]
                    for row in rows
                )
            book.add_table(name, columns, rows)
            described = {column: view.describe(column) for column in columns}
            meanings += [(name, column, text and Message(text)) for column, text in described.items()]
        book.add_table(_("Columns"), (_("sheet"), _("column"), _("description")), meanings)


def _wordings(connection: duckdb.DuckDBPyConnection) -> dict[str, _Wording]:
    """By column, or by view and column, what puts a stored sentence into the language. Codes stay."""

    def stored(table: str, column: str) -> _Wording:
        rows = records(connection, f"select distinct {column}, {column}_es from stored.{table}")
        texts = {row[column]: rule_text(row, column) for row in rows}
        return lambda english: texts.get(english, english)

    findings = dict(connection.execute("select message, message_parts from stored.findings").fetchall())
    gaps = dict(connection.execute("select distinct gap, gap_es from stored.ledger").fetchall())
    assumption = stored("assumptions", "text")
    return {
        "gap": lambda english: gap_text(english, gaps.get(english)),
        **dict.fromkeys(["coverage.item", "coverage.note", "checks_not_made.missing"], stored_text),
        "assumptions": lambda texts: list(map(assumption, texts)),
        "reference": cache(citation),
        "findings.message": lambda english: stored_message(english, findings.get(english)),
        "line_values.description": stored("terms", "description"),
        "line_values.value": term_value,
        "line_inputs.role": cache(role_name),
        "line_inputs.row_values": lambda pairs: _FIGURE_OF_A_ROW.sub(
            lambda pair: pair[1] + term_value(pair[2]), pairs
        ),
    }
