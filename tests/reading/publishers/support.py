"""Reads one publisher's file, or loads a month of them, and writes small synthetic ones."""

import json
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal

import polars as pl
import pytest
import xlsxwriter
import xlwt

from cuadre.core.draft import DraftRun
from cuadre.core.periods import Month, day_start_utc
from cuadre.core.settings import Settings
from cuadre.errors import InputError
from cuadre.reading.files.model import SourceFile
from cuadre.reading.loader import load_month
from cuadre.reading.publishers import FORMATS
from cuadre.reading.publishers.common.file_log import FileLog
from tests.language.support import english_in, in_spanish
from tests.support import SHARED

REAL = SHARED / "real"
ORDINARY_DAY, SHORT_DAY, LONG_DAY = date(2024, 4, 10), date(2024, 3, 31), date(2024, 10, 27)
QUARTER_HOURLY_DAY = date(2025, 10, 2)


@dataclass
class Result:
    tables: dict
    findings: list

    def rows(self, table, *columns):
        """Sorted, with decimals as text, so that a test also pins their exact value."""
        rows = self.tables[table].select(columns).sort(columns).rows()
        return [tuple(str(cell) if isinstance(cell, Decimal) else cell for cell in row) for row in rows]

    def prices(self):
        return dict(self.rows("prices", "period", "price_eur_mwh"))

    def notes(self, check_id):
        return [finding for finding in self.findings if finding["check_id"] == check_id]


def format_of(path):
    source = SourceFile(path.name, path, path.read_bytes()[:16384])
    return source, next((known for known in FORMATS if known.recognises(source)), None)


def read(path, **settings):
    source, known = format_of(path)
    log = FileLog(path.name, Settings(**settings), [])
    frames = {}
    for piece in known.read(source, log):
        frames.setdefault(piece.table, []).append(piece.frame)
    tables = {table: pl.concat(parts, how="diagonal") for table, parts in frames.items()}
    assert not [line for finding in log.findings for line in english_in(in_spanish(finding.message))]
    return Result(tables, [vars(finding) for finding in log.findings])


def refusal(path, **settings):
    with pytest.raises(InputError) as error:
        read(path, **settings)
    assert not english_in(in_spanish(error.value.message))
    return str(error.value)


def load(tmp_path, month, *paths, units="unit,kind,participant\nGEN1,generation,ACME\n", **settings):
    tmp_path.mkdir(exist_ok=True)
    own_units = [write(tmp_path / "units.csv", units)] if units else []
    draft = DraftRun(tmp_path / f"draft-{month}", Month.parse(month), Settings(**settings))
    load_month(draft, [*paths, *own_units])
    tables = {path.name: draft.scan_input(path.name).collect() for path in draft.run_dir.glob("inputs/*")}
    return Result(tables, draft.scan_findings("reading").collect().to_dicts())


def write(path, text, encoding="utf-8"):
    path.write_bytes(text.encode(encoding))
    return path


def omie_file(title, rows):
    return "".join(
        f"{line}\r\n" for line in (f"{title};", *(";".join(map(str, row)) + ";" for row in rows), "*")
    )


def marginal(day, prices, title="MARGINALPDBC"):
    """Portugal's price is always 999."""
    return omie_file(
        title, [(day.year, day.month, day.day, n, 999, price) for n, price in enumerate(prices, 1)]
    )


def utc_text(day, minutes=0):
    return f"{day_start_utc(day) + timedelta(minutes=minutes):%Y-%m-%dT%H:%MZ}"


def a44(*series):
    root = "Publication_MarketDocument"
    return f"<{root} xmlns='urn:x'><type>A44</type>{''.join(series)}</{root}>"


def a44_series(day, points, minutes=60, curve="A01", contract="A01", zone="10YES-REE------0"):
    body = "".join(
        f"<Point><position>{n}</position><price.amount>{v}</price.amount></Point>" for n, v in points.items()
    )
    return (
        f"<TimeSeries><in_Domain.mRID>{zone}</in_Domain.mRID>"
        f"<contract_MarketAgreement.type>{contract}</contract_MarketAgreement.type>"
        f"<curveType>{curve}</curveType>"
        f"<Period><timeInterval><start>{utc_text(day)}</start>"
        f"<end>{utc_text(day + timedelta(1))}</end></timeInterval>"
        f"<resolution>PT{minutes}M</resolution>{body}</Period></TimeSeries>"
    )


def indicator(number, day, prices, minutes=60, geo_id=3):
    values = [
        {"value": price, "datetime_utc": utc_text(day, n * minutes), "geo_id": geo_id}
        for n, price in enumerate(prices)
    ]
    return json.dumps({"indicator": {"id": number, "values": values}})


def i90_sheet(
    keys, rows, day=ORDINARY_DAY, labels=range(1, 97), measure="MWh", label="Cuarto de Hora del dia"
):
    """Each row is its key cells, then its values by label. There is no `Total`, as in recent reports."""
    indent = [""] * len(keys)
    body = [[*cells, "", *(values.get(name, "") for name in labels)] for *cells, values in rows]
    return [[*indent, "Indicadores", measure], [*indent, "Dia", str(day)], [*keys, label, *labels], *body]


def workbook(path, **sheets):
    is_old = path.suffix == ".xls"
    book = xlwt.Workbook() if is_old else xlsxwriter.Workbook(path)
    for name, grid in sheets.items():
        sheet = book.add_sheet(name) if is_old else book.add_worksheet(name)
        for row, cells in enumerate(grid):
            for column, cell in enumerate(cells):
                if isinstance(cell, date):
                    style = "dd/mm/yyyy"
                    sheet.write(
                        row,
                        column,
                        cell,
                        xlwt.easyxf("", style) if is_old else book.add_format({"num_format": style}),
                    )
                elif cell != "":
                    sheet.write(row, column, cell)
    book.save(path) if is_old else book.close()
    return path


def spanish_csv(path, grid):
    lines = (
        ";".join(cell if isinstance(cell, str) else str(cell).replace(".", ",") for cell in row)
        for row in grid
    )
    return write(path, "\r\n".join(lines) + "\r\n", "utf-8-sig")
