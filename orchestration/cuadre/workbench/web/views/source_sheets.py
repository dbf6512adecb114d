"""Input rows as the sheets of a download."""

from cuadre.core.tables import input_tables
from cuadre.messages import Message, verbatim
from cuadre.workbench.explain import InputRow
from cuadre.workbench.reading import Record
from cuadre.workbench.web.columns import SHARED, Columns
from cuadre.workbench.web.pages import Sheet

# The tables that a run works out from those that it reads, with the table that declares their other columns.
_DECLARED_BY = {"telemetry_quarters": "telemetry", "meter_readings": "meters", "srap_samples": "telemetry"}
_WORKED_OUT = {
    "energy_mwh": Message("Energy in MWh. Production and upward energy are positive."),
    "covered_seconds": Message("The seconds of the quarter-hour that the samples cover."),
    "sample_count": Message("How many samples there are in the quarter-hour."),
    "min_mw": Message("The lowest power among the samples."),
    "max_mw": Message("The highest power among the samples."),
    "last_source_row": Message("The last row of the file that has one of the samples."),
    "readings_added": Message("How many readings of metering points were added up."),
}
# In an input table, these are not the ledger's.
_OWN_MEANING = ("quantity", "price", "amount_eur")


def input_sheets(rows: list[tuple[InputRow, Record]], added: Columns) -> dict[str, Sheet]:
    """A sheet for each table. A row comes with its cells of the columns `added`."""
    by_table: dict[str, list[Record]] = {}
    for row, cells in rows:
        by_table.setdefault(row.table, []).append(cells | row.as_record())
    return {table: Sheet(cells, {**_columns(table, cells), **added}) for table, cells in by_table.items()}


def _columns(table: str, rows: list[Record]) -> Columns:
    """They keep the names that the input table gives them."""
    declared = input_tables().get(_DECLARED_BY.get(table, table))
    meanings = _WORKED_OUT | {
        name: Message(column.description) for name, column in (declared.columns if declared else {}).items()
    }
    return {
        verbatim(name): meanings.get(name) or Message("A column of the table {table}.", table=table)
        for row in rows
        for name in row
        if name not in SHARED or name in _OWN_MEANING
    }
