"""Any view as a spreadsheet."""

import re
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

from starlette.responses import Response

from cuadre.workbench.clock import day_and_span
from cuadre.workbench.figures.listing import Listing
from cuadre.workbench.reading import Record, run_facts
from cuadre.workbench.web.pages import View
from cuadre.workbench.workbook import new_workbook

_XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


def workbook_response(name: str, write: Callable[[Path], None]) -> Response:
    file_name = re.sub(r"[^a-z0-9]+", "-", f"cuadre {name}".lower())[:100].strip("-")
    with tempfile.TemporaryDirectory(prefix="cuadre-") as scratch:
        path = Path(scratch) / "download.xlsx"
        write(path)
        headers = {"Content-Disposition": f'attachment; filename="{file_name}.xlsx"'}
        return Response(path.read_bytes(), headers=headers, media_type=_XLSX)


def write_view(view: View, page_address: str, path: Path) -> None:
    with new_workbook(path) as book:
        book.add_cover("About", view.title, _facts(view, page_address))
        for name, sheet in view.sheets.items():
            rows = [_for_people(row) for row in (sheet.rows if isinstance(sheet, Listing) else sheet)]
            if columns := list(dict.fromkeys(column for row in rows for column in row)):
                book.add_table(name, columns, ([row.get(column) for column in columns] for row in rows))


def _facts(view: View, page_address: str) -> Iterator[tuple[str, str]]:
    yield from view.facts
    yield "Page of the workbench", page_address
    yield "Amounts", "In euros. Positive is paid to the unit. A total leaves out the gaps beside it."
    for name, sheet in view.sheets.items():
        if isinstance(sheet, Listing) and sheet.is_cut:
            yield (
                f"Sheet {name} is not whole",
                f"It holds the first {len(sheet.rows):,} rows of {sheet.out_of:,}. Download a narrower "
                "page, or use the command line to get them all.",
            )
    if view.run:
        yield from run_facts(view.run)


def _for_people(row: Record) -> Record:
    """The clock time takes the place of the instant in UTC."""
    cells: Record = {}
    for column, value in row.items():
        if column == "start_utc":
            cells["madrid_time"] = value and day_and_span(value, row.get("minutes") or 15)
        else:
            cells[column] = value
    return cells
