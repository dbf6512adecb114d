"""Reads single files as far as their typed rows, which costs far less than loading a month."""

import io
import re
from dataclasses import dataclass

import polars as pl
import xlsxwriter

from cuadre.errors import InputError
from cuadre.reading.contents import ContentFinder
from cuadre.reading.files.report import Report
from cuadre.reading.files.settings_file import load_settings
from cuadre.reading.files.sources import find_sources
from tests.language.support import english_in, in_spanish
from tests.reading.support import Inputs


@dataclass
class Read:
    tables: dict
    report: Report

    def rows(self, *columns):
        """The one table's rows, as sorted lines of text."""
        assert not self.report.faults, self.refusal
        (rows,) = self.tables.values()
        lines = [" ".join(map(str, row)) for row in rows.select(columns).sort(columns).rows()]
        # Meters are kept to the Wh, which is shown only where there are any.
        return (
            [re.sub(r"(\.\d{3})000\b", r"\1", line) for line in lines] if "meters" in self.tables else lines
        )

    @property
    def refusal(self):
        return str(InputError(self.report.faults, self.report.unlisted))

    def messages(self, check_id="converted"):
        return [finding.message for finding in self.report.findings if finding.check_id == check_id]


class Sheets(Inputs):
    def __init__(self, root):
        super().__init__(root)
        (self.folder / "units.csv").unlink()

    def read(self, name=None, content=None):
        if name:
            self.write(name, content)
        settings, report, pieces = load_settings([self.folder]), Report(), {}
        finder = ContentFinder(settings, self.root, report)
        for source in find_sources([self.folder], settings):
            for found in finder.contents(source):
                with report.catching(found.name):
                    for piece in found.pieces():
                        pieces.setdefault(piece.table, []).append(piece.rows())
        said = [one.message for one in (*report.faults, *report.findings)]
        assert english_in("\n".join(map(in_spanish, said))) == []
        return Read({table: pl.concat(frames, how="diagonal") for table, frames in pieces.items()}, report)

    def mended(self, name, content, cause):
        """The file is refused once, for `cause`; this reads it again with the setting that was printed."""
        refused = self.read(name, content)
        assert cause in refused.refusal
        assert len(refused.report.faults) == 1, refused.refusal
        return self.paste(refused.refusal).read()


def merged_workbook(rows, merges, left=0):
    """`merges` are (first row, first column, last row, last column). The table starts `left` columns in."""
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"default_date_format": "dd/mm/yyyy", "in_memory": True}) as book:
        sheet = book.add_worksheet("Hoja1")
        for top, first, bottom, last in merges:
            sheet.merge_range(top, first + left, bottom, last + left, "")
        for row, cells in enumerate(rows):
            for column, cell in enumerate(cells):
                is_covered = any(
                    top <= row <= bottom and first <= column <= last and (row, column) != (top, first)
                    for top, first, bottom, last in merges
                )
                if not is_covered:
                    sheet.write(row, column + left, cell)
    return buffer.getvalue()


def hourly(header, *cells, title=""):
    """A table of unit A on 15 April 2024, whose hours count from 1."""
    rows = "".join(f"A;15/04/2024;{hour};{text}\n" for hour, text in enumerate(cells, start=1))
    return f"{title}\nUP;Fecha;Hora;{header}\n{rows}".lstrip("\n")
