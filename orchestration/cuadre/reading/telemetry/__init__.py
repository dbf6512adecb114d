"""Integrates raw telemetry to quarter-hours, in exact integers and bounded memory.

Each chunk of samples is integrated alone, and so is each bundle of files, which a later run can then take.
They are stitched at their ends. Where a unit's chunks or bundles overlap in time they cannot be stitched: its
samples are read again, sorted on disk, and integrated anew.
"""

from cuadre.reading.telemetry.stage import QUARTERS_SCHEMA, integrate_telemetry

__all__ = ["QUARTERS_SCHEMA", "integrate_telemetry"]
