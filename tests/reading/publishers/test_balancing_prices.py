"""The balancing indicators of eSIOS, ENTSO-E's A85 and the I90 report's balancing sheets."""

import csv
import json
from datetime import date, timedelta
from decimal import Decimal

import pytest

from tests.reading.publishers.support import (
    LONG_DAY,
    ORDINARY_DAY,
    QUARTER_HOURLY_DAY,
    i90_sheet,
    indicator,
    load,
    read,
    refusal,
    spanish_csv,
    utc_text,
    workbook,
    write,
)
from tests.support import SHARED, needs_shared

DAY = QUARTER_HOURLY_DAY
UNIT = "Unidad de Programación"
PRICES = ("balancing_prices", "product", "direction", "minutes", "price")


def a85(curves, minutes=15, area="10YES-REE------0", hours=(0, 24), status="A01", name="", revision=1):
    def series(category, points):
        body = "".join(
            f"<Point><position>{n}</position><imbalance_Price.amount>{price}</imbalance_Price.amount>"
            f"<imbalance_Price.category>{category}</imbalance_Price.category></Point>"
            for n, price in points.items()
        )
        span = f"<start>{utc_text(DAY, 60 * hours[0])}</start><end>{utc_text(DAY, 60 * hours[1])}</end>"
        period = f"<timeInterval>{span}</timeInterval><resolution>PT{minutes}M</resolution>{body}"
        return f"<TimeSeries><curveType>A03</curveType><Period>{period}</Period></TimeSeries>"

    header = f"<type>A85</type><area_Domain.mRID>{area}</area_Domain.mRID>"
    header += f"<mRID>{name}</mRID><revisionNumber>{revision}</revisionNumber>"
    header += f"<docStatus><value>{status}</value></docStatus>"
    body = "".join(series(*curve) for curve in curves.items())
    return f"<Balancing_MarketDocument xmlns='urn:x'>{header}{body}</Balancing_MarketDocument>"


@pytest.mark.parametrize(
    ("number", "day", "meanings"),
    [
        (686, DAY, [("imbalance", "up")]),
        (687, DAY, [("imbalance", "down")]),
        (763, DAY, [("imbalance", "up")]),
        (764, DAY, [("imbalance", "down")]),
        (1782, DAY, [("rr", None)]),
        (682, DAY, [("secondary_energy", "up")]),
        (683, DAY, [("secondary_energy", "down")]),
        (2130, DAY, [("secondary_capacity", "up")]),
        (634, date(2024, 11, 20), [("secondary_capacity", "down")]),
        (634, date(2024, 11, 19), [("secondary_capacity", "down"), ("secondary_capacity", "up")]),
    ],
)
def test_each_indicator_is_of_its_product_and_direction(tmp_path, number, day, meanings):
    result = read(write(tmp_path / "x", indicator(number, day, [-7.5] * 96, minutes=15, geo_id=8741)))
    assert set(result.rows(*PRICES)) == {(*meaning, 15, "-7.50") for meaning in meanings}


def test_imbalance_prices_are_hourly_only_while_imbalances_were(tmp_path):
    before = read(write(tmp_path / "a", indicator(686, date(2024, 11, 30), [5] * 24)))
    assert set(before.rows(*PRICES)) == {("imbalance", "up", 60, "5.00")}
    assert "sum or mean is not a price" in refusal(
        write(tmp_path / "b", indicator(686, date(2024, 12, 1), [5] * 24))
    )


@pytest.mark.parametrize(
    "text",
    [indicator(1782, ORDINARY_DAY, [41.5] * 24), a85({"A04": {1: 41.5}}, minutes=60)],
    ids=["RR", "A85"],
)
def test_an_hourly_sum_or_mean_is_refused(tmp_path, text):
    message = refusal(write(tmp_path / "x", text))
    assert "value '41.5'" in message
    assert "Download it again by quarter-hour" in message


def test_one_hourly_day_among_quarter_hourly_ones_is_refused(tmp_path):
    document = json.loads(indicator(682, DAY, [1] * 96, minutes=15))
    document["indicator"]["values"] += json.loads(indicator(682, DAY + timedelta(1), [4] * 24))["indicator"][
        "values"
    ]
    assert "2025-10-03" in refusal(write(tmp_path / "x", json.dumps(document)))


@pytest.mark.parametrize(("number", "table"), [(600, "prices"), (687, "balancing_prices")])
def test_a_repeated_hour_that_is_given_once_has_no_price(tmp_path, number, table):
    result = read(write(tmp_path / "x", indicator(number, LONG_DAY, [1, 1, 2, None, *[1] * 21])))
    assert result.rows(table, "period") == [(n,) for n in (1, 2, *range(5, 26))]
    assert result.notes("repeated_hour_given_once")


def test_a85_has_a_long_and_a_short_curve_each_filled_forward(tmp_path):
    result = load(
        tmp_path, "2025-10", write(tmp_path / "a.xml", a85({"A04": {1: -5, 96: 6}, "A05": {1: 70}}))
    )
    assert result.rows("balancing_prices", "direction", "price") == [
        *[("down", "70.00")] * 96,
        *[("up", "-5.00")] * 95,
        ("up", "6.00"),
    ]
    assert "area 10YPT-REN------W" in refusal(
        write(tmp_path / "b.xml", a85({"A04": {1: 1}}, area="10YPT-REN------W"))
    )
    assert "value 'A06'" in refusal(write(tmp_path / "c.xml", a85({"A06": {1: 1}})))


def load_documents(tmp_path, *texts):
    return load(tmp_path, "2025-10", *(write(tmp_path / f"{n}.xml", text) for n, text in enumerate(texts)))


def test_two_documents_may_each_give_half_of_a_day(tmp_path):
    halves = (a85({"A04": {1: 40}}, hours=(0, 12), status="A02"), a85({"A04": {1: 41}}, hours=(12, 24)))
    result = load_documents(tmp_path, *halves)
    assert (result.rows("balancing_prices", "price"), result.findings) == (
        [("40.00",)] * 48 + [("41.00",)] * 48,
        [],
    )


@pytest.mark.parametrize(
    ("other", "prices"),
    [
        ({"status": "A13", "name": "B"}, {"40.00"}),
        ({"status": "A13", "name": "A", "revision": 3}, set()),
        ({"name": "A", "revision": 3}, {"41.00"}),
        ({"status": "A02", "name": "B"}, {"41.00"}),
    ],
    ids=["another is withdrawn", "it is withdrawn", "it is revised", "another is final"],
)
def test_a_documents_status_and_revision_say_whether_it_counts(tmp_path, other, prices):
    result = load_documents(
        tmp_path, a85({"A04": {1: 40}}, name="A", revision=2), a85({"A04": {1: 41}}, **other)
    )
    assert {price for (price,) in result.rows("balancing_prices", "price")} == prices


def test_the_i90_report_gives_rr_and_secondary_capacity(tmp_path):
    rr = [
        ("RR", "Subir", "GEN1", 1, {1: 2.5}),
        ("RRFRON", "Bajar", "GEN1", 1, {1: -1}),
        ("GD", "Subir", "GEN1", 1, {1: 9}),
    ]
    sheets = {
        "I90DIA05": i90_sheet(
            ["Sentido", UNIT, "Tipo Oferta"],
            [("Subir", "GEN1", 1, {1: 10}), ("Subir", "GEN1", 2, {1: 2}), ("Bajar", "GEN1", 1, {1: -8})],
            measure="MW",
        ),
        "I90DIA06": i90_sheet(["Redespacho", "Sentido", UNIT, "Tipo Oferta"], rr),
        "I90DIA11": i90_sheet(
            ["Redespacho"], [("RR", {1: 45.5}), ("RRFRON", {1: 99})], measure="Precio €/MWh"
        ),
    }
    result = load(tmp_path, "2024-04", workbook(tmp_path / "I90DIA_20240410.xls", **sheets))
    assert result.rows("secondary_capacity", "direction", "minutes", "assigned_mw") == [
        ("down", 15, "8.000"),
        ("up", 15, "12.000"),
    ]
    assert result.rows("other_energy", "kind", "flow_control", "energy_mwh") == [
        ("rr", False, "2.500"),
        ("rr", True, "-1.000"),
    ]
    assert result.rows(*PRICES) == [("rr", None, 15, "45.50")]
    assert [note["quantity"] for note in result.notes("energy_not_read")] == [Decimal(9)]


def test_secondary_capacity_may_be_of_a_provider(tmp_path):
    grid = i90_sheet(
        ["Sentido", "Participante del Mercado"], [("Subir", "ZONE1", {4: 7})], day=DAY, measure="MW"
    )
    result = read(spanish_csv(tmp_path / "I90DIA05_20251002.csv", grid))
    assert result.rows("secondary_capacity", "unit", "period", "assigned_mw") == [("ZONE1", 4, "7.000")]


@needs_shared
def test_real_imbalance_prices_keep_their_quarter_through_the_clock_change(tmp_path):
    with (SHARED / "balancing/imbalance_prices_quarter_hourly.csv").open() as file:
        real = [row for row in csv.DictReader(file) if "2025-10-25T22" <= row["start"] < "2025-10-26T23"]
    lines = [f"763;Precio;8741;Península;{row['long_eur_mwh']};{row['start']}" for row in real]
    result = read(write(tmp_path / "export.csv", "\n".join(["id;name;geoid;geoname;value;datetime", *lines])))
    assert len(real) == 100
    assert result.rows("balancing_prices", "period", "price") == [
        (n, f"{Decimal(row['long_eur_mwh']):.2f}") for n, row in enumerate(real, 1)
    ]
