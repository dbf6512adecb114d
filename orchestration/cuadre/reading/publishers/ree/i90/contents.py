"""Recognises what an I90 sheet holds, and maps it to an input table."""

from collections.abc import Callable
from functools import partial

import polars as pl

from cuadre.reading.files.model import Piece
from cuadre.reading.grids.words import plain_words
from cuadre.reading.publishers.common.columns import as_energy, sum_shared_keys
from cuadre.reading.publishers.common.file_log import FileLog, spans
from cuadre.reading.publishers.common.markets import require_whole_day
from cuadre.reading.publishers.common.values import PRICE_PLACES, QUANTITY_PLACES
from cuadre.reading.publishers.ree.i90.balancing import (
    rr_energy,
    rr_prices,
    secondary_capacity,
    tertiary_energy,
    tertiary_prices,
)
from cuadre.reading.publishers.ree.i90.energies import DIRECTIONS, code_of, directed_energies, energies
from cuadre.reading.publishers.ree.i90.header import UNIT, Header, says_price
from cuadre.reading.publishers.ree.i90.sheet import Sheet

SheetReader = Callable[[Sheet], Piece | None]

_PROGRAMMES = {26: "PDBF", 1: "PDVP", 36: "PHFC", 2: "P48"}
_OFFERS = {17: "day_ahead", 32: "real_time"}
_REDISPATCH_ENERGY, _REDISPATCH_PRICES, _TERTIARY_PRICES = (3, 8), (9, 10), 30
_SIGNS = {"positivo": "up", "negativo": "down"}
_CALCULATIONS = {"simple": "simple", "complejo": "complex", "compleja": "complex"}
_CODES_WITH_COMPLEX_OFFERS = ("UPOPVPV", "UPOTROR")
_BALANCING: dict[int | None, SheetReader] = {
    5: secondary_capacity,
    6: rr_energy,
    7: tertiary_energy,
    11: rr_prices,
}
_TIME = ("date", "period", "minutes")


def is_wanted(number: int | None) -> bool:
    return number in (*_PROGRAMMES, *_OFFERS, *_REDISPATCH_ENERGY, *_REDISPATCH_PRICES, *_BALANCING)


def reader_of(log: FileLog, header: Header, number: int | None) -> SheetReader | None:
    """REE reuses numbers, so the header decides; the number only tells apart sheets with one header."""
    keys = header.keys
    if "tipo qh" in keys and UNIT not in keys:
        return tertiary_prices
    if "tipo calculo" in keys or number in (*_REDISPATCH_ENERGY, *_REDISPATCH_PRICES):
        if header.measure:
            holds_prices = says_price(header.measure)
        else:
            holds_prices = "tipo restriccion" not in keys and number not in _REDISPATCH_ENERGY
        return _redispatch_prices if holds_prices else _redispatches
    if number in _BALANCING:
        return _balancing_reader(header, number)
    if number is None and {UNIT, "redespacho"} <= keys.keys() and "sesion" not in keys:
        return tertiary_energy
    if number in _OFFERS:
        return partial(_offers, process=_OFFERS[number])
    if number in _PROGRAMMES:
        if {"sentido", "bloque", "redespacho"} & keys.keys():
            raise log.refusal(
                f"expected the programme {_PROGRAMMES[number]}, but the header is of something else"
            )
        return partial(_programme, programme=_PROGRAMMES[number])
    if number == _TERTIARY_PRICES and "tipo redespacho" in keys:
        raise log.refusal("expected a column 'Tipo QH'")
    if number is None:
        raise log.refusal(
            "several I90 sheets have this header", remedy="Put the sheet's number in its name, as I90DIAnn"
        )
    return None


def _balancing_reader(header: Header, number: int | None) -> SheetReader | None:
    """Before RR, sheets 06 and 11 held other services, with other columns."""
    has_code = bool({"redespacho", "tipo redespacho"} & header.keys.keys())
    fits = {5: "sentido" in header.keys, 6: has_code, 11: has_code and UNIT not in header.keys}
    return _BALANCING[number] if fits.get(number or 0, True) else None


def _redispatches(sheet: Sheet) -> Piece:
    rows = directed_energies(
        sheet,
        code=code_of(sheet),
        direction=_energy_direction(sheet),
        reason=sheet.optional_text("tipo restriccion").str.to_uppercase(),
        calculation=_calculation(sheet),
    )
    key = ("unit", "code", "direction", "reason", "calculation", *_TIME)
    rows = sum_shared_keys(sheet.log, rows, key, "offer")
    return Piece("redispatches", sheet.log.name, rows.drop("direction"))


def _redispatch_prices(sheet: Sheet) -> Piece:
    sheet.note_absent_periods()
    rows = sheet.values(
        {"price_eur_mwh": PRICE_PLACES},
        unit=sheet.text(UNIT),
        code=code_of(sheet),
        direction=_energy_direction(sheet),
        calculation=_calculation(sheet),
    )
    key = ("unit", "code", "direction", "calculation", *_TIME)
    rows = rows.unique([*key, "price_eur_mwh"], keep="first", maintain_order=True)
    clash = pl.len().over(key) > 1
    _note_left_out(sheet, rows.filter(clash), "different prices for one redispatch, so none of them is used")
    return Piece("redispatch_prices", sheet.log.name, rows.filter(~clash))


def _programme(sheet: Sheet, programme: str) -> Piece:
    # A period with no column would count as zero for every unit.
    require_whole_day(sheet.log, sheet.day, list(sheet.periods.values()), sheet.minutes)
    rows = energies(sheet, programme=pl.lit(programme))
    rows = sum_shared_keys(sheet.log, rows, ("programme", "unit", *_TIME), "offer type or transaction")
    return Piece("schedules", sheet.log.name, rows)


def _offers(sheet: Sheet, process: str) -> Piece:
    sheet.note_absent_periods()
    measures = {plain_words(sheet.header.rows[-1][column]) for column in sheet.periods}
    if sheet.minutes == 15 and measures not in ({"mw"}, {"mwh"}):
        raise sheet.log.refusal("expected MW or MWh under each period: a quarter-hour's differ fourfold")
    rows = sheet.values(
        {"quantity": QUANTITY_PLACES, "price_eur_mwh": PRICE_PLACES},
        process=pl.lit(process),
        unit=sheet.text(UNIT),
        direction=sheet.choice("sentido", {"venta": "up", "compra": "down"} | DIRECTIONS),
        block=sheet.whole_number("bloque"),
    )
    offer, has_quantity = ("unit", "direction", "period"), pl.col("quantity").fill_null(0) != 0
    if empty := rows.filter(~has_quantity).height:
        message = f"{empty} blocks have no quantity, and are read as not offered."
        sheet.log.note("info", "not_read", message, delivery_date=sheet.day)
    # An empty block below a filled one is kept, since a hole in the numbers would void the offer.
    filled = pl.col("block").filter(has_quantity)
    is_hole = (pl.col("block") < filled.max().over(offer)) & ~has_quantity.any().over(*offer, "block")
    rows = rows.filter(has_quantity | is_hole).with_columns(
        pl.col("quantity").abs().fill_null(0),
        price_eur_mwh=pl.coalesce("price_eur_mwh", pl.when(~has_quantity).then(0)),
    )
    rows = as_energy(sheet.log, rows, "quantity", measures == {"mw"})
    # Half an offer would price the energy wrongly; with none, the published price is used.
    is_unclear = (pl.col("block").is_duplicated() | pl.col("price_eur_mwh").is_null()).any().over(offer)
    rows = rows.with_columns(is_unclear=is_unclear)
    _note_left_out(
        sheet, rows.filter("is_unclear"), "a block twice, or with no price, so the offer is not used"
    )
    return Piece("constraint_offers", sheet.log.name, rows.filter(~pl.col("is_unclear")).drop("is_unclear"))


def _calculation(sheet: Sheet) -> pl.Expr:
    """A reading: where a complex offer could apply, `No aplica` says that REE did not use one."""
    stated = sheet.choice("tipo calculo", _CALCULATIONS, optional=True)
    or_simple = sheet.choice("tipo calculo", _CALCULATIONS | {"no aplica": "simple"}, optional=True)
    return pl.when(code_of(sheet).is_in(_CODES_WITH_COMPLEX_OFFERS)).then(or_simple).otherwise(stated)


def _energy_direction(sheet: Sheet) -> pl.Expr:
    return pl.coalesce(
        sheet.choice("signo de energia", _SIGNS, optional=True), sheet.choice("sentido", DIRECTIONS)
    )


def _note_left_out(sheet: Sheet, rows: pl.DataFrame, why: str) -> None:
    by_unit = rows.group_by("unit", maintain_order=True).agg(pl.col("period", "source_row").unique().sort())
    for unit, periods, source_rows in by_unit.iter_rows():
        sheet.log.note(
            "warning",
            "rows_clash",
            f"In period {spans(periods)}, rows {spans(source_rows)} give {why}.",
            unit=unit,
            delivery_date=sheet.day,
            period=periods[0],
            source_row=source_rows[0],
        )
