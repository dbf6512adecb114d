"""Clock times in Madrid, on the days when the clocks change too."""

from datetime import date, datetime

import pytest

from cuadre.core.periods import period_start_utc
from cuadre.workbench.clock import moment, span


@pytest.mark.parametrize(
    ("day", "period", "minutes", "expected"),
    [
        (date(2024, 4, 13), 10, 60, "09:00–10:00"),
        (date(2024, 4, 13), 37, 15, "09:00–09:15"),
        (date(2024, 4, 13), 96, 15, "23:45–24:00"),
        (date(2024, 3, 31), 3, 60, "03:00–04:00"),
        (date(2024, 10, 27), 3, 60, "02:00–03:00 CEST"),
        (date(2024, 10, 27), 4, 60, "02:00–03:00 CET"),
        (date(2024, 10, 27), 25, 60, "23:00–24:00"),
    ],
)
def test_a_period(day, period, minutes, expected):
    assert span(period_start_utc(day, period, minutes), minutes) == expected


def test_an_instant_keeps_its_seconds_only_if_it_has_any():
    assert moment(datetime(2024, 1, 31, 23)) == "2024-02-01 00:00"
    assert moment(datetime(2024, 10, 27, 1, 30, 5)) == "2024-10-27 02:30:05 CET"
