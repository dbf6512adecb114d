"""Input rows as the sheets of a download."""

from cuadre.messages import verbatim
from cuadre.workbench.explain import InputRow
from cuadre.workbench.explain.columns import column_meaning
from cuadre.workbench.reading import Record
from cuadre.workbench.web.columns import SHARED, Columns
from cuadre.workbench.web.pages import Sheet

# In an input table, these are not the ledger's.
_OWN_MEANING = ("quantity", "price", "amount_eur")


def input_sheets(rows: list[tuple[InputRow, Record]], added: Columns) -> dict[str, Sheet]:
    """A sheet for each table. A row comes with its cells of the columns `added`."""
    by_table: dict[str, list[Record]] = {}
    for row, cells in rows:
        by_table.setdefault(row.table, []).append(cells | row.as_record())
    return {
        table: Sheet(cells, {**added, **_columns(table, cells, added)}) for table, cells in by_table.items()
    }


def _columns(table: str, rows: list[Record], added: Columns) -> Columns:
    """They keep the names that the input table gives them."""
    return {
        verbatim(name): column_meaning(table, name)
        for row in rows
        for name in row
        if name in _OWN_MEANING or not (name in SHARED or name in added)
    }
