"""Reads REE's daily report by unit, I90DIA: one workbook, or one CSV for each sheet."""
