"""A seeded property: a table written in any mix of the supported forms reads back equal."""

import csv
import gzip
import io
import random
from datetime import UTC, date, datetime, timedelta
from decimal import Decimal
from itertools import groupby

import polars as pl
import pytest
import xlwt

from cuadre.core.periods import MADRID, period_start_utc, periods_in_day
from cuadre.core.tables import GRAIN_MINUTES, input_tables
from cuadre.reading.grids import delimited
from tests.reading.support import parquet, workbook

TABLES = ["meters", "schedules", "prices", "other_energy", "constraint_offers", "tertiary_prices", "units"]
DAYS = [[date(2026, 3, 28), date(2026, 3, 29)], [date(2025, 10, 26), date(2025, 10, 27)]]
CONTAINERS = ["csv", "semicolons", "tsv", "xlsx", "xls", "parquet"]
TIMINGS = ["period", "offset", "2A", "repeated", "wide"]
TEXTS = ["CCGT1", "Ñandú 2", "a;b,c", 'say "x"', "007", "TOTAL"]


def random_value(rng, column):
    if column.optional and rng.random() < 0.3:
        return None
    match column.type:
        case "decimal":
            digits = rng.choice([0, rng.randrange(-(10**8), 10**8), rng.randrange(10**4)])
            if column.minimum == 0:
                digits %= (column.maximum or 10**5) * 10**column.places
            return Decimal(digits).scaleb(-column.places)
        case "choice":
            return rng.choice([word for word in column.words if word != "firm"])  # Firm is stored as empty.
        case "text" if column.upper_case:
            return rng.choice(TEXTS).upper()
        case "timestamp":
            return datetime(2025, 10, 20) + timedelta(seconds=rng.randrange(10**5))
    return {"text": rng.choice(TEXTS), "integer": rng.randint(1, 9), "boolean": rng.random() < 0.5}.get(
        column.type
    )


def random_rows(rng, table, days):
    def some(names):
        return {name: random_value(rng, table.columns[name]) for name in names}

    if not table.has_periods:
        rows = [some(table.columns) | {"unit": text} for text in TEXTS]
        return [rows[0] | {"max_mw": Decimal("0.125")}, *rows[1:]]
    minutes = GRAIN_MINUTES.get(table.grain) or rng.choice([60, 15])
    series = some(name for name in table.key if name not in ("date", "period", "minutes"))
    values = [name for name in table.columns if name not in table.key]
    return [
        series | {"date": day, "period": period, "minutes": minutes} | some(values)
        for day in days
        for period in range(1, periods_in_day(day, minutes) + 1)
    ]


def local(instant_utc):
    return instant_utc.replace(tzinfo=UTC).astimezone(MADRID)


def with_starts(rows, timing):
    for row in rows:
        start = local(period_start_utc(row["date"], row["period"], row["minutes"]))
        is_repeated = start.utcoffset() != start.replace(fold=1 - start.fold).utcoffset()
        hour = f"2{'AB'[start.fold]}" if timing == "2A" and is_repeated else f"{start:%H}"
        text = start.isoformat() if timing == "offset" else f"{start:%d/%m/%Y} {hour}:{start:%M}"
        yield {name: value for name, value in row.items() if name not in ("date", "period")} | {"start": text}


def widened(rng, rows, value):
    is_hourly = rows[0]["minutes"] == 60
    numbered = rng.random() < 0.5
    labels = [
        str(n + 1) if numbered else f"H{n + 1}" if is_hourly else f"H{n // 4 + 1}Q{n % 4 + 1}"
        for n in range(25 if is_hourly else 100)
    ]
    for _, of_day in groupby(rows, lambda row: row["date"]):
        of_day = list(of_day)
        keys = {name: cell for name, cell in of_day[0].items() if name not in ("period", "minutes", value)}
        yield keys | dict.fromkeys(labels) | {labels[row["period"] - 1]: row[value] for row in of_day}


def spelt(rng, words):
    word = rng.choice(words)
    return rng.choice([str, str.upper, str.title])(
        rng.choice([word, word.translate(str.maketrans("áéíóú", "aeiou"))])
    )


def saved_cell(rng, container, column, value):
    is_typed = container in ("xlsx", "xls", "parquet")
    if value is None:
        return None
    if column and column.type == "choice":
        return spelt(rng, [value, *column.words[value]])
    if isinstance(value, bool):
        return value if is_typed else spelt(rng, ["sí", "true"] if value else ["no", "false"])
    if isinstance(value, Decimal):
        spanish = f"{value:,f}".translate(str.maketrans(",.", ".,"))
        return float(value) if is_typed else spanish if container == "semicolons" else f"{value:f}"
    if isinstance(value, datetime):
        return local(value).replace(tzinfo=None) if is_typed else local(value).isoformat()
    if isinstance(value, date) and not is_typed:
        return rng.choice([value.isoformat(), f"{value:%d/%m/%Y}", (value - date(1899, 12, 30)).days])
    return value


def old_workbook(grid):
    book, buffer = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("Hoja1")
    dated = xlwt.easyxf(num_format_str="DD/MM/YYYY")
    for row, cells in enumerate(grid):
        for column, cell in enumerate(cells):
            sheet.write(row, column, cell, *([dated] if isinstance(cell, date) else []))
    book.save(buffer)
    return buffer.getvalue()


def saved(rng, table, rows, container):
    names = rng.sample(list(rows[0]), len(rows[0]))
    columns = [table.columns.get(name) for name in names]
    header = [spelt(rng, [name, *c.aliases]) if c else name for name, c in zip(names, columns, strict=True)]
    body = [
        [saved_cell(rng, container, c, row[n]) for n, c in zip(names, columns, strict=True)] for row in rows
    ]
    header, body = [*header, "comentario"], [[*cells, rng.choice([None, "ok"])] for cells in body]
    if container == "parquet":
        return parquet({name: pl.Series(cells) for name, *cells in zip(header, *body, strict=True)})
    body.insert(rng.randrange(len(body)), [])
    totals = [cell if c and c.type == "decimal" else None for c, cell in zip(columns, body[-1], strict=False)]
    grid = [
        *rng.choice([[], [["Informe mensual"], []]]),
        header,
        *body,
        *rng.choice([[], [["Total", *totals[1:]]]]),
    ]
    if container in ("xlsx", "xls"):
        return workbook({"Hoja1": grid}) if container == "xlsx" else old_workbook(grid)
    text = io.StringIO()
    separator = {"csv": ",", "semicolons": ";", "tsv": "\t"}[container]
    csv.writer(text, delimiter=separator, lineterminator=rng.choice(["\n", "\r\n", "\r"])).writerows(grid)
    return text.getvalue().encode(rng.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"]))


@pytest.mark.parametrize("seed", range(60))
def test_a_table_reads_back_equal(sheets, monkeypatch, seed):
    rng = random.Random(seed)
    container, timing = CONTAINERS[seed % len(CONTAINERS)], TIMINGS[seed % len(TIMINGS)]
    table, days = input_tables()[TABLES[seed % len(TABLES)]], rng.choice(DAYS)
    monkeypatch.setattr(delimited, "BLOCK_BYTES", rng.choice([4099, 1 << 20]))
    rows = written = random_rows(rng, table, days)
    values = [name for name in table.columns if name not in table.key]
    if table.has_periods and timing == "wide" and len(values) == 1:
        written = list(widened(rng, rows, values[0]))
    elif table.has_periods and timing in ("offset", "2A", "repeated"):
        written = list(with_starts(rows, timing))
    content = saved(rng, table, written, container)
    name = spelt(rng, [table.name, *table.aliases]) + " 2"
    if table.name == "prices":
        sheets.write("cuadre.toml", f"reading.minutes = {rows[0]['minutes']}")

    read = sheets.read(name, rng.choice([content, gzip.compress(content)]))

    assert not read.report.faults, read.refusal
    stored = read.tables[table.name].sort("source_row", "period" if table.has_periods else "unit")
    assert stored.select(list(rows[0])).to_dicts() == rows
