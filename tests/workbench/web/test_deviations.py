"""The units and days behind the imbalance and the penalties. The figures are worked on paper.

The day-ahead price is 50 EUR/MWh. BRP1 is short at 80 EUR/MWh, so each MWh short costs 30 EUR.

| day | who | MWh | amount | cost |
|---|---|---|---|---|
| 10th | WIND | -10 | -800 | 300 |
| 10th | zone Z1 | +3 | 240 | -90 |
| 11th | WIND | -1 | -80 | 30 |
| 11th | zone Z1 | -20 | -1,600 | 600 |

One more period of the 11th is unknown. On the 10th GEN1 has penalties of 5 EUR for non-delivery and 7 EUR
for being unavailable, and it bears all of its zone's 100 EUR.
"""

import re
from datetime import date
from decimal import Decimal

import pytest

from cuadre.warehouse import Warehouse
from cuadre.workbench.web.cache import RunCache
from cuadre.workbench.web.views import deviations
from tests.workbench.support import DAY, MONTH, line, publish_run
from tests.workbench.web.site import serving, text_of

PAGE = f"/months/{MONTH}"
NEXT_DAY = date(2024, 10, 11)
UNITS = "unit,kind,participant,zone\nGEN1,generation,BRP1,Z1\nGEN2,generation,BRP1,Z1\nWIND,generation,BRP1,"
OFF_MWH = {DAY: {"WIND": -10, "Z1": 3}, NEXT_DAY: {"WIND": -1, "Z1": -20}}
TILES = ("Penalties", "Share of group penalties", "Imbalance amount", "Imbalance cost")


@pytest.fixture(scope="module")
def warehouse(tmp_path_factory):
    imbalance = {"service": "imbalance", "component": "imbalance", "unit": "BRP1", "minutes": 15}
    lines = [
        line("unknown", None, None, period=2, day=NEXT_DAY, gap="no measure", **imbalance),
        line("own", "-5.00", component="redispatch_non_delivery"),
        line("unavailable", "-7.00", service="srad", component="srad_unavailable"),
        line("zones", "-100.00", unit="Z1", service="tertiary", component="tertiary_non_delivery"),
    ]
    results = {"unit_imbalances": [], "imbalance_costs": [], "quarter_prices": [], "checks_not_made": []}

    def valued(mwh):
        return {"brp": "BRP1", "imbalance_mwh": mwh, "imbalance_eur": 80 * mwh, "cost_eur": -30 * mwh}

    for day, parts in OFF_MWH.items():
        whole_mwh = sum(parts.values())
        lines.append(line(f"of-{day}", 80 * whole_mwh, whole_mwh, day=day, **imbalance))
        when = {name: lines[-1][name] for name in ("start_utc", "delivery_date")} | {"pmd_eur_mwh": 50}
        results["quarter_prices"].append(when | {"in_month": True})
        results["imbalance_costs"].append(
            when | valued(whole_mwh) | {"minutes": 15, "imbalance_price_eur_mwh": 80}
        )
        results["unit_imbalances"] += [
            valued(mwh) | {"start_utc": when["start_utc"], "unit": unit, "is_zone": unit == "Z1"}
            for unit, mwh in parts.items()
        ]
    results["plant_imbalances"] = [{"brp": "BRP1", "unit": "Z1", "is_zone": True}]
    reconciled = {"delivery_date": DAY, "diagnosis": "deviation", "quarters": 1, "first_period": 1}
    results["reconciliation_totals"] = [
        reconciled | {"unit": "GEN1", "deviation_mwh": -2, "abs_deviation_mwh": 2, "penalty_eur": -105},
        reconciled | {"unit": "WIND", "deviation_mwh": -10, "abs_deviation_mwh": 10, "penalty_eur": 0},
    ]
    path = tmp_path_factory.mktemp("warehouse")
    publish_run(path, lines, results=results, units=UNITS)
    return path


@pytest.fixture(scope="module")
def site(warehouse):
    with serving(warehouse) as served:
        yield served


def figure_of(element):
    """An empty or unknown cell adds nothing."""
    found = re.match(r"-?[0-9,]+\.[0-9]{2}", text_of(element))
    return Decimal(found[0].replace(",", "")) if found else 0


def tiles_of(page):
    return {text_of(name): figure_of(value) for name, value in page.all("dl", "div")}


def columns_of(table):
    """Each column of euros, by its heading. They are counted from the right, as a total spans two names."""
    headings = [text_of(cell) for cell in table.iter("th")][::-1]
    rows = [row[::-1] for row in table.findall(".//tr[td]")]
    return {
        heading.removesuffix(", €"): [figure_of(row[place]) for row in rows]
        for place, heading in enumerate(headings)
        if heading.endswith(", €")
    }


@pytest.mark.parametrize(
    ("path", "expected"),
    [
        ("", (-112, -100, -2240, 840)),
        ("/deviations", (-112, -100, -2240, 840)),
        ("/deviations?page=2", (-112, -100, -2240, 840)),
        ("/deviations?brp=BRP1", (None, None, -2240, 840)),
        ("/deviations?day=2024-10-10", (-112, -100, -560, 210)),
        ("/deviations?unit=WIND", (0, None, -880, 330)),
        ("?service=imbalance", (None, None, -2240, 840)),
        ("?service=imbalance&unit=WIND", (None, None, -880, 330)),
        ("?unit=Z1", (-100, None, -1360, 510)),
        ("?unit=GEN1", (-12, -100, 0, 0)),
        ("?unit=BRP1&day=2024-10-11", (None, None, -1680, 630)),
        ("?unit=WIND&day=2024-10-10", (None, None, -800, 300)),
    ],
)
def test_every_table_adds_up_to_its_tile(site, monkeypatch, path, expected):
    monkeypatch.setattr(deviations, "_ROWS_SHOWN", 2)
    page = site.get(PAGE + path)
    wanted = {name: value for name, value in zip(TILES, expected, strict=True) if value is not None}
    tables = [*page.all("table[@class='deviations']"), *page.all("#periods", "table")]
    assert tables
    for table in tables:
        columns = columns_of(table)
        assert {name: sum(cells[:-1]) for name, cells in columns.items()} == wanted
        assert {name: cells[-1] for name, cells in columns.items()} == wanted
    tiles = {name: value for name, value in tiles_of(page).items() if name in TILES}
    assert "Imbalance cost" in tiles
    assert tiles.items() <= wanted.items()


def test_the_imbalance_leads_to_the_zone_and_day_that_cost_most(site):
    imbalance = site.get(site.get(PAGE).link("Imbalance"))
    ranked = site.get(imbalance.link("See the units and days that cost most"))
    assert ranked.rows("#by-unit-day")[0][:2] == ["Z1 zone", "Fri 11"]
    day = site.get(ranked.all("#by-unit-day", "td", "a")[0].get("href"))
    assert day.rows("#periods")[0] == ["00:00–00:15", "-20.000", "50.00", "80.00", "-1,600.00", "600.00"]


def test_a_heading_sorts_by_its_euros_and_then_the_other_way(site):
    page, firsts = site.get(f"{PAGE}/deviations"), []
    for heading in ("Share of group penalties, €", "Imbalance cost, €", "Imbalance cost, €"):
        page = site.get(page.link(heading))
        firsts.append(page.rows("#by-unit-day")[0][:2])
    assert firsts == [["GEN1", "Thu 10"], ["Z1 zone", "Fri 11"], ["Z1 zone", "Thu 10"]]


def test_a_gap_that_units_share_counts_once_and_opens_its_period(site, warehouse):
    page = site.get(f"{PAGE}/deviations")
    assert page.rows("#by-unit")[-1][-2] == "840.00 leaves out 1 gap"
    gaps = site.get(page.link("leaves out 1 gap")).rows("#gaps")
    assert gaps == [["2024-10-11 00:15–00:30", "BRP1", "unknown"]]
    runs = Warehouse(warehouse)
    assert RunCache(runs).imbalance_cost(runs.find_run(MONTH)) == {"cost_eur": 840, "gaps": 1}


def test_a_column_has_one_meaning_and_sign_in_every_download(site):
    for path, sheet in [
        ("?day=2024-10-10", "Deviations by unit"),
        ("?unit=WIND", "Deviations by day"),
        ("/deviations?sort=cost_eur&day=2024-10-10", "Deviations by unit"),
        ("?unit=WIND&day=2024-10-10", "Imbalance by period"),
    ]:
        book = site.get(f"{PAGE}{path}&format=xlsx").workbook
        first = dict(zip(*list(book[sheet].values)[:2], strict=True))
        assert (first["imbalance_eur"], first["cost_eur"]) == (-800, 300)
        meanings = {column: text for name, column, text in book["Columns"].values if name == sheet}
        assert "Positive is a loss" in meanings["cost_eur"]
