"""Reads REE's list of programming units, as a CSV export or as JSON, in Spanish or English."""

from collections.abc import Iterable, Iterator

import polars as pl

from cuadre.reading.files.model import Piece, SourceFile
from cuadre.reading.grids.words import plain_words
from cuadre.reading.publishers.common.columns import as_decimals
from cuadre.reading.publishers.common.documents import is_json_with, json_records, parsed_json
from cuadre.reading.publishers.common.file_log import FileLog
from cuadre.reading.publishers.common.text import head_rows, text_rows
from cuadre.reading.publishers.common.values import QUANTITY_PLACES

_HEADERS = {
    "unit": ("codigo de up", "up code"),
    "technology": ("tipo de produccion", "production type"),
    "trade": ("negocio", "trade"),
    "category": ("tipo de up", "up type"),
    "participant": ("sujeto del mercado", "market subject", "brp code", "codigo brp", "codigo de brp"),
    "zone": ("zona de regulacion", "regulation zone"),
    "max_mw": ("potencia maxima mw", "maximum power capacity mw"),
}
_FIELDS = {header: field for field, headers in _HEADERS.items() for header in headers}
_NO_ZONE = "SZR"
_SELLS = {"venta": True, "sale": True, "compra": False, "buy": False}
# Words of REE's category, with the kind of a sale unit and of a purchase unit. The first match counts.
_KINDS = (
    (
        ("internacional", "international", "acoplamiento", "coupling", "baleares", "balearic"),
        "import",
        "export",
    ),
    (("generic", "porfolio", "portfolio"), "generic", "generic"),
    (("bombeo", "pump"), "generation", "pumping"),
    (("almacenamiento", "storage", "hibrid", "hybrid"), "generation", "storage"),
    (("auxiliar", "aux svcs"), None, "auxiliary"),
    (("comercializador", "trader", "directo", "direct consumption"), None, "demand"),
    (("generacion", "generation"), "generation", None),
)
_COLUMNS = ("unit", "kind", "participant", "zone", "technology", "max_mw")


def _is_header(cells: Iterable[str]) -> bool:
    return {_FIELDS.get(plain_words(cell)) for cell in cells} >= {"unit", "trade", "technology"}


def read_csv(source: SourceFile, log: FileLog) -> Iterator[Piece]:
    rows = text_rows(source, log)
    start = next(index for index, (_, cells) in enumerate(rows) if _is_header(cells))
    header = rows[start][1]
    last_read = max(index for index, name in enumerate(header) if plain_words(name) in _FIELDS)
    for row, cells in rows[start + 1 :]:
        if len(cells) <= last_read or any(cells[len(header) :]):
            log.fault(f"the row is cut short or damaged: expected {len(header)} fields", row)
    log.raise_faults()
    records = [(row, dict(zip(header, cells, strict=False))) for row, cells in rows[start + 1 :]]
    yield _piece(log, records)


def read_json(source: SourceFile, log: FileLog) -> Iterator[Piece]:
    document = parsed_json(source, log)
    units = next(iter(document.values()), None) if isinstance(document, dict) else document
    yield _piece(log, list(enumerate(json_records(log, units, "units"), 1)))


def _piece(log: FileLog, records: list[tuple[int, dict[str, str]]]) -> Piece:
    if not records:
        raise log.refusal("the list holds no units")
    rows = []
    for row, record in records:
        unit = {
            _FIELDS[plain_words(name)]: value
            for name, value in record.items()
            if plain_words(name) in _FIELDS
        }
        if absent := [headers[0] for field, headers in _HEADERS.items() if field not in unit]:
            raise log.refusal(f"the list lacks {', '.join(map(repr, absent))}", row)
        if not unit["unit"]:
            log.fault("expected a unit's code", row, "Código de UP", "")
        elif (kind := _kind(unit)) is None or not unit["participant"]:
            why = f"its category {unit['category']!r} ({unit['trade']}) is unknown" if kind is None else None
            message = f"The unit is left out: {why or 'it has no participant'}. Give it in a units table."
            log.note("warning", "not_read", message, unit=unit["unit"], source_row=row)
        else:
            zone = "" if unit["zone"] == _NO_ZONE else unit["zone"]
            rows.append((*((unit | {"kind": kind, "zone": zone})[name] or None for name in _COLUMNS), row))
    schema = dict.fromkeys(_COLUMNS, pl.String) | {"source_row": pl.Int64}
    frame = pl.DataFrame(rows, schema=schema, orient="row")
    return Piece("units", log.name, as_decimals(log, frame, {"max_mw": QUANTITY_PLACES}, ",", optional=True))


def _kind(unit: dict[str, str]) -> str | None:
    sells = _SELLS.get(plain_words(unit["trade"]))
    # The English list leaves the category of hybrids and portfolios blank.
    category = plain_words(unit["category"] or unit["technology"])
    for words, sale_kind, purchase_kind in _KINDS:
        if sells is not None and any(word in category for word in words):
            return sale_kind if sells else purchase_kind
    return None


def is_csv(source: SourceFile) -> bool:
    return any(map(_is_header, head_rows(source)))


def is_json(source: SourceFile) -> bool:
    return is_json_with(source, "ProgrammingUnits", "UnidadesProgramacion", "UP Code", "Código de UP")
