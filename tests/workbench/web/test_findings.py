"""The Findings page: its order, its titles, and the lines that each finding is about."""

import pytest

from cuadre.core.periods import period_start_utc
from cuadre.messages import Message
from tests.language.support import english_in
from tests.workbench.support import DAY, MONTH, line, publish_run
from tests.workbench.web.site import serving, text_of

PAGE = f"/months/{MONTH}/findings"
SPANISH = {"Accept-Language": "es"}
UNITS = "unit,kind,participant,zone\nGEN1,generation,ACME,Z1\nGEN2,generation,ACME,"
TERTIARY = {"service": "tertiary", "component": "tertiary_scheduled", "minutes": 15}
IMBALANCE = {"service": "imbalance", "component": "imbalance", "unit": "ACME"}
LINES = [
    line("own", "1000.00", period=10, cites=[{"input_table": "redispatches", "source_file": "kwh.csv"}]),
    line("later", "5.00", period=11),
    line("other", "200.00", unit="GEN2", period=10, assumptions=["The meter differs."]),
    line("t1", "30.00", period=37, **TERTIARY),
    line("t2", "40.00", unit="GEN2", period=37, **TERTIARY),
    line("t3", "50.00", period=38, **TERTIARY),
    line("fine", "-0.50", unit="Z1", period=37, **TERTIARY | {"component": "tertiary_non_delivery"}),
    *(line(f"i{hour}", "-2.00", period=hour, **IMBALANCE) for hour in range(1, 5)),
    line("marked", "-9.00", period=5, assumptions=["The meter differs."], **IMBALANCE),
    line("gap", None, unit="GEN2", period=3, gap="no price on 2024-10-10", gap_es="sin precio el 2024-10-10"),
]
GAP = Message(
    "A line of {component} has no price: {gap}.",
    component="redispatch",
    gap=Message("{en}", en=LINES[-1]["gap"], es=LINES[-1]["gap_es"]),
)
WORDS = Message("Telemetry is missing")


def finding(check_id, amount_eur=None, message=WORDS, **columns):
    known = {"severity": "warning", "unit": "GEN1", "delivery_date": DAY, "amount_eur": amount_eur}
    return known | {"check_id": check_id, "message": message, "message_parts": message.as_json()} | columns


FINDINGS = [
    finding("published_price_differs", "900", period=10),
    finding("deviation", "3.05", period=1, severity="info"),
    finding("meter_differs", "6200.68", period=73),
    finding("marginal_price_differs", "70", unit=None, period=37, reference="P.O. 7.3 §10.1"),
    finding("converted", unit=None, delivery_date=None, source_file="kwh.csv"),
    finding("statement_complete", unit=None, delivery_date=None, severity="info"),
    finding("gap", message=GAP, unit="GEN2", period=3, severity="error"),
    finding(
        "check_not_made",
        "20",
        Message("{text}", text="1 check could not be made, for want of the measure."),
        unit="Z1",
    ),
]
UNCHECKED = {"service": "tertiary", "component": "tertiary_non_delivery", "unit": "Z1", "missing": "measure"}
UNCHECKED |= {"start_utc": period_start_utc(DAY, 38, 15), "minutes": 15, "delivery_date": DAY}


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    path = tmp_path_factory.mktemp("warehouse")
    old = [
        finding(check_id, amount_eur, period=10, message_parts=None)
        for check_id, amount_eur in [("start_revised", "-900"), ("deviation", "22082.35"), ("retired", "1")]
    ]
    publish_run(path, LINES[:2], "A1", results={"findings": old}, units=UNITS)
    results = {
        "findings": FINDINGS,
        "assumptions": [{"assumption_id": "meter_differs", "text": "The meter differs."}],
        "checks_not_made": [UNCHECKED | {"at_stake_eur": "20"}],
    }
    publish_run(path, LINES, results=results, units=UNITS)
    with serving(path) as served:
        yield served


def test_gaps_come_first_and_then_the_euros_at_stake(site):
    page = site.get(PAGE)
    assert [row[4] for row in page.rows("#findings")] == [
        "unknown",
        "6,200.68",
        "900.00",
        "70.00",
        "20.00",
        "3.05",
        "",
        "",
    ]
    titles = page.texts("#findings", "strong")
    assert titles[:2] == ["A line has no amount", "A meter differs from Red Eléctrica's"]
    assert [row[1] for row in page.rows("#kinds")] == titles


@pytest.mark.parametrize(
    ("check_id", "line_ids"),
    [
        ("published_price_differs", {"own"}),
        ("deviation", {"fine", "marked", "i1", "i2", "i3", "i4"}),
        # Line `other` has the same assumption, but is of another unit.
        ("meter_differs", {"marked"}),
        ("marginal_price_differs", {"t1", "t2", "fine"}),
        ("converted", {"own"}),
        ("gap", {"gap"}),
        ("check_not_made", {"t3"}),
        ("statement_complete", set()),
    ],
)
def test_a_finding_links_to_the_lines_that_it_is_about(site, check_id, line_ids):
    page = site.get(PAGE, check=check_id)
    [cell] = page.all("#findings", "td[@class='its-lines']")
    linked = {a.get("href").removeprefix("/lines/") for a in cell.iter("a")}
    if len(line_ids) > 3:
        listed = site.get(page.link(f"{len(line_ids)} ledger lines"))
        linked = set(listed.texts("#lines", "td[@class='id']"))
        assert len(list(site.get(listed.link("Download as a spreadsheet")).workbook["Lines"].values)) == 7
    assert linked == line_ids
    assert (text_of(cell) == "It concerns no line.") == (not line_ids)


def test_a_large_ledger_is_searched_for_a_whole_months_lines_only_on_request(site, monkeypatch):
    monkeypatch.setattr("cuadre.workbench.figures.finding_lines._QUICK_LINES", 1)
    listed = site.get(site.get(PAGE, check="converted").link("Find its lines"))
    assert listed.texts("#lines", "td[@class='id']") == ["own"]


def test_a_count_of_checks_not_made_opens_them(site):
    [link] = site.get(f"/months/{MONTH}").all("#checks", "td[@class='number ']", "a")
    assert link.text == "1"
    assert [row[1:] for row in site.get(link.get("href")).rows("#unchecked")] == [["Z1", "", "20.00"]]


def test_a_clock_time_is_given_only_where_it_is_sure(site):
    times = [row[2] for row in site.get(PAGE).rows("#findings")]
    assert times[1:5] == ["2024-10-10 18:00", "2024-10-10 09:00", "2024-10-10 09:00", "2024-10-10"]


def test_the_same_run_reads_in_spanish(site):
    gap, meter, *_ = site.get(PAGE, headers=SPANISH).rows("#findings")
    assert "no tiene precio: sin precio el 10/10/2024." in gap[3] and "redispatch" not in gap[3]
    assert meter[2:5] == [
        "10/10/2024 18:00",
        "Una medida difiere de la de Red Eléctrica Falta la telemedida meter_differs",
        "6.200,68",
    ]
    assert english_in(site.get(PAGE, headers=SPANISH, check="deviation").text) == []


def test_an_older_run_keeps_its_english_and_shows_no_gross_worth_as_a_stake(site):
    rows = site.get(PAGE, run="A1", headers=SPANISH).rows("#findings")
    assert [row[4] for row in rows] == ["900,00", "1,00", ""]
    assert rows[0][3] == "Las medidas revisaron un arranque Telemetry is missing start_revised"


@pytest.mark.parametrize("query", [{"finding": "0123456789ab"}, {"check": "devation"}, {"missing": "'"}])
def test_what_the_run_does_not_have_is_refused(site, query):
    assert site.get(PAGE, **query).status == 404
