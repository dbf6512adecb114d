"""Wherever a total is shown, it says how many gaps it leaves out. A total of nothing but gaps is unknown."""

from datetime import date

import openpyxl
import pytest

from cuadre.cli.summary import headline, print_summary
from cuadre.errors import GapError
from cuadre.pipeline.gaps import check_gaps
from cuadre.pipeline.request import Outcome
from cuadre.warehouse import Warehouse
from tests.workbench.support import DAY, MONTH, call, line, publish_run
from tests.workbench.web.site import Page, serving

LAW = "From 2016-02-10 to 2024-11-30 the procedures were revised in texts that Cuadre does not hold"


@pytest.fixture(scope="module")
def warehouse(tmp_path_factory):
    """In C2, constraints has 100 EUR and a gap. The imbalance is two gaps, one of them alone on the 11th."""
    path = tmp_path_factory.mktemp("warehouse")
    priced = line(
        "a", "100.00", price="10", price_source="offer", assumptions=["No meter."], readings=["split"]
    )
    gap = priced | {"line_id": "b", "price": None, "amount_eur": None, "gap": "no offer", "code": "ECO"}
    unknown = {"service": "imbalance", "component": "imbalance", "unit": "ACME", "gap": "no measure"}
    imbalances = [line(str(day), None, None, day=day, **unknown) for day in (DAY, date(2024, 10, 11))]
    results = {
        "assumptions": [{"assumption_id": "meter", "text": "No meter."}],
        "readings": [{"reading_id": "split"}],
        "reconciliation": [{"unit": "GEN1", "start_utc": priced["start_utc"]}],
        "quarter_prices": [{"start_utc": priced["start_utc"], "delivery_date": DAY, "in_month": True}],
        "rules": [{"rule_id": "any"}],
        "reconciliation_totals": [
            {"unit": "GEN1", "delivery_date": DAY, "diagnosis": "no_measure", "quarters": 4}
        ],
    }
    lines = [row | {"rule_id": "any"} for row in (priced, gap, *imbalances)]
    units = "unit,kind,participant\nGEN1,generation,ACME"
    publish_run(path, [priced | {"amount_eur": "90.00"}], "C1", units=units)
    publish_run(path, lines, "C2", {"skip_services": ["rr"]}, results=results, units=units)
    return path


@pytest.fixture(scope="module")
def site(warehouse):
    with serving(warehouse) as served:
        yield served


def test_the_summary_of_settle(warehouse, capsys):
    outcome = Outcome(Warehouse(warehouse).find_run(MONTH), reused=False)
    assert headline(outcome).endswith("skips rr; PROVISIONAL, its totals leave out 3 gaps)")
    print_summary(outcome, warehouse)
    printed = " ".join(capsys.readouterr().out.split())
    assert "service lines gaps left out paid EUR charged EUR net EUR" in printed
    assert "constraints 2 1 100.00 0.00 100.00 imbalance 2 2 unknown unknown unknown" in printed
    assert "ACME 4 3 100.00 0.00 100.00" in printed
    assert "Resting on assumptions: 100.00 EUR paid or charged, in 2 lines (1 with no amount)" in printed
    assert LAW in printed


def test_runs(warehouse):
    listed = call(warehouse, "runs", "--format", "json").cells("label", "gap_count", "skipped_services")
    assert listed == [("C1", 0, ""), ("C2", 3, "rr")]


def test_export(warehouse, tmp_path):
    assert "leaves out 3 gaps" in call(warehouse, "export", MONTH, "-o", tmp_path / "out.xlsx").stdout
    book = openpyxl.load_workbook(tmp_path / "out.xlsx")
    assert ("ACME", "imbalance", "imbalance", 2, 2, None) in book["Totals"].values
    assert ("Gaps", "The totals leave out 3 lines with no amount.") in [
        row[:2] for row in book["About"].values
    ]


def test_reconcile(warehouse):
    printed = call(warehouse, "reconcile", MONTH, "--imbalance").stdout
    assert "Periods left out as gaps: 2. The reason: no measure." in printed
    listed = call(warehouse, "reconcile", MONTH, "--imbalance", "--day", DAY, "--format", "json")
    assert listed.cells("unit", "cost_eur", "gaps") == [("GEN1", None, 1)]


@pytest.mark.parametrize(
    ("query", "total", "expected"),
    [
        ("totals_by_participant", "total_eur", [(1, "100.00"), (2, None)]),
        ("money_by_assumption", "gross_eur", [(1, "100.00")]),
        ("money_by_reading", "gross_eur", [(1, "100.00")]),
        ("price_sources", "total_eur", [(1, "100.00"), (2, None)]),
        ("redispatch_by_code", "total_eur", [(1, None), (0, "100.00")]),
        ("largest_lines", "amount_eur", [(3, "100.00")]),
        ("restatements", "total_eur", [(0, "90.00"), (3, "100.00")]),
    ],
)
def test_the_queries(warehouse, query, total, expected):
    assert call(warehouse, "sql", query, "--format", "json").cells("gap_count", total) == expected


def test_the_report_and_the_months_page(warehouse, site, tmp_path):
    call(warehouse, "report", MONTH, "-o", tmp_path / "report.html")
    for page in (Page(200, {}, (tmp_path / "report.html").read_bytes()), site.get(f"/months/{MONTH}")):
        tiles = page.texts("dl", "dd")
        assert {
            "100.00 €4 lines leaves out 3 gaps",
            "100.00 €2 lines, paid or charged leaves out 1 gap",
        } <= set(tiles)
        assert page.rows("#by-unit") == [
            ["ACME", "2", "2", "unknown"],
            ["GEN1", "2", "1", "100.00"],
            ["Net", "4", "3", "100.00"],
        ]
        assert page.rows("#assumptions")[0][-3:] == ["2", "1", "100.00"]
        assert page.texts("#law")[0].startswith(f"The law: {LAW}")
        assert "leaves rr out of this run" in page.text


def test_the_charts_and_the_deviations(site):
    page = site.get(f"/months/{MONTH}")
    titles = {"2024-10-10: 100.00 EUR (leaves out 2 gaps)", "2024-10-11: unknown (1 gap)"}
    assert set(page.texts("#days", "title")) == titles
    assert "unknown 2 gaps" in page.rows("#deviations")[0]
    assert "2024-10: 100.00 EUR (leaves out 3 gaps)" in site.get("/").texts("#trend", "title")


def test_the_front_page_and_the_runs(site):
    year, month = site.get("/").rows("#months")
    assert year[1:] == month[1:] == ["100.00 leaves out 3 gaps", "100.00 leaves out 1 gap", "unknown 2 gaps"]
    page = site.get(f"/months/{MONTH}/runs")
    assert [row[-1] for row in page.rows("#runs")] == ["90.00", "100.00 leaves out 3 gaps"]
    assert ["Imbalance", "–", "unknown 2 gaps", "2", "2", "unknown"] in page.rows("#sides")
    assert page.rows("#to-invoice")[0] == ["ACME", "4", "3", "10.00"]


@pytest.mark.parametrize("path", ["/", f"/months/{MONTH}", f"/months/{MONTH}/runs"])
def test_every_sheet_of_totals_in_a_download(site, path):
    headers = [next(sheet.values) for sheet in site.get(path, format="xlsx").workbook]
    of_totals = [
        header for header in headers if {"lines", "old_lines"} & set(header) and "amount_eur" in str(header)
    ]
    assert of_totals
    assert all({"gaps", "old_gaps"} & set(header) for header in of_totals)


def test_the_refusal_names_the_services_that_can_be_skipped(warehouse, tmp_path):
    with pytest.raises(GapError, match=r'skip_services = \["imbalance"\]$'):
        check_gaps(Warehouse(warehouse).find_run(MONTH).result_path("ledger"), provisional=False)
    unskippable = publish_run(tmp_path, [line("a", None, gap="no offer")])
    with pytest.raises(GapError, match=r"with these gaps\.$"):
        check_gaps(unskippable.result_path("ledger"), provisional=False)
