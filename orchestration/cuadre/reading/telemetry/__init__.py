"""Integrates raw telemetry to quarter-hours, in exact integers and bounded memory.

Each chunk of samples is integrated alone, and the chunks are then stitched at their ends. A unit whose
chunks overlap in time cannot be stitched: its samples are read again, sorted on disk, and integrated anew.
"""

from cuadre.reading.telemetry.stage import QUARTERS_SCHEMA, integrate_telemetry

__all__ = ["QUARTERS_SCHEMA", "integrate_telemetry"]
