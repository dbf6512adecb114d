"""What the columns of a stored input row mean."""

from cuadre.core.tables import input_tables
from cuadre.messages import Message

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


def column_meaning(table: str, column: str) -> Message:
    declared = input_tables().get(_DECLARED_BY.get(table, table))
    if declared and column in declared.columns:
        return Message(declared.columns[column].description)
    return _WORKED_OUT.get(column) or Message("A column of the table {table}.", table=table)
