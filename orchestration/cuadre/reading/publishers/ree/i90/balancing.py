"""Reads the I90 sheets of tertiary regulation, RR and secondary capacity."""

from collections.abc import Collection

import polars as pl

from cuadre.messages import Message
from cuadre.reading.files.model import Piece
from cuadre.reading.files.report import expected_one_of
from cuadre.reading.publishers.common.columns import fault_rows, sum_shared_keys
from cuadre.reading.publishers.common.markets import BALANCING_QUARTERS_FROM
from cuadre.reading.publishers.common.prices import Precedence, price_piece
from cuadre.reading.publishers.common.values import PRICE_PLACES, QUANTITY_PLACES, Period, Value
from cuadre.reading.publishers.ree.i90.energies import DIRECTIONS, code_of, directed_energies
from cuadre.reading.publishers.ree.i90.header import PARTICIPANT, UNIT, says_price
from cuadre.reading.publishers.ree.i90.sheet import Sheet

_BOTH = "both"
_TERTIARY_KINDS = {"TERPRO": "scheduled", "TERDIR": "direct", "TERMER": "mer"}
_QUARTERS = {"qh0": "q0", "qh1": "q1"}
_RR, _RR_FLOW_CONTROL = "RR", "RRFRON"


def tertiary_energy(sheet: Sheet) -> Piece | None:
    if sheet.minutes != 15:
        message = Message(
            "The sheet is not read: it is hourly, and tertiary energy is settled by quarter-hour."
        )
        sheet.note("warning", "energy_not_read", message)
        return None
    rows = _energies_of(sheet, _TERTIARY_KINDS, quarter=sheet.choice("tipo qh", _QUARTERS, optional=True))
    rows = rows.with_columns(kind=pl.col("code").replace(_TERTIARY_KINDS))
    rows = sum_shared_keys(sheet.log, rows, ("unit", "kind", "direction", "quarter"), Message("offer"))
    return Piece("tertiary_activations", sheet.log.name, rows)


def tertiary_prices(sheet: Sheet) -> Piece:
    # Since October 2025 the code is under `Redespacho`.
    kind_key = "tipo redespacho" if sheet.has("tipo redespacho") else "redespacho"
    rows = sheet.values(
        {"price_eur_mwh": PRICE_PLACES},
        kind=sheet.choice(kind_key, {"terpro": "scheduled", "terdir": "direct"}),
        direction=sheet.choice("sentido", DIRECTIONS | {"no aplica": _BOTH}),
        quarter=sheet.choice("tipo qh", _QUARTERS, optional=True),
    )
    is_direct = pl.col("kind") == "direct"
    unplaced = rows.filter(is_direct).unique("source_row", maintain_order=True)
    problem = Message("expected QH0 or QH1 for TERDIR")
    fault_rows(sheet.log, unplaced, pl.col("quarter").is_null(), "quarter", problem)
    if sheet.minutes != 15:
        sheet.log.fault(Message("expected tertiary prices by quarter-hour"))
    sheet.log.raise_faults()
    rows = rows.with_columns(kind=pl.when(is_direct).then("direct_" + pl.col("quarter")).otherwise("kind"))
    rows = pl.concat(
        rows.filter(pl.col("direction").is_in([direction, _BOTH])).with_columns(direction=pl.lit(direction))
        for direction in DIRECTIONS.values()
    )
    return Piece("tertiary_prices", sheet.log.name, rows.drop("quarter", "minutes"))


def rr_energy(sheet: Sheet) -> Piece:
    rows = _energies_of(sheet, (_RR, _RR_FLOW_CONTROL))
    rows = rows.with_columns(kind=pl.lit("rr"), flow_control=pl.col("code") == _RR_FLOW_CONTROL)
    rows = sum_shared_keys(sheet.log, rows, ("kind", "unit", "flow_control", "direction"), Message("offer"))
    return Piece("other_energy", sheet.log.name, rows.drop("direction"))


def rr_prices(sheet: Sheet) -> Piece:
    rows = sheet.values({"price": PRICE_PLACES}, code=code_of(sheet))
    if others := sorted(set(rows["code"]) - {_RR}):
        message = Message(
            "Only the marginal price, {code}, is read. The rows of {others} are not.",
            code=_RR,
            others=", ".join(others),
        )
        sheet.note("info", "not_read", message)
    prices = rows.filter(code=_RR).select("period", "price", "source_row", "price_as_typed").rows()
    quotes = (Value(Period(sheet.day, period, sheet.minutes), *price) for period, *price in prices)
    return price_piece(sheet.log, "rr", None, quotes, Precedence.I90)


def secondary_capacity(sheet: Sheet) -> Piece | None:
    if says_price(sheet.header.measure):
        raise sheet.log.fault(expected_one_of("MW"), column="Indicadores", value=sheet.header.measure)
    if sheet.minutes == 15 and sheet.day < BALANCING_QUARTERS_FROM:
        message = Message(
            "The sheet is not read: it is by quarter-hour, and capacity was then paid by the hour."
        )
        sheet.note("warning", "not_read", message)
        return None
    sheet.note_absent_periods()
    # Since 20 November 2024 capacity is assigned to a provider, and no longer to its units.
    holder = sheet.text(UNIT if sheet.has(UNIT) else PARTICIPANT)
    direction = sheet.choice("sentido", DIRECTIONS)
    rows = sheet.values({"assigned_mw": QUANTITY_PLACES}, unit=holder, direction=direction)
    rows = rows.filter(pl.col("assigned_mw") != 0).with_columns(pl.col("assigned_mw").abs())
    rows = sum_shared_keys(sheet.log, rows, ("unit", "direction"), Message("offer"), "assigned_mw")
    return Piece("secondary_capacity", sheet.log.name, rows)


def _energies_of(sheet: Sheet, codes: Collection[str], **keys: pl.Expr) -> pl.DataFrame:
    rows = directed_energies(
        sheet, code=code_of(sheet), direction=sheet.choice("sentido", DIRECTIONS), **keys
    )
    is_known, known = pl.col("code").is_in(list(codes)), ", ".join(codes)
    for (code, unit), unknown in rows.filter(~is_known).partition_by("code", "unit", as_dict=True).items():
        message = Message(
            "The energy of code {code} is not read: the codes known on this sheet are {known}.",
            code=code,
            known=known,
        )
        place = {"unit": unit, "source_row": unknown.item(0, "source_row")}
        sheet.note("warning", "energy_not_read", message, quantity=unknown["energy_mwh"].sum(), **place)
    return rows.filter(is_known)
