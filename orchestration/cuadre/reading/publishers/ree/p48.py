"""Reads REE's `p48cierre`, the closed operating programme of every unit, and the open `p48`."""

from collections.abc import Iterator
from datetime import date
from xml.etree.ElementTree import Element

import polars as pl

from cuadre.messages import Message
from cuadre.reading.cells.number_text import parse_whole
from cuadre.reading.files.model import Piece, SourceFile
from cuadre.reading.files.report import expected_one_of
from cuadre.reading.publishers.common.columns import as_decimals, as_energy, fault_rows, sum_shared_keys
from cuadre.reading.publishers.common.documents import period_at, periods_between, read_xml, text_of
from cuadre.reading.publishers.common.file_log import FileLog
from cuadre.reading.publishers.common.values import PERIOD_SCHEMA, QUANTITY_PLACES

_POWER, _ENERGY = "MAW", "MWH"
_SERIES = {"unit": pl.String, "business": pl.String, "consumes": pl.Boolean}
_SCHEMA = _SERIES | {"is_power": pl.Boolean, **PERIOD_SCHEMA, "Ctd": pl.String}
_Row = tuple[str, str, bool, bool, date, int, int, str]


def read_p48(source: SourceFile, log: FileLog) -> Iterator[Piece]:
    header, all_series = read_xml(source, log, "SeriesTemporales")
    rows: list[_Row] = []
    for series in all_series:
        rows += _rows(log, series, len(rows) + 1)
    if not rows:
        raise log.fault(Message("the programme holds no values"))
    frame = pl.DataFrame(dict(zip(_SCHEMA, zip(*rows, strict=True), strict=True)), _SCHEMA)
    frame = frame.with_columns(source_row=pl.int_range(1, pl.len() + 1), programme=pl.lit(header.tag.upper()))
    frame = as_decimals(log, frame, {"Ctd": QUANTITY_PLACES}, usual_mark=".")
    fault_rows(log, frame, pl.col("Ctd") < 0, "Ctd", Message("expected no sign: UPSalida marks consumption"))
    frame = frame.with_columns(Ctd=pl.when("consumes").then(-pl.col("Ctd")).otherwise("Ctd"))
    frame = as_energy(log, frame, "Ctd", is_power=pl.col("is_power"))
    frame = _without_overlaps(log, frame)
    version = parse_whole(text_of(header, "VersionMensaje")) or 1
    for (day,), of_day in frame.partition_by("date", as_dict=True).items():
        energies = sum_shared_keys(log, of_day, ("programme", "unit"), Message("direction or business type"))
        yield Piece("schedules", source.name, energies, f"{header.tag.lower()} {day}", version)


def _without_overlaps(log: FileLog, rows: pl.DataFrame) -> pl.DataFrame:
    same_series = (*_SERIES, *PERIOD_SCHEMA)
    rows = rows.unique([*same_series, "energy_mwh"], keep="first", maintain_order=True)
    problem = Message("another series gives a different value for the same unit and period")
    fault_rows(log, rows, pl.len().over(same_series) > 1, "energy_mwh", problem)
    return rows


def _rows(log: FileLog, series: Element, row: int) -> Iterator[_Row]:
    producer, consumer = text_of(series, "UPEntrada"), text_of(series, "UPSalida")
    if bool(producer) == bool(consumer):
        raise log.fault(Message("expected a series with either UPEntrada or UPSalida"), row)
    if (measure := text_of(series, "UnidadMedida").upper()) not in (_POWER, _ENERGY):
        raise log.fault(expected_one_of(_ENERGY, _POWER), row, "UnidadMedida", measure)
    whose = (producer or consumer, text_of(series, "TipoNegocio"), bool(consumer), measure == _POWER)
    for period in series.findall("Periodo"):
        start, _, end = text_of(period, "IntervaloTiempo").partition("/")
        periods = periods_between(log, start, end, text_of(period, "Resolucion"), row)
        for interval in period.findall("Intervalo"):
            yield (*whose, *period_at(log, periods, text_of(interval, "Pos"), row), text_of(interval, "Ctd"))
            row += 1
