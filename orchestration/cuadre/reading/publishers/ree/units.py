"""Reads REE's list of programming units, as a CSV export or as JSON, in Spanish or English."""

import re
from collections.abc import Iterable, Iterator

import polars as pl

from cuadre.messages import Message
from cuadre.reading.files.model import Piece, SourceFile
from cuadre.reading.grids.words import folded, plain_words
from cuadre.reading.publishers.common.columns import as_decimals
from cuadre.reading.publishers.common.documents import is_json_with, json_records, parsed_json
from cuadre.reading.publishers.common.file_log import FileLog
from cuadre.reading.publishers.common.text import Record, csv_records, head_rows
from cuadre.reading.publishers.common.values import QUANTITY_PLACES

# Words of a category, with the kind of a sale unit and of a purchase unit. The first match counts.
Kinds = dict[str, tuple[str | None, str | None]]

_HEADERS = {
    "unit": ("codigo de up", "up code"),
    "technology": ("tipo de produccion", "production type"),
    "trade": ("negocio", "trade"),
    "category": ("tipo de up", "up type"),
    "participant": ("sujeto del mercado", "market subject", "brp code", "codigo brp", "codigo de brp"),
    "zone": ("zona de regulacion", "regulation zone"),
    "max_mw": ("potencia maxima mw", "maximum power capacity mw"),
}
_FIELDS = {folded(header): field for field, headers in _HEADERS.items() for header in headers}
_NO_ZONE = "szr"
_SELLS = {"venta": True, "sale": True, "compra": False, "buy": False}
_KINDS: Kinds = {
    "internacional|international|acoplamiento|coupling|baleares|balearic": ("import", "export"),
    "generic|porfolio|portfolio": ("generic", "generic"),
    "bombeo|pump": ("generation", "pumping"),
    "almacenamiento|storage|hibrid|hybrid": ("generation", "storage"),
    "auxiliar|aux svcs": (None, "auxiliary"),
    "comercializador|trader|directo|direct consumption": (None, "demand"),
    "generacion|generation": ("generation", None),
}
_COLUMNS = ("unit", "kind", "participant", "zone", "technology", "max_mw")


def _is_header(cells: Iterable[str]) -> bool:
    return {_FIELDS.get(folded(cell)) for cell in cells} >= {"unit", "trade", "technology"}


def read_csv(source: SourceFile, log: FileLog) -> Iterator[Piece]:
    yield _piece(log, list(csv_records(source, log, _is_header, _FIELDS)))


def read_json(source: SourceFile, log: FileLog) -> Iterator[Piece]:
    document = parsed_json(source, log)
    units = next(iter(document.values()), None) if isinstance(document, dict) else document
    yield _piece(log, list(json_records(log, units, Message("units"))))


def _piece(log: FileLog, records: list[Record]) -> Piece:
    if not records:
        raise log.fault(Message("the list holds no units"))
    rows = []
    for row, record in records:
        unit = {_FIELDS[name]: value for name, value in record.items() if name in _FIELDS}
        if absent := [headers[0] for field, headers in _HEADERS.items() if field not in unit]:
            raise log.fault(Message("the list lacks {columns}", columns=", ".join(map(repr, absent))), row)
        # The English list leaves the category of hybrids and portfolios blank.
        kind = kind_of(_KINDS, unit["category"] or unit["technology"], _SELLS.get(plain_words(unit["trade"])))
        if not unit["unit"]:
            log.fault(Message("expected a unit's code"), row, "Código de UP", "")
        elif kind is None or not unit["participant"]:
            why = (
                Message(
                    "its category {category!r} ({trade}) is unknown",
                    category=unit["category"],
                    trade=unit["trade"],
                )
                if kind is None
                else Message("it has no participant")
            )
            message = Message("The unit is left out: {why}. Give it in a units table.", why=why)
            log.note("warning", "not_read", message, unit=unit["unit"], source_row=row)
        else:
            zone = "" if folded(unit["zone"]) == _NO_ZONE else unit["zone"]
            rows.append((*((unit | {"kind": kind, "zone": zone})[name] or None for name in _COLUMNS), row))
    schema = dict.fromkeys(_COLUMNS, pl.String) | {"source_row": pl.Int64}
    frame = pl.DataFrame(rows, schema=schema, orient="row")
    return Piece("units", log.name, as_decimals(log, frame, {"max_mw": QUANTITY_PLACES}, ",", optional=True))


def kind_of(kinds: Kinds, category: str, sells: bool | None) -> str | None:
    matches = (pair for words, pair in kinds.items() if re.search(words, plain_words(category)))
    sale_kind, purchase_kind = next(matches, (None, None))
    return None if sells is None else sale_kind if sells else purchase_kind


def is_csv(source: SourceFile) -> bool:
    return any(map(_is_header, head_rows(source)))


def is_json(source: SourceFile) -> bool:
    return is_json_with(source, "ProgrammingUnits", "UnidadesProgramacion", "UP Code", "Código de UP")
