"""The page of two runs, on made-up runs whose every difference can be worked out by eye."""

from decimal import Decimal

import pytest

from tests.language.support import english_in
from tests.workbench.support import MONTH, line, publish_run
from tests.workbench.web.site import euros_of, serving, text_of

RUNS = f"/months/{MONTH}/runs"
SPANISH = {"Accept-Language": "es"}
METERS = "unit,date,period,minutes,energy_mwh\nGEN1,2024-10-10,1,60,{}"
CITES = [{"role": "measure", "input_table": "meters", "unit": "GEN1", "span": True}]
COUNTS = ("lines", "changed lines", "unknown changes")


def lines(penalty_eur, holder, gap_eur, small_eur):
    """A penalty that moves, a unit that changes hands, a gap, and more small changes than a table shows."""
    return [
        line("penalty", penalty_eur, cites=CITES, component="redispatch_non_delivery"),
        line("sold", "100.00", unit="GEN2", participant=holder),
        line("gap", gap_eur, unit="GEN3", participant=None, service="tertiary", component="tertiary_mer"),
        *(line(f"small{number}", small_eur, unit=f"SOL{number}", period=2) for number in range(20)),
    ]


@pytest.fixture(scope="module")
def runs(tmp_path_factory):
    """From A1 to C2, 1,200.00 + 20 × 0.50 is to be invoiced. C3 is there to be the latest."""
    path = tmp_path_factory.mktemp("warehouse")
    first = publish_run(path, lines("-1500.00", "ACME", "7.00", "1.00"), "A1", meters=METERS.format(10))
    second = publish_run(path, lines("-300.00", "BETA", None, "1.50"), "C2", meters=METERS.format(17.5))
    publish_run(path, [], "C3")
    return path, first.run_id, second.run_id


@pytest.fixture(scope="module")
def site(runs):
    with serving(runs[0]) as opened:
        yield opened


@pytest.fixture(scope="module")
def page(site):
    return site.get(RUNS, old="A1", new="C2")


def table(book, name):
    header, *rows = book[name].values
    return [dict(zip(header, row, strict=True)) for row in rows]


@pytest.mark.parametrize("chosen", [{"old": "A1", "new": "C2"}, {"old": "C2", "new": "A1"}, {"run": "C2"}])
def test_the_order_of_choosing_changes_neither_the_amount_nor_the_header(site, runs, chosen):
    _path, earlier, later = runs
    page = site.get(RUNS, **chosen)
    assert page.texts("dd")[0].startswith("1,210.00 €")
    assert page.texts("header", "p") == [
        f"From the earlier run {earlier} (A1) to the later run {later} (C2, provisional)"
    ]
    assert f"Run: {later}" in page.texts("footer")[0]
    assert bool(page.all("#order")) == (chosen.get("old") == "C2")
    facts = dict(site.get(page.all("#download")[0].get("href")).workbook["About"].values)
    assert facts["Amount to invoice, EUR"] == 1210
    assert (facts["Earlier run"][:12], facts["Later run"][:12], facts["Run"][:12]) == (earlier, later, later)


def test_a_download_holds_the_runs_that_its_page_showed_after_another_is_settled(tmp_path):
    for amount in ("1.00", "10.00"):
        publish_run(tmp_path, [line("a", amount)])
    with serving(tmp_path) as site:
        download = site.get(RUNS).all("#download")[0].get("href")
        publish_run(tmp_path, [line("a", "100.00")])
        assert dict(site.get(download).workbook["About"].values)["Amount to invoice, EUR"] == 9


@pytest.mark.parametrize("name", ["#by-service", "#by-participant", "#by-unit"])
def test_each_table_adds_up_to_the_amount_to_invoice(page, name):
    *parts, total = (row[-1] for row in page.all(name, "tr[td]"))
    assert sum(euros_of(cell) for cell in parts if text_of(cell) != "unknown") == euros_of(total) == 1210


def test_the_services_add_up_to_each_runs_net(page):
    *parts, total = ([cell.split()[0] for cell in row[1:3]] for row in page.rows("#by-service"))
    assert parts == [["-1,380.00", "-170.00"], ["7.00", "unknown"]]
    assert total == [text.split()[0] for text in page.texts("dd")[1:3]] == ["-1,373.00", "-170.00"]


def test_each_count_opens_that_many_lines_which_add_up_to_its_euros(site, page):
    rows = [row for name in ("#by-service", "#by-participant", "#inputs") for row in page.all(name, "tr[td]")]
    rows += page.all("#by-unit", "tr[td]")[:4]
    for row in rows:
        counts = [link for cell in row if cell.get("data-label") in COUNTS for link in cell]
        assert counts
        for count in counts:
            listed = site.get(count.get("href")).rows("#lines")
            assert len(listed) == int(count.text)
            known = [Decimal(cells[5].replace(",", "")) for cells in listed if cells[5] != "unknown"]
            if count is counts[0]:
                assert (f"{sum(known):,.2f}" if known else "unknown") == text_of(row[-1])
    assert [row[0::3] for row in page.rows("#by-participant")[:3]] == [
        ["(unknown)", "unknown"],
        ["ACME", "1,110.00"],
        ["BETA", "100.00"],
    ]


def test_a_mistyped_unit_is_refused_and_another_pair_keeps_the_filters(site):
    assert site.get(RUNS, old="A1", new="C2", unit="GEN9").status == 404
    kept = site.get(RUNS, old="A1", new="C2", unit="GEN1").all("#runs", "input")
    assert [(field.get("name"), field.get("value")) for field in kept] == [("unit", "GEN1")]


def test_one_comparison_serves_both_languages(site, page):
    spanish = site.get(RUNS, headers=SPANISH, old="A1", new="C2")
    assert "energy_mwh 10.000 -> 17.500" in page.text
    assert "energy_mwh 10,000 -> 17,500" in spanish.text
    assert "Importe a facturar: 1.210,00 EUR" in spanish.text
    assert english_in("\n".join(spanish.texts("main", "td") + spanish.texts("main", "p"))) == []


def test_the_download_has_numbers_as_numbers_and_explains_every_column(site):
    book = site.get(RUNS, old="A1", new="C2", format="xlsx").workbook
    [changed] = table(book, "Changed values")
    assert (changed["name"], changed["old_value"], changed["new_value"]) == ("energy_mwh", 10, 17.5)
    for name in ("By service", "By participant", "By unit", "Changed lines"):
        assert sum(row["to_invoice_eur"] or 0 for row in table(book, name)) == 1210
    assert all(row["description"] for row in table(book, "Columns"))
