"""Reads the energies of an I90 sheet, and checks their signs."""

import polars as pl

from cuadre.messages import Message
from cuadre.reading.grids.words import plain_words
from cuadre.reading.publishers.common.columns import as_energy, fault_rows
from cuadre.reading.publishers.common.values import QUANTITY_PLACES
from cuadre.reading.publishers.ree.i90.header import UNIT, says_price
from cuadre.reading.publishers.ree.i90.sheet import Sheet

DIRECTIONS = {"subir": "up", "bajar": "down"}


def energies(sheet: Sheet, **keys: pl.Expr) -> pl.DataFrame:
    sheet.note_absent_periods()
    if says_price(sheet.header.measure):
        raise sheet.log.fault(Message("expected energy"), column="Indicadores", value=sheet.header.measure)
    is_power = plain_words(sheet.header.measure).split()[-1:] == ["mw"]
    rows = sheet.values({"value": QUANTITY_PLACES}, unit=sheet.text(UNIT), **keys)
    rows = as_energy(sheet.log, rows, "value", is_power)
    if not is_power:
        sheet.check_totals(rows)
    return rows


def code_of(sheet: Sheet) -> pl.Expr:
    """Where there is a `Tipo`, `Redespacho` holds only the code's family."""
    key = next((key for key in ("tipo", "tipo redespacho") if sheet.has(key)), "redespacho")
    return sheet.text(key).str.to_uppercase()


def directed_energies(sheet: Sheet, **keys: pl.Expr) -> pl.DataFrame:
    """The energies other than zero, whose signs must agree with the key `direction`."""
    rows = energies(sheet, **keys).filter(pl.col("energy_mwh") != 0)
    is_wrong = (pl.col("energy_mwh") > 0) != (pl.col("direction") == "up")
    problem = Message(
        "the sign contradicts the row's direction: upward energy is positive, downward negative"
    )
    fault_rows(sheet.log, rows, is_wrong, "energy_mwh", problem)
    sheet.log.raise_faults()
    return rows
