"""Any view as a spreadsheet."""

import re
import tempfile
import unicodedata
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from starlette.responses import Response

from cuadre.core.components import component
from cuadre.core.services import service
from cuadre.core.vocabulary import word
from cuadre.messages import _, translated
from cuadre.workbench.clock import day_and_span
from cuadre.workbench.explain.words import citation, rule_text
from cuadre.workbench.figures.listing import Listing
from cuadre.workbench.reading import Record, run_facts
from cuadre.workbench.web.columns import SHARED
from cuadre.workbench.web.pages import Sheet, View
from cuadre.workbench.workbook import new_workbook

_XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
_CODED = ("direction", "diagnosis", "diagnoses", "effect", "quantity_unit", "valued_at")


def workbook_response(name: str, write: Callable[[Path], None]) -> Response:
    unaccented = unicodedata.normalize("NFKD", f"cuadre {translated(name)}").encode("ascii", "ignore")
    file_name = re.sub(r"[^a-z0-9]+", "-", unaccented.decode().lower())[:100].strip("-")
    with tempfile.TemporaryDirectory(prefix="cuadre-") as scratch:
        path = Path(scratch) / "download.xlsx"
        write(path)
        headers = {"Content-Disposition": f'attachment; filename="{file_name}.xlsx"'}
        return Response(path.read_bytes(), headers=headers, media_type=_XLSX)


def write_view(view: View, page_address: str, path: Path) -> None:
    sheets = {name: item if isinstance(item, Sheet) else Sheet(item) for name, item in view.sheets.items()}
    explained = []
    with new_workbook(path) as book:
        book.add_cover(_("About"), view.title, _facts(view, sheets, page_address))
        for name, sheet in sheets.items():
            listed = sheet.rows.rows if isinstance(sheet.rows, Listing) else sheet.rows
            rows = [_for_people(row) for row in listed]
            declared: dict[str, tuple[str, str | None]] = {
                column: (column, meaning) for column, meaning in [*SHARED.items(), *sheet.columns.items()]
            }
            columns = {key: declared.get(key, (key, None)) for row in rows for key in row}
            if columns:
                headings = [heading for heading, meaning in columns.values()]
                book.add_table(name, headings, ([row.get(column) for column in columns] for row in rows))
                explained += [(name, *column) for column in columns.values()]
        if explained:
            book.add_table(_("Columns"), (_("sheet"), _("column"), _("description")), explained)


def _facts(view: View, sheets: dict[str, Sheet], page_address: str) -> Iterator[tuple[str, object]]:
    yield from view.facts
    yield _("Page of the workbench"), page_address
    yield _("Amounts"), _("In euros. Positive is paid to the unit. A total leaves out the gaps beside it.")
    for name, sheet in sheets.items():
        if isinstance(sheet.rows, Listing) and sheet.rows.is_cut:
            yield (
                _("Sheet {name} is not whole", name=name),
                _(
                    "It holds the first {shown:,} rows of {count:,}. Download a narrower page, or use the "
                    "command line to get them all.",
                    shown=len(sheet.rows.rows),
                    count=sheet.rows.out_of,
                ),
            )
    if view.run:
        yield from run_facts(view.run)


def _for_people(row: Record) -> Record:
    """The clock time takes the place of the instant in UTC, and a name goes beside a code."""
    cells: Record = {}
    for column, value in row.items():
        if column == "start_utc":
            cells["madrid_time"] = value and day_and_span(value, row.get("minutes") or 15)
        else:
            cells[column] = _in_words(column, value) if value else value
        if column in ("service", "component"):
            cells[f"{column}_name"] = value and (service if column == "service" else component)(value).title
    return cells


def _in_words(column: str, value: Any) -> Any:
    if isinstance(value, list):
        return [_in_words(column, item) for item in value]
    if column == "reference":
        return citation(value)
    if column == "assumptions":
        return rule_text({"text": value}, "text")
    return word(value) if column in _CODED else value
