"""Loads one month, from the user's paths to its stored input tables.

`survey` finds which tables each file feeds. `stored_tables` and `stored_telemetry` make each of them, or take
it from an earlier run that had the same files. `month` runs these steps, and then the checks across tables.
"""

from cuadre.reading.loader.month import load_month
from cuadre.reading.loader.records import SOURCES_SCHEMA

__all__ = ["SOURCES_SCHEMA", "load_month"]
