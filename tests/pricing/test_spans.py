"""Cutting a month into spans of days: every row is in one span, and no file of a span is passed over."""

from datetime import date, datetime

import duckdb
import polars as pl
import pytest

from cuadre.core.periods import Month
from cuadre.errors import UsageError
from cuadre.pricing.layout import LARGE_MONTH_VARIABLE, is_large_month
from cuadre.pricing.parts.spans import DatedFile, spans_of

# Its spans begin on the 1st, the 5th, and so on to the 29th. The clocks go back on the 27th.
OCTOBER = spans_of(Month(2024, 10))


@pytest.mark.parametrize(
    ("column", "value", "number"),
    [
        ("start_utc", datetime(2024, 9, 3), 0),
        ("start_utc", datetime(2024, 10, 4, 21, 45), 0),
        ("start_utc", datetime(2024, 10, 4, 22), 1),
        ("start_utc", datetime(2024, 10, 28, 22, 45), 6),
        ("start_utc", datetime(2024, 10, 28, 23), 7),
        ("start_utc", datetime(2024, 11, 2), 7),
        ("delivery_date", date(2024, 10, 8), 1),
        ("date", date(2024, 10, 9), 2),
    ],
)
def test_a_row_is_in_the_span_of_its_day_in_madrid(tmp_path, column, value, number):
    path = tmp_path / "row.parquet"
    pl.DataFrame({"unit": ["A"], column: [value]}).write_parquet(path)
    rows = duckdb.read_parquet(str(path))
    holders = [span.number for span in OCTOBER if rows.filter(span.condition(rows.columns)).fetchall()]
    assert holders == [number]
    assert [span.number for span in OCTOBER if span.may_be_in(DatedFile.of(path))] == [number]


def test_a_row_with_no_time_is_in_the_first_span(tmp_path):
    path = tmp_path / "rows.parquet"
    pl.DataFrame({"date": [None, date(2024, 10, 31)]}).write_parquet(path)
    rows = duckdb.read_parquet(str(path))
    assert [len(rows.filter(span.condition(["date"])).fetchall()) for span in OCTOBER] == [1, *[0] * 6, 1]
    assert OCTOBER[0].may_be_in(DatedFile.of(path))


def test_a_threshold_that_is_no_number_is_refused(monkeypatch):
    monkeypatch.setenv(LARGE_MONTH_VARIABLE, "2.000.000")
    with pytest.raises(UsageError, match=LARGE_MONTH_VARIABLE):
        is_large_month({})
