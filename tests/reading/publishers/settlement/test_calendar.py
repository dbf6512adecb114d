"""`cuadre calendar`, on synthetic files."""

from pathlib import Path

import pytest
from click.testing import CliRunner

from cuadre.cli import cuadre
from cuadre.errors import UsageError
from tests.reading.publishers.settlement.zips import member, write_zip


def calendar(*arguments):
    return CliRunner().invoke(cuadre, ["calendar", *map(str, arguments)], catch_exceptions=False)


@pytest.fixture
def folder(tmp_path):
    november = (2025, 11, 2, "03/12/2025", "09/12/2025", "10/12/2025", "", "")
    earlier = member("caleliqui", [november, (2025, 8, 3, "", "12/12/2025", "", "", "")], run="C3")
    later = member("caleliqui", [(2025, 8, 3, "", "15/12/2025", "", "", "")], issued=(2025, 11, 30, 0, 0, 0))
    write_zip(tmp_path / "a.zip", later, member("diasinha", [("08/12/2025",)]))
    write_zip(tmp_path / "b.zip", earlier)
    (tmp_path / "broken.csv").write_text("1;2;3\n")
    return tmp_path


def test_it_lists_what_is_to_come_by_the_latest_calendar(folder):
    # From Friday the 5th: the weekend and Monday the 8th are not working days.
    assert calendar(folder, "--from", "2025-12-05", "--format", "csv").stdout.splitlines() == [
        "date,month,run,event,working_days_left",
        "2025-12-09,2025-11,C2,last day for claims,1",
        "2025-12-10,2025-11,C2,run closes,2",
        "2025-12-15,2025-08,C3,last day for claims,5",
    ]
    assert "2025-11" not in calendar(folder, "--from", "2025-12-05", "--month", "2025-08").stdout


def test_it_says_when_the_calendar_has_run_out(folder):
    assert "Its last date is 2025-12-15" in calendar(folder, "--from", "2026-01-01").stderr


def test_a_warehouse_from_before_calendars_says_where_one_is():
    with pytest.raises(UsageError, match="Name REE's liquicomun zip"):
        calendar("--warehouse", Path(__file__).parents[3] / "fixtures/warehouse_format_1")
