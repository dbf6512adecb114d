"""`cuadre inspect` and `cuadre init`, and the pages that derive from the declarations."""

import re

import polars as pl
import pytest
from click.testing import CliRunner

from cuadre.cli import cuadre
from cuadre.errors import InputError
from cuadre.readers import inspection
from cuadre.readers.settings_file import load_settings
from cuadre.settings import Settings
from cuadre.tables import input_tables
from tests.support import SHARED, needs_shared
from tests.tables.reading import METERS, parquet
from tools.input_docs import DOCS, PAGES


def run(*arguments):
    result = CliRunner().invoke(cuadre, list(map(str, arguments)))
    return [" ".join(line.split()) for line in result.output.splitlines()], result.exception


def test_inspect_says_what_each_file_is_and_what_the_month_lacks(inputs):
    prices = "".join(f"day_ahead,2024-04-{day:02d},{n},60,0\n" for day in range(1, 30) for n in range(1, 25))
    inputs.write(
        "prices.csv",
        "market,date,period,minutes,price\n" + prices.replace("day_ahead,2024-04-05,7,60,0\n", ""),
    )
    inputs.write("a.csv", "code," + METERS + "UPOMER,A,2024-04-01,1,60,5\nUPOMER,B,2024-04-03,1,60,5\n")
    inputs.write("meters.csv", METERS + "A,2024-04-01,1,60,5\n")

    lines, error = run("inspect", inputs.folder)

    assert error is None
    assert "a.csv CSV redispatches 2 2024-04-01..2024-04-03 (2) A, B" in lines
    assert lines[lines.index("2024-04 lacks:") + 1 :][:2] == [
        "- a row in units for B",
        "- day-ahead prices: 2024-04-05, 2024-04-30",
    ]
    assert "- meters or telemetry, to check delivery: 2024-04-03" in lines


def test_inspect_lists_the_good_files_beside_the_refused_ones(inputs):
    lines, error = run(
        "inspect", inputs.write("x.csv", "1,2\n").write("meters.csv", METERS + "A,x,1,60,5\n").folder
    )

    assert {"units.csv CSV units 1 A", "x.csv refused", "meters.csv CSV, refused meters 0"} < set(lines)
    assert isinstance(error, InputError)
    assert len(error.faults) == 2


@pytest.mark.parametrize("kind", ["Parquet", "CSV"])
def test_inspect_only_glances_at_a_large_file(inputs, monkeypatch, kind):
    monkeypatch.setattr(inspection, "ROW_BUDGET", 8)
    monkeypatch.setattr(inspection, "SMALL_TABLE_ROWS", 8)
    columns = {"unit": "A", "date": "2024-04-01", "period": range(1, 25), "minutes": 60, "energy_mwh": 1}
    inputs.write("meters", parquet(columns) if kind == "Parquet" else pl.DataFrame(columns).write_csv())

    assert f"meters {kind}, in part meters 2024-04-01 A" in run("inspect", inputs.folder)[0]
    assert f"meters {kind} meters 24 2024-04-01 A" in run("inspect", inputs.folder, "--full")[0]


@needs_shared
def test_inspect_finds_the_day_that_is_missing_among_real_downloads():
    lines, _ = run("inspect", SHARED / "real/omie/marginalpdbc", "--month", "2026-03")

    assert "- day-ahead prices: 2026-03-28" in lines


def test_init_writes_templates_that_read_as_their_tables_and_keeps_what_exists(inputs):
    lines, _ = run("init", inputs.folder)

    assert "Left as they were: units.csv." in lines
    assert inputs.load().rows("units", "unit") == ["A"]
    sources = set(inputs.rows("sources", "source_file", "tables"))
    assert sources == {"cuadre.toml ", *(f"{name}.csv {name}" for name in input_tables())}
    assert inputs.findings() == []


def test_the_settings_template_shows_the_true_defaults(tmp_path):
    run("init", tmp_path)
    template = tmp_path / "cuadre.toml"
    text, count = re.subn(r"(?m)^#(\w+ = .)", r"\1", template.read_text(encoding="utf-8"))
    template.write_text(text, encoding="utf-8")

    assert count > 10
    assert load_settings([tmp_path]).model_dump() == Settings().model_dump()


@pytest.mark.parametrize("page", PAGES)
def test_the_reference_pages_are_current(page):
    assert (DOCS / page).read_text(encoding="utf-8") == PAGES[page](), "run `python -m tools.input_docs`"
