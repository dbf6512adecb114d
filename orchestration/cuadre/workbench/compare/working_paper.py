"""The analyst's workbook, which is not sent: what is open, owed by the party or not settled, and why."""

from collections.abc import Iterator
from pathlib import Path

import duckdb

from cuadre.core.periods import Month
from cuadre.language import language, month_name
from cuadre.messages import _
from cuadre.warehouse import Run
from cuadre.workbench.compare.labels import comparison_label
from cuadre.workbench.compare.sections import sections
from cuadre.workbench.compare.sheets import add_query, headers
from cuadre.workbench.compare.summary import caveats, verdict
from cuadre.workbench.compare.tables import CLASSES, TABLES
from cuadre.workbench.reading import records, run_facts
from cuadre.workbench.workbook import new_workbook

_NOT_CLAIMED = f"""
select listed.* exclude (claimed_eur, doubt) replace (
    (
        select string_agg(coalesce(if($is_spanish, text_es, null), text), ' ' order by text)
        from run_assumptions where contains(listed.assumptions, text)
    ) as assumptions
)
from ({TABLES["differences"]}) as listed
where claimed_eur is distinct from difference_eur order by rank
"""


def write_working_paper(connection: duckdb.DuckDBPyConnection, run: Run, path: Path) -> None:
    with new_workbook(path) as book:
        month = month_name(Month.parse(run.month).first_day)
        title = _("Working paper on the statement of {month}", month=month)
        book.add_cover(_("Working paper"), title, _cover(connection, run))
        for section in sections(connection, limit=None):
            book.add_table(section.layout.sheet.translated(), headers(section.rows[0]), section.cells)
        add_query(book, _("By class"), connection.execute(TABLES["classes"]))
        add_query(
            book, _("Differences"), connection.execute(_NOT_CLAIMED, {"is_spanish": language() == "es"})
        )


def _cover(connection: duckdb.DuckDBPyConnection, run: Run) -> Iterator[tuple[str, str]]:
    purpose = _(
        "This workbook is for your own use. It holds what is open, owed by you or not settled, "
        "and it is no part of the claim."
    )
    yield _("Note"), purpose
    yield _("Outcome"), verdict(connection)
    yield _("Sign"), _("A difference is the ledger less the statement: a positive one is owed to the unit.")
    for caveat in caveats(connection):
        yield _("Note"), caveat
    yield from run_facts(run)
    tolerances = _(
        "{tolerance_eur} EUR an item; {tolerance_quantity} MWh or MW a line; {tolerance_price} in price",
        **records(connection, "from options")[0],
    )
    yield _("Tolerances"), tolerances
    for code in CLASSES:
        name, meaning = (comparison_label(kind, code) for kind in ("class", "class_meaning"))
        yield _("Class: {name}", name=name), meaning.translated()
