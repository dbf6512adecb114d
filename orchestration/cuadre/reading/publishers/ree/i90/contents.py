"""Recognises what an I90 sheet holds, and maps it to an input table."""

from collections.abc import Callable
from functools import partial

import polars as pl

from cuadre.messages import Message
from cuadre.reading.files.model import Piece
from cuadre.reading.grids.words import plain_words
from cuadre.reading.publishers.common.columns import as_energy, sum_shared_keys
from cuadre.reading.publishers.common.file_log import FileLog, spans
from cuadre.reading.publishers.common.markets import require_whole_day
from cuadre.reading.publishers.common.values import PERIOD_SCHEMA, PRICE_PLACES, QUANTITY_PLACES
from cuadre.reading.publishers.ree.i90 import balancing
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
_BALANCING = (5, 6, 7, 11)


def is_wanted(number: int | None) -> bool:
    return number in (*_PROGRAMMES, *_OFFERS, *_REDISPATCH_ENERGY, *_REDISPATCH_PRICES, *_BALANCING)


def reader_of(log: FileLog, header: Header, number: int | None) -> SheetReader | None:
    """REE reuses numbers, so the header decides; the number only tells apart sheets with one header."""
    keys = header.keys
    if "tipo qh" in keys and UNIT not in keys:
        return balancing.tertiary_prices
    if "tipo calculo" in keys or number in (*_REDISPATCH_ENERGY, *_REDISPATCH_PRICES):
        if header.measure:
            holds_prices = says_price(header.measure)
        else:
            holds_prices = "tipo restriccion" not in keys and number not in _REDISPATCH_ENERGY
        return _redispatch_prices if holds_prices else _redispatches
    if number == 7 or (number is None and {UNIT, "redespacho"} <= keys.keys() and "sesion" not in keys):
        return balancing.tertiary_energy
    if number == 5 and "sentido" in keys:
        return balancing.secondary_capacity
    # Before RR, sheets 06 and 11 held other services, which had no code.
    if (number == 6 or (number == 11 and UNIT not in keys)) and {
        "redespacho",
        "tipo redespacho",
    } & keys.keys():
        return balancing.rr_energy if number == 6 else balancing.rr_prices
    if number in _OFFERS:
        return partial(_offers, process=_OFFERS[number])
    if number in _PROGRAMMES:
        if {"sentido", "bloque", "redespacho"} & keys.keys():
            problem = Message(
                "expected the programme {programme}, but the header is of something else",
                programme=_PROGRAMMES[number],
            )
            raise log.fault(problem)
        return partial(_programme, programme=_PROGRAMMES[number])
    if number == _TERTIARY_PRICES and "tipo redespacho" in keys:
        raise log.fault(Message("expected a column {name!r}", name="Tipo QH"))
    if number is None:
        remedy = Message("Put the sheet's number in its name, as I90DIAnn")
        raise log.fault(Message("several I90 sheets have this header"), remedy=remedy)
    return None


def _redispatches(sheet: Sheet) -> Piece:
    keys = _redispatch_keys(sheet) | {"reason": sheet.optional_text("tipo restriccion").str.to_uppercase()}
    rows = sum_shared_keys(sheet.log, directed_energies(sheet, **keys), ("unit", *keys), Message("offer"))
    return Piece("redispatches", sheet.log.name, rows.drop("direction"))


def _redispatch_prices(sheet: Sheet) -> Piece:
    sheet.note_absent_periods()
    keys = {"unit": sheet.text(UNIT)} | _redispatch_keys(sheet)
    rows, key = sheet.values({"price_eur_mwh": PRICE_PLACES}, **keys), (*keys, *PERIOD_SCHEMA)
    rows = rows.unique([*key, "price_eur_mwh"], keep="first", maintain_order=True)
    clash = pl.len().over(key) > 1
    message = Message("different prices for one redispatch, so none of them is used")
    _note_left_out(sheet, rows.filter(clash), message)
    return Piece("redispatch_prices", sheet.log.name, rows.filter(~clash))


def _programme(sheet: Sheet, programme: str) -> Piece:
    # A period with no column would count as zero for every unit.
    require_whole_day(sheet.log, sheet.day, list(sheet.periods.values()), sheet.minutes)
    rows = energies(sheet, programme=pl.lit(programme))
    rows = sum_shared_keys(sheet.log, rows, ("programme", "unit"), Message("offer type or transaction"))
    return Piece("schedules", sheet.log.name, rows)


def _offers(sheet: Sheet, process: str) -> Piece:
    sheet.note_absent_periods()
    measures = {plain_words(sheet.header.rows[-1][column]) for column in sheet.periods}
    if sheet.minutes == 15 and measures not in ({"mw"}, {"mwh"}):
        problem = Message("expected MW or MWh under each period: a quarter-hour's differ fourfold")
        raise sheet.log.fault(problem)
    rows = sheet.values(
        {"quantity": QUANTITY_PLACES, "price_eur_mwh": PRICE_PLACES},
        process=pl.lit(process),
        unit=sheet.text(UNIT),
        direction=sheet.choice("sentido", {"venta": "up", "compra": "down"} | DIRECTIONS),
        block=sheet.whole_number("bloque"),
    )
    offer, has_quantity = ("unit", "direction", "period"), pl.col("quantity").fill_null(0) != 0
    if empty := rows.filter(~has_quantity).height:
        message = Message("{count} blocks have no quantity, and are read as not offered.", count=empty)
        sheet.note("info", "not_read", message)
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
    why = Message("a block twice, or with no price, so the offer is not used")
    _note_left_out(sheet, rows.filter(is_unclear), why)
    return Piece("constraint_offers", sheet.log.name, rows.filter(~is_unclear))


def _redispatch_keys(sheet: Sheet) -> dict[str, pl.Expr]:
    code, sign = code_of(sheet), sheet.choice("signo de energia", _SIGNS, optional=True)
    direction = pl.coalesce(sign, sheet.choice("sentido", DIRECTIONS))
    stated = sheet.choice("tipo calculo", _CALCULATIONS, optional=True)
    # A reading: where a complex offer could apply, `No aplica` says that REE did not use one.
    or_simple = sheet.choice("tipo calculo", _CALCULATIONS | {"no aplica": "simple"}, optional=True)
    calculation = pl.when(code.is_in(_CODES_WITH_COMPLEX_OFFERS)).then(or_simple).otherwise(stated)
    return {"code": code, "direction": direction, "calculation": calculation}


def _note_left_out(sheet: Sheet, rows: pl.DataFrame, why: Message) -> None:
    by_unit = rows.group_by("unit", maintain_order=True).agg(pl.col("period", "source_row").unique().sort())
    for unit, periods, source_rows in by_unit.iter_rows():
        message = Message(
            "In period {periods}, rows {rows} give {why}.",
            periods=spans(periods),
            rows=spans(source_rows),
            why=why,
        )
        sheet.note("warning", "rows_clash", message, unit=unit, period=periods[0], source_row=source_rows[0])
