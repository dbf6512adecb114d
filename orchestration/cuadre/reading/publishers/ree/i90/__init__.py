"""Reads REE's daily report by unit, I90DIA: one workbook, or one CSV for each sheet."""

from cuadre.reading.publishers.ree.i90.files import I90_CSV, I90_WORKBOOK

__all__ = ["I90_CSV", "I90_WORKBOOK"]
