"""Tells what a sheet holds, and maps it to an input table."""

from collections.abc import Callable
from functools import partial

import polars as pl

from cuadre.readers.model import Piece
from cuadre.readers.publishers.columns import as_energy, fault_rows, sum_shared_keys
from cuadre.readers.publishers.i90.header import UNIT, Header, says_price
from cuadre.readers.publishers.i90.sheet import Sheet
from cuadre.readers.publishers.markets import require_whole_day
from cuadre.readers.publishers.remarks import Remarks, spans
from cuadre.readers.publishers.text import folded
from cuadre.readers.publishers.values import PRICE_PLACES, QUANTITY_PLACES

SheetReader = Callable[[Sheet], Piece | None]

_PROGRAMMES = {26: "PDBF", 1: "PDVP", 36: "PHFC", 2: "P48"}
_OFFERS = {17: "day_ahead", 32: "real_time"}
_REDISPATCH_ENERGY, _REDISPATCH_PRICES, _TERTIARY_ENERGY, _TERTIARY_PRICES = (3, 8), (9, 10), 7, 30
_DIRECTIONS = {"subir": "up", "bajar": "down"}
_SIGNS = {"positivo": "up", "negativo": "down"}
_CALCULATIONS = {"simple": "simple", "complejo": "complex", "compleja": "complex"}
_TERTIARY_KINDS = {"TERPRO": "scheduled", "TERDIR": "direct", "TERMER": "mer"}
_QUARTERS = {"qh0": "q0", "qh1": "q1"}
_TIME = ("date", "period", "minutes")
_ENERGY = pl.col("energy_mwh")


def is_wanted(number: int | None) -> bool:
    return number in (*_PROGRAMMES, *_OFFERS, *_REDISPATCH_ENERGY, *_REDISPATCH_PRICES, _TERTIARY_ENERGY)


def reader_of(remarks: Remarks, header: Header, number: int | None) -> SheetReader | None:
    """REE reuses numbers, so the header decides; the number only tells apart sheets with one header."""
    keys = header.keys
    if "tipo qh" in keys and UNIT not in keys:
        return _tertiary_prices
    if "tipo calculo" in keys or number in (*_REDISPATCH_ENERGY, *_REDISPATCH_PRICES):
        if header.measure:
            holds_prices = says_price(header.measure)
        else:
            holds_prices = "tipo restriccion" not in keys and number not in _REDISPATCH_ENERGY
        return _redispatch_prices if holds_prices else _redispatches
    if number == _TERTIARY_ENERGY or (
        number is None and {UNIT, "redespacho"} <= keys.keys() and "sesion" not in keys
    ):
        return _tertiary_energy
    if number in _OFFERS:
        return partial(_offers, process=_OFFERS[number])
    if number in _PROGRAMMES:
        if {"sentido", "bloque", "redespacho"} & keys.keys():
            raise remarks.refusal(
                f"expected the programme {_PROGRAMMES[number]}, but the header is of something else"
            )
        return partial(_programme, programme=_PROGRAMMES[number])
    if number == _TERTIARY_PRICES and "tipo redespacho" in keys:
        raise remarks.refusal("expected a column 'Tipo QH'")
    if number is None:
        raise remarks.refusal("several I90 sheets have this header: put its number in its name, as I90DIAnn")
    return None


def _redispatches(sheet: Sheet) -> Piece:
    rows = _energies(
        sheet,
        code=_code(sheet),
        direction=_energy_direction(sheet),
        reason=sheet.optional_text("tipo restriccion").str.to_uppercase(),
        calculation=sheet.choice("tipo calculo", _CALCULATIONS, optional=True),
    ).filter(_ENERGY != 0)
    _refuse_wrong_signs(sheet, rows)
    key = ("unit", "code", "direction", "reason", "calculation", *_TIME)
    rows = sum_shared_keys(sheet.remarks, rows, key, "offer")
    return Piece("redispatches", sheet.remarks.name, rows.drop("direction"))


def _redispatch_prices(sheet: Sheet) -> Piece:
    _note_absent_periods(sheet)
    rows = sheet.values(
        {"price_eur_mwh": PRICE_PLACES},
        unit=sheet.text(UNIT),
        code=_code(sheet),
        direction=_energy_direction(sheet),
        calculation=sheet.choice("tipo calculo", _CALCULATIONS, optional=True),
    )
    key = ("unit", "code", "direction", "calculation", *_TIME)
    rows = rows.unique([*key, "price_eur_mwh"], keep="first", maintain_order=True)
    clash = pl.len().over(key) > 1
    _note_left_out(sheet, rows.filter(clash), "different prices for one redispatch, so none of them is used")
    return Piece("redispatch_prices", sheet.remarks.name, rows.filter(~clash))


def _tertiary_energy(sheet: Sheet) -> Piece | None:
    if sheet.minutes != 15:
        message = "The sheet is not read: it is hourly, and tertiary energy is settled by quarter-hour."
        sheet.remarks.note("warning", "not_read", message, delivery_date=sheet.day)
        return None
    rows = _energies(
        sheet,
        code=_code(sheet),
        direction=sheet.choice("sentido", _DIRECTIONS),
        quarter=sheet.choice("tipo qh", _QUARTERS, optional=True),
    ).filter(_ENERGY != 0)
    _refuse_wrong_signs(sheet, rows)
    rows = rows.with_columns(kind=pl.col("code").replace_strict(_TERTIARY_KINDS, default=None))
    for (code,), unknown in rows.filter(pl.col("kind").is_null()).partition_by("code", as_dict=True).items():
        sheet.remarks.note(
            "warning",
            "not_read",
            f"The energy of code {code} is not read: tertiary codes are {', '.join(_TERTIARY_KINDS)}.",
            delivery_date=sheet.day,
            source_row=unknown.item(0, "source_row"),
            quantity=unknown["energy_mwh"].sum(),
        )
    key = ("unit", "kind", "direction", "quarter", "date", "period")
    rows = sum_shared_keys(sheet.remarks, rows.drop_nulls("kind"), key, "offer")
    return Piece("tertiary_activations", sheet.remarks.name, rows)


def _tertiary_prices(sheet: Sheet) -> Piece:
    rows = sheet.values(
        {"price_eur_mwh": PRICE_PLACES},
        kind=sheet.choice("tipo redespacho", {"terpro": "scheduled", "terdir": "direct"}),
        direction=sheet.choice("sentido", _DIRECTIONS),
        quarter=sheet.choice("tipo qh", _QUARTERS, optional=True),
    )
    is_direct = pl.col("kind") == "direct"
    unplaced = rows.filter(is_direct).unique("source_row", maintain_order=True)
    fault_rows(
        sheet.remarks, unplaced, pl.col("quarter").is_null(), "quarter", "expected QH0 or QH1 for TERDIR"
    )
    if sheet.minutes != 15:
        sheet.remarks.fault("expected tertiary prices by quarter-hour")
    sheet.remarks.raise_faults()
    rows = rows.with_columns(kind=pl.when(is_direct).then("direct_" + pl.col("quarter")).otherwise("kind"))
    return Piece("tertiary_prices", sheet.remarks.name, rows.drop("quarter", "minutes"))


def _programme(sheet: Sheet, programme: str) -> Piece:
    # A period with no column would count as zero for every unit.
    require_whole_day(sheet.remarks, sheet.day, list(sheet.periods.values()), sheet.minutes)
    rows = _energies(sheet, programme=pl.lit(programme))
    rows = sum_shared_keys(sheet.remarks, rows, ("programme", "unit", *_TIME), "offer type or transaction")
    return Piece("schedules", sheet.remarks.name, rows)


def _offers(sheet: Sheet, process: str) -> Piece:
    _note_absent_periods(sheet)
    measures = {folded(sheet.header.rows[-1][column]) for column in sheet.periods}
    if sheet.minutes == 15 and measures not in ({"mw"}, {"mwh"}):
        raise sheet.remarks.refusal("expected MW or MWh under each period: a quarter-hour's differ fourfold")
    rows = sheet.values(
        {"quantity": QUANTITY_PLACES, "price_eur_mwh": PRICE_PLACES},
        process=pl.lit(process),
        unit=sheet.text(UNIT),
        direction=sheet.choice("sentido", {"venta": "up", "compra": "down"} | _DIRECTIONS),
        block=sheet.whole_number("bloque"),
    )
    is_empty = pl.col("quantity").fill_null(0) == 0
    if empty := rows.filter(is_empty).height:
        message = f"{empty} blocks have no quantity, and are read as not offered."
        sheet.remarks.note("info", "not_read", message, delivery_date=sheet.day)
    rows = rows.filter(~is_empty).with_columns(pl.col("quantity").abs())
    rows = as_energy(sheet.remarks, rows, "quantity", measures == {"mw"})
    offer = ("unit", "direction", "period")
    # Half an offer would price the energy wrongly; with none, the published price is used.
    is_unclear = (pl.col("block").is_duplicated() | pl.col("price_eur_mwh").is_null()).any().over(offer)
    rows = rows.with_columns(is_unclear=is_unclear)
    _note_left_out(
        sheet, rows.filter("is_unclear"), "a block twice, or with no price, so the offer is not used"
    )
    return Piece(
        "constraint_offers", sheet.remarks.name, rows.filter(~pl.col("is_unclear")).drop("is_unclear")
    )


def _energies(sheet: Sheet, **keys: pl.Expr) -> pl.DataFrame:
    _note_absent_periods(sheet)
    if says_price(sheet.header.measure):
        raise sheet.remarks.refusal("expected energy", column="Indicadores", value=sheet.header.measure)
    is_power = folded(sheet.header.measure).split()[-1:] == ["mw"]
    rows = sheet.values({"value": QUANTITY_PLACES}, unit=sheet.text(UNIT), **keys)
    rows = as_energy(sheet.remarks, rows, "value", is_power)
    if not is_power:
        sheet.check_totals(rows)
    return rows


def _code(sheet: Sheet) -> pl.Expr:
    """Where there is a `Tipo`, `Redespacho` holds only the code's family."""
    key = next((key for key in ("tipo", "tipo redespacho") if sheet.has(key)), "redespacho")
    return sheet.text(key).str.to_uppercase()


def _energy_direction(sheet: Sheet) -> pl.Expr:
    return pl.coalesce(
        sheet.choice("signo de energia", _SIGNS, optional=True), sheet.choice("sentido", _DIRECTIONS)
    )


def _refuse_wrong_signs(sheet: Sheet, rows: pl.DataFrame) -> None:
    is_wrong = (_ENERGY > 0) != (pl.col("direction") == "up")
    problem = "the sign contradicts the row's direction: upward energy is positive, downward negative"
    fault_rows(sheet.remarks, rows, is_wrong, "energy_mwh", problem)
    sheet.remarks.raise_faults()


def _note_absent_periods(sheet: Sheet) -> None:
    sheet.remarks.note_absent_periods(
        sheet.day, sheet.periods.values(), sheet.day_periods, "It has no column."
    )


def _note_left_out(sheet: Sheet, rows: pl.DataFrame, why: str) -> None:
    by_unit = rows.group_by("unit", maintain_order=True).agg(pl.col("period", "source_row").unique().sort())
    for unit, periods, source_rows in by_unit.iter_rows():
        sheet.remarks.note(
            "warning",
            "rows_clash",
            f"In period {spans(periods)}, rows {spans(source_rows)} give {why}.",
            unit=unit,
            delivery_date=sheet.day,
            period=periods[0],
            source_row=source_rows[0],
        )
