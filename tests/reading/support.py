"""Writes input folders and reads them back, for the tests of the readers."""

import io
import tempfile
import textwrap
import zipfile
from pathlib import Path

import polars as pl
import pytest
import xlsxwriter

from cuadre.core.draft import DraftRun
from cuadre.core.periods import Month
from cuadre.errors import InputError
from cuadre.reading.files.settings_file import load_settings
from cuadre.reading.loader import load_month

UNITS = "unit,kind,participant\nA,generation,P\n"
METERS = "unit,date,period,minutes,energy_mwh\n"


class Inputs:
    """An input folder that has a units table, unless a test gives its own."""

    def __init__(self, root):
        self.root = Path(root)
        self.folder = self.root / "inputs"
        self.folder.mkdir()
        self.write("units.csv", UNITS)

    def write(self, name, content):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else textwrap.dedent(content).encode())
        return self

    def load(self, month="2024-04", paths=None, overrides=None, **options):
        paths = paths or [self.folder]
        self.draft = DraftRun(Path(tempfile.mkdtemp(dir=self.root)), Month.parse(month), load_settings(paths))
        load_month(self.draft, paths, overrides, **options)
        return self

    def rows(self, table, *columns):
        """The stored rows as sorted lines of text, with empty cells for nulls."""
        frame = self.draft.scan_input(table).select(columns).collect().sort(columns)
        # Meters keep Wh, which are shown only where there are some.
        in_wh = [
            name for name, dtype in frame.schema.items() if table.startswith("meter") and dtype.is_decimal()
        ]
        frame = frame.with_columns(pl.col(in_wh).cast(pl.String).str.strip_suffix("000"))
        return (
            frame.select(pl.concat_str(pl.all().cast(pl.String).fill_null(""), separator=" "))
            .to_series()
            .to_list()
        )

    def findings(self):
        return (
            self.draft.scan_findings("reading").select("severity", "check_id", "source_file").collect().rows()
        )

    def messages(self, check_id):
        findings = self.draft.scan_findings("reading").filter(check_id=check_id)
        return findings.collect()["message"].to_list()

    def paste(self, refusal):
        """Adds to cuadre.toml the lines that a refusal prints."""
        lines = [line for line in refusal.splitlines() if line.startswith("    ")]
        assert lines, refusal
        settings = self.folder / "cuadre.toml"
        before = settings.read_text(encoding="utf-8") if settings.exists() else ""
        new = [line for line in dict.fromkeys(lines) if line not in before.splitlines()]
        return self.write("cuadre.toml", "\n".join([before, *new, ""]).encode())

    def refusal(self, month="2024-04", **options):
        with pytest.raises(InputError) as refused:
            self.load(month, **options)
        return str(refused.value)

    def meters(self):
        return self.rows("meters", "unit", "date", "period", "minutes", "energy_mwh")


def zipped(members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def workbook(sheets):
    """An xlsx of typed cells. A text that starts with # is that spreadsheet error."""
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"default_date_format": "dd/mm/yyyy", "in_memory": True}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for row, cells in enumerate(rows):
                for column, cell in enumerate(cells):
                    if isinstance(cell, str) and cell.startswith("#"):
                        sheet.write_formula(row, column, "=NA()", None, cell)
                    else:
                        sheet.write(row, column, cell)
    return buffer.getvalue()


def parquet(columns):
    buffer = io.BytesIO()
    pl.DataFrame(columns).write_parquet(buffer)
    return buffer.getvalue()
