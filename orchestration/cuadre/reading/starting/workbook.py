"""Writes a workbook to fill in, with a generator's or a retailer's sheets, in the user's language."""

import io
import tomllib
from dataclasses import dataclass
from datetime import date
from typing import Any

import xlsxwriter
from xlsxwriter.utility import quote_sheetname, xl_range_abs

from cuadre.core.components import components
from cuadre.core.resources import ASSETS_DIR
from cuadre.core.rulebook import seed_rows
from cuadre.core.tables import Column, Table, input_tables
from cuadre.language import language
from cuadre.messages import Message, _
from cuadre.reading.contents import EXAMPLE_MARKS, HELP_MARKS
from cuadre.reading.grids.measures import Measure, dimensions_of

_HEADER_ROW = 2
_LAST_ROW = 1_048_575
_MOST_UNITS = 5_000


@dataclass(frozen=True)
class Sheet:
    table: Table
    help: Message
    example: dict[str, Any]


def workbook_name() -> str:
    return _("inputs.xlsx")


def sheets_for(party: str) -> list[Sheet]:
    declared = tomllib.loads((ASSETS_DIR / "workbook.toml").read_text(encoding="utf-8"))
    return [
        Sheet(input_tables()[name], Message(sheet["help"]), sheet.get(f"{party}_example", sheet["example"]))
        for name, sheet in declared.items()
        if party in sheet["for"]
    ]


def workbook(party: str) -> bytes:
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as book:
        _Writer(book).write(sheets_for(party))
    return buffer.getvalue()


class _Writer:
    """The help and the example lie above the header, under marks that tell the reader to pass over them.

    Sheets, headers and values are not messages: they are the Spanish aliases by which tables are read back.
    """

    def __init__(self, book: xlsxwriter.Workbook) -> None:
        self.book, self.language = book, language()
        self.uses_aliases = self.language == "es"

    def write(self, sheets: list[Sheet]) -> None:
        pages = [self.book.add_worksheet(self._title(sheet.table)) for sheet in sheets]
        # A list written into a cell's rule may not pass 255 characters, so they have a sheet of their own.
        self.lists = self.book.add_worksheet(_("lists"))
        self.lists.hide()
        self.list_count = 0
        for sheet, page in zip(sheets, pages, strict=True):
            help_format = self.book.add_format({"font_color": "#1F4E79"})
            page.write_string(0, 0, HELP_MARKS[self.language] + sheet.help.translated(), help_format)
            for index, (name, example) in enumerate(sheet.example.items()):
                self._write_column(page, index, sheet.table.columns[name], example)
                if rule := self._rule(sheet.table, sheet.table.columns[name]):
                    page.data_validation(_HEADER_ROW + 1, index, _LAST_ROW, index, rule)
            page.freeze_panes(_HEADER_ROW + 1, 0)
            page.set_selection(_HEADER_ROW + 1, 0, _HEADER_ROW + 1, 0)

    def _write_column(self, page: Any, index: int, column: Column, example: str | float | date) -> None:
        # As text, a code such as 1E5 or MAR1 stays what was typed.
        number_format = {"num_format": {"text": "@", "date": "dd/mm/yyyy"}.get(column.type, "General")}
        header = self._header(column)
        example = self._word(column, example) if isinstance(example, str) else example
        example = f"{EXAMPLE_MARKS[self.language]}{example}" if index == 0 else example
        width = max(12, len(header), *map(len, [str(example), *self._choices(column)])) + 2
        page.set_column(index, index, min(width, 45), self.book.add_format(number_format))
        example_format = self.book.add_format(number_format | {"italic": True, "font_color": "gray"})
        page.write(1, index, example, example_format)
        header_format = {"bold": True, "bg_color": "#E7ECF2" if column.optional else "#BDD7EE"}
        page.write_string(_HEADER_ROW, index, header, self.book.add_format(header_format))

    def _rule(self, table: Table, column: Column) -> dict[str, Any] | None:
        if column.name == "unit" and table.name != "units":
            # Only an offer: a row may also name a zone or a BRP.
            codes = xl_range_abs(_HEADER_ROW + 1, 0, _HEADER_ROW + _MOST_UNITS, 0)
            source = f"={quote_sheetname(self._title(input_tables()['units']))}!{codes}"
            return {"validate": "list", "source": source, "show_error": False}
        if not (choices := self._choices(column)):
            return None
        row, self.list_count = self.list_count, self.list_count + 1
        self.lists.write_row(row, 0, [f"{HELP_MARKS[self.language]}{table.name}.{column.name}"])
        self.lists.write_row(row, 1, [int(text) if text.isdecimal() else text for text in choices])
        return {
            "validate": "list",
            "source": f"={quote_sheetname(self.lists.name)}!{xl_range_abs(row, 1, row, len(choices))}",
            "error_type": "warning" if column.type == "text" else "stop",
            "error_message": _("Choose a value from the list."),
        }

    def _choices(self, column: Column) -> list[str]:
        values = {
            "minutes": ["15", "60"],
            "code": sorted({row["code"] for row in seed_rows("redispatch_codes")}),
            "component": list(components()),
        }
        return [self._word(column, value) for value in values.get(column.name, column.words)]

    def _word(self, column: Column, value: str) -> str:
        if column.name == "component" and self.uses_aliases:
            return components()[value].title
        # A programme goes by its initials in both languages.
        return (
            next(iter(column.words.get(value, ())), value) if self.uses_aliases and value.islower() else value
        )

    def _title(self, table: Table) -> str:
        return table.aliases[0] if self.uses_aliases else table.name

    def _header(self, column: Column) -> str:
        if not self.uses_aliases:
            return column.name
        dimensions = dimensions_of(column)
        measure = f" ({Measure(dimensions[0]).name.replace('EUR', '€')})" if len(dimensions) == 1 else ""
        return column.aliases[0].capitalize() + measure
