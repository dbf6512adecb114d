"""Reads REE's `p48cierre`, the closed operating programme of every unit, and the open `p48`."""

from collections.abc import Iterator
from datetime import date
from functools import lru_cache
from xml.etree.ElementTree import Element

import polars as pl

from cuadre.reading.cells.number_text import parse_whole
from cuadre.reading.files.model import Piece, SourceFile
from cuadre.reading.publishers.common.columns import as_decimals, as_energy, fault_rows, sum_shared_keys
from cuadre.reading.publishers.common.documents import Span, read_xml, text_of
from cuadre.reading.publishers.common.file_log import FileLog
from cuadre.reading.publishers.common.values import QUANTITY_PLACES, Period

_POWER, _ENERGY = "MAW", "MWH"
_SCHEMA = pl.Schema(
    {
        "unit": pl.String(),
        "business": pl.String(),
        "consumes": pl.Boolean(),
        "is_power": pl.Boolean(),
        "date": pl.Date(),
        "period": pl.Int32(),
        "minutes": pl.Int32(),
        "Ctd": pl.String(),
    }
)
_KEY = ("programme", "unit", "date", "period", "minutes")
_Row = tuple[str, str, bool, bool, date, int, int, str]


def read_p48(source: SourceFile, log: FileLog) -> Iterator[Piece]:
    header, all_series = read_xml(source, log, "SeriesTemporales")
    rows: list[_Row] = []
    for series in all_series:
        rows += _rows(log, series, len(rows) + 1)
    if not rows:
        raise log.refusal("the programme holds no values")
    columns = zip(_SCHEMA.items(), zip(*rows, strict=True), strict=True)
    frame = pl.DataFrame([pl.Series(name, values, dtype) for (name, dtype), values in columns])
    frame = frame.with_columns(source_row=pl.int_range(1, pl.len() + 1), programme=pl.lit(header.tag.upper()))
    frame = as_decimals(log, frame, {"Ctd": QUANTITY_PLACES}, usual_mark=".")
    fault_rows(log, frame, pl.col("Ctd") < 0, "Ctd", "expected no sign: UPSalida marks consumption")
    frame = frame.with_columns(Ctd=pl.when("consumes").then(-pl.col("Ctd")).otherwise("Ctd"))
    frame = as_energy(log, frame, "Ctd", is_power=pl.col("is_power"))
    frame = _without_overlaps(log, frame)
    version = parse_whole(text_of(header, "VersionMensaje")) or 1
    for (day,), of_day in frame.partition_by("date", as_dict=True).items():
        energies = sum_shared_keys(log, of_day, _KEY, "direction or business type")
        yield Piece("schedules", source.name, energies, f"{header.tag.lower()} {day}", version)


def _without_overlaps(log: FileLog, rows: pl.DataFrame) -> pl.DataFrame:
    same_series = (*_KEY, "business", "consumes")
    rows = rows.unique([*same_series, "energy_mwh"], keep="first", maintain_order=True)
    problem = "another series gives a different value for the same unit and period"
    fault_rows(log, rows, pl.len().over(same_series) > 1, "energy_mwh", problem)
    log.raise_faults()
    return rows


def _rows(log: FileLog, series: Element, row: int) -> Iterator[_Row]:
    producer, consumer = text_of(series, "UPEntrada"), text_of(series, "UPSalida")
    if bool(producer) == bool(consumer):
        raise log.refusal("expected a series with either UPEntrada or UPSalida", row)
    if (measure := text_of(series, "UnidadMedida").upper()) not in (_POWER, _ENERGY):
        raise log.refusal(f"expected {_ENERGY} or {_POWER}", row, "UnidadMedida", measure)
    whose = (producer or consumer, text_of(series, "TipoNegocio"), bool(consumer), measure == _POWER)
    for period in series.findall("Periodo"):
        start, _, end = text_of(period, "IntervaloTiempo").partition("/")
        span = Span.parse(log, start, end, text_of(period, "Resolucion"), row)
        periods = _periods(span)
        for interval in period.findall("Intervalo"):
            position = span.position(log, text_of(interval, "Pos"), row)
            yield (*whose, *periods[position - 1], text_of(interval, "Ctd"))
            row += 1


@lru_cache(maxsize=64)
def _periods(span: Span) -> list[Period]:
    return [span.period(position) for position in range(1, span.steps + 1)]
