"""The publishers' real files."""

import csv
import json
import re
import zipfile
from collections import Counter
from datetime import date, timedelta
from decimal import Decimal

import polars as pl
import pytest

from tests.reading.publishers.support import REAL, format_of, load, read, refusal, workbook
from tests.support import SHARED, needs_shared
from tests.verdicts.settling import settled

pytestmark = needs_shared

DAILY_PRICES = REAL / "omie" / "marginalpdbc"
UNIT_LIST = REAL / "ree" / "units" / "export_unidades-de-programacion_2026-04-26_19_20.csv"
CASE = SHARED / "cases" / "real-2022-10"


def real_sheet(tmp_path, name):
    grid = json.loads((REAL / "ree" / "i90_sheets" / f"{name}.cells.json").read_text(encoding="utf-8"))
    return grid, workbook(tmp_path / "report.xls", **{name[:8]: grid})


def csv_rows(text):
    return list(csv.DictReader(text.splitlines()))


@pytest.fixture(scope="module")
def omie_prices(tmp_path_factory):
    folder = tmp_path_factory.mktemp("years")
    for path in DAILY_PRICES.glob("*.zip"):
        with zipfile.ZipFile(path) as archive:
            archive.extractall(folder)
    paths = [*DAILY_PRICES.glob("*.[0-9]"), *folder.rglob("*.[0-9]")]
    return pl.concat(read(path).tables["prices"] for path in paths).unique(["date", "period"])


def test_every_day_has_its_number_of_periods(omie_prices):
    counts = Counter(omie_prices["date"])
    assert len(counts) == 484 + 2 * 365
    for day, count in counts.items():
        is_last_sunday = day.weekday() == 6 and (day + timedelta(7)).month != day.month
        hours = {3: 23, 10: 25}.get(day.month, 24) if is_last_sunday else 24
        assert count == hours * (4 if day >= date(2025, 10, 1) else 1), day


@pytest.mark.parametrize(
    ("month", "count", "mean"),
    [
        ("2024-03", 743, "20.3052"),
        ("2024-04", 720, "13.6700"),
        ("2024-10", 745, "68.5538"),
        ("2025-10", 2980, "75.7478"),
    ],
)
def test_the_monthly_means(tmp_path, month, count, mean):
    paths = DAILY_PRICES.glob(f"marginalpdbc_{month.replace('-', '')}*")
    prices = load(tmp_path, month, *paths).tables["prices"]["price_eur_mwh"].to_list()
    assert (len(prices), round(sum(prices) / len(prices), 4)) == (count, Decimal(mean))


@pytest.mark.parametrize(
    ("name", "count"),
    [
        ("entsoe/ES_day_ahead_price.xml", 240),
        ("ree/indicators/indicator-spot-30-09-2025.json", 24),
        ("ree/indicators/indicator-spot-01-10-2025.json", 93),
        ("omie/int_pbc/INT_PBC_EV_H_1_01_10_2025_01_10_2025.TXT", 96),
        ("omie/int_pbc/INT_PBC_EV_H_1_07_01_2024_07_01_2024.TXT", 24),
        ("omie/int_pbc/PrecioMD_OMIE_20223010.txt", 25),
    ],
)
def test_the_other_sources_agree_with_marginalpdbc(omie_prices, name, count):
    result = read(REAL / name)
    prices = result.tables["prices"]
    assert prices.join(omie_prices, ["market", "date", "period", "minutes", "price_eur_mwh"]).height == count
    assert prices.height == count


def test_the_indicator_that_stops_early_is_called_incomplete(tmp_path):
    result = load(tmp_path, "2025-10", REAL / "ree/indicators/indicator-spot-01-10-2025.json")
    (note,) = result.notes("incomplete_day")
    assert "lacks period 94-96" in note["message"]


def test_the_short_days_report_and_the_look_alike():
    prices = read(REAL / "omie/int_pbc/PrecioMD_OMIE_20200329.txt").prices()
    assert (len(prices), prices[1], prices[3]) == (23, "27.13", "18.84")
    assert "mecanismo de ajuste" in refusal(REAL / "omie/int_pbc/PMD_20221030.txt")


def test_only_what_no_publisher_wrote_is_unrecognised():
    paths = (path for path in REAL.rglob("*.*") if path.parent != DAILY_PRICES)
    unknown = sorted(path.name for path in paths if format_of(path)[1] is None)
    assert unknown == ["I90DIA08_20221014.cells.json", "I90DIA30_20240921.cells.json", "SOURCES.md"]


def test_phfc_loses_no_energy():
    path = REAL / "omie/phfc/phfc_2022020201.1"
    expected = Counter()
    for line in path.read_text().splitlines()[1:-1]:
        fields = line.split(";")
        expected[fields[5], int(fields[3])] += Decimal(fields[6])
    rows = read(path).tables["schedules"].select("unit", "period", "energy_mwh").rows()
    assert sorted(rows) == sorted((*key, energy_mwh) for key, energy_mwh in expected.items())


@pytest.mark.parametrize(("day", "hours"), [(date(2019, 10, 27), 25), (date(2020, 3, 29), 23)])
def test_p48cierre_on_both_clock_changes(day, hours):
    path = REAL / f"ree/p48cierre/p48cierre_{day:%Y%m%d}.xml"
    expected = [
        (
            re.search('<UP[A-Za-z]+ v="([^"]+)"', series)[1],
            day,
            int(position),
            Decimal(value) * (-1 if "<UPSalida" in series else 1),
        )
        for series in path.read_text().split("<SeriesTemporales>")[1:]
        for position, value in re.findall('<Pos v="([0-9]+)"/><Ctd v="([^"]+)"', series)
    ]
    rows = read(path).tables["schedules"]
    assert rows.select("unit", "date", "period", "energy_mwh").rows() == expected
    assert rows["period"].max() == hours


def test_both_unit_lists_are_read_whole_and_agree_on_kinds():
    spanish, english = read(UNIT_LIST), read(UNIT_LIST.with_name("programming_units.json"))
    assert (spanish.tables["units"].height, english.tables["units"].height) == (3745, 3782)
    kinds = dict(english.rows("units", "unit", "kind"))
    assert all(kinds.get(unit, kind) == kind for unit, kind in spanish.rows("units", "unit", "kind"))
    expected = {tuple(row.values()) for row in csv_rows((CASE / "inputs/units.csv").read_text())}
    assert expected <= set(spanish.rows("units", "unit", "kind", "participant"))


def test_the_operators_example_messages():
    results = {path.stem: read(path) for path in (REAL / "iec62325").glob("*.xml")}
    assert sum(len(result.tables.get("tertiary_offers", ())) for result in results.values()) == 22
    direct = results["SN_Activation_MarketDocument_Direct_Request"]
    assert direct.rows("tertiary_activations", "kind", "period", "start_minute", "power_mw") == [
        ("direct", 58, 9, "10.000")
    ]
    scheduled = results["SN_Activation_MarketDocument_Scheduled_Request"]
    assert scheduled.rows("tertiary_activations", "period", "power_mw") == [(96, "15.000"), (96, "57.000")]
    assert len(results["SN_Complex_Exclusive_ReserveBid_MarketDocument"].notes("bid_feature")) == 4
    assert (
        results["SN_Simple_ConditionallyLinked_ReserveBid_MarketDocument"].tables["conditional_links"].height
        == 3
    )


def test_sheet_08_gives_the_cases_redispatches(tmp_path):
    result = read(real_sheet(tmp_path, "I90DIA08_20221014")[1])
    expected = csv_rows((CASE / "inputs/redispatches.csv").read_text())
    for row in expected:
        # The case leaves the sheet's "No aplica" empty.
        if row["code"] == "UPOTROR":
            row["calculation"] = row["calculation"] or "simple"
    rows = [tuple(str(cell or "") for cell in row) for row in result.rows("redispatches", *expected[0])]
    assert sorted(rows) == sorted(tuple(row.values()) for row in expected)
    assert not result.findings


def test_sheet_30_gives_each_price_in_its_quarter(tmp_path):
    grid, path = real_sheet(tmp_path, "I90DIA30_20240921")
    series = [("direct_q0", "up"), ("direct_q1", "up"), ("scheduled", "up"), ("scheduled", "down")]
    expected = [
        (*whose, int(quarter), f"{price:.2f}")
        for whose, row in zip(series, grid[3:], strict=True)
        for quarter, price in zip(grid[1][6:], row[6:], strict=True)
        if price != ""
    ]
    rows = load(tmp_path, "2024-09", path).rows(
        "tertiary_prices", "kind", "direction", "period", "price_eur_mwh"
    )
    assert rows == sorted(expected)
    assert {("scheduled", "down", 4, "70.00"), ("scheduled", "up", 13, "105.57")} <= set(rows)


def test_sheet_08_and_the_unit_list_settle_to_the_cases_lines(tmp_path, cuadre):
    _, report = real_sheet(tmp_path, "I90DIA08_20221014")
    warehouse = ("--warehouse", tmp_path / "warehouse")
    inputs = [report, UNIT_LIST, DAILY_PRICES / "marginalpdbc_2022.zip"]
    settled(tmp_path / "work", "2022-10", inputs, tmp_path / "warehouse")
    query = """
        select component, unit, strftime(start_utc, '%Y-%m-%d %H:%M') as start_utc,
            sum(amount_eur) as amount_eur
        from ledger group by all having sum(amount_eur) != 0
    """
    lines = cuadre("sql", query, "--format", "csv", *warehouse).stdout.splitlines()
    assert sorted(lines) == sorted((CASE / "expected.csv").read_text().splitlines())
