"""The front page and the Statement pages: counts, totals, downloads and languages. Figures are from paper."""

import re
from datetime import date
from decimal import Decimal

import pytest

from cuadre.workbench.web import pages as web_pages
from tests.language.support import english_in
from tests.workbench.statements.statements import UNITS, row, statement
from tests.workbench.support import MONTH, call, line, publish_run
from tests.workbench.web.site import euros_of, serving, text_of

PAGE = f"/months/{MONTH}/statement"
SPANISH = {"Cookie": "cuadre_language=es"}
LINES = [
    *(line(f"h{hour}", "5000.00", price="500", period=hour) for hour in (1, 3, 4)),
    line("over", "5000.00", price="500", period=6, day=date(2024, 10, 11)),
    line("guess", "70.00", period=8, assumptions=["Hipótesis."]),
    # A gap that the statement lacks too is a difference, but no item of the statement's total.
    line("gap", None, period=10, gap="sin precio"),
]
ROWS = [
    row("redispatch", "GEN1", 1, 10, "5000.00"),
    row("redispatch", "GEN1", 3, 8, "4000.00"),
    row("redispatch", "GEN1", 4, 9, "4500.00"),
    row("redispatch", "GEN1", 6, 11, "5500.00", day=11),
    row("redispatch", "GEN1", 8, 10, "70.00"),
    *(row("not_settled", "SHOP", hour, 1, "-3.00", segment="PC3") for hour in (1, 2)),
    row("redispatch", "NADIE", 1, 1, "9.00"),
    *(row("XYZ", "SHOP", hour, 1, "-1.00", segment="XYZ") for hour in (1, 2, 3)),
]


@pytest.fixture(autouse=True)
def patient(monkeypatch):
    monkeypatch.setattr(web_pages, "_QUICK_WAIT_SECONDS", None)


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    path = tmp_path_factory.mktemp("almacen")
    results = {"assumptions": [{"text": "Hipótesis."}]}
    publish_run(path, LINES, units=UNITS, results=results, statement=statement(*ROWS))
    with serving(path) as served:
        yield served


def listed_rows(page):
    return [row for row in page.all("#items", "tr[td]") if row.get("class") != "total"]


def test_every_count_opens_a_list_of_that_length(site):
    page = site.get(PAGE)
    links = [*page.all("td[@class='number count']", "a"), *page.all("#figures", "small", "a")]
    links += [link for link in site.get("/").all("#states", "a") if link.get("href").endswith("#items")]
    counts = [(int(re.search("[0-9]+", text_of(link))[0]), link.get("href")) for link in links]
    assert [count for count, _ in counts] == [
        *(1, 3, 1, 3, 3, 11),  # the parts
        *(2, 1, 1, 4),  # the causes
        1,  # the assumption
        *(1, 2, 3),  # what is not settled
        3,  # the unknown segment
        *(11, 4, 1, 2),  # the tiles
        *(4, 1),  # the front page
    ]
    assert [(count, href) for count, href in counts if len(listed_rows(site.get(href))) != count] == []


def test_each_table_and_each_list_adds_up_to_its_tile(site):
    page = site.get(PAGE)
    tiles = page.all("#figures", "dd/a")
    stated_eur, difference_eur, claimable_eur = map(euros_of, tiles)
    assert (stated_eur, difference_eur, claimable_eur) == (19_070, 1000, 1500)

    def adds_up_to(rows, column):
        *parts, total = (Decimal(re.sub("[^-.0-9]", "", row[column]) or 0) for row in rows)
        assert sum(parts) == total
        return total

    assert [adds_up_to(page.rows("#parts"), column) for column in (2, 4)] == [stated_eur, difference_eur]
    assert [adds_up_to(page.rows("#causes"), column) for column in (-2, -1)] == [
        difference_eur,
        claimable_eur,
    ]
    assert adds_up_to(page.rows("#not_settled"), -1) == Decimal(page.rows("#parts")[3][2]) == 3
    for tile, column in zip(tiles, (-3, -2, -1), strict=True):
        assert adds_up_to(site.get(tile.get("href")).rows("#items"), column) == euros_of(tile)


@pytest.mark.parametrize("path", ["/", PAGE, f"{PAGE}?part=total", f"{PAGE}/2"])
def test_a_page_and_its_download_follow_the_language_of_each_request(site, path):
    english, spanish = site.get(path), site.get(path, headers=SPANISH)
    assert ("1,000.00" in english.text, "1.000,00" in spanish.text) == (True, True)
    assert english_in("\n".join(spanish.root.itertext())) == []
    book = site.get(spanish.all("#download")[0].get("href"), headers=SPANISH).workbook
    explained = {(sheet, column) for sheet, column, meaning in book["Columnas"].values if meaning}
    for sheet in book.worksheets[1:-1]:
        header, *rows = sheet.values
        assert {(sheet.title, column) for column in header} <= explained
        euros = [row[index] for row in rows for index, column in enumerate(header) if column.endswith("_eur")]
        assert not [cell for cell in euros if isinstance(cell, str)]
    cells = [cell for sheet in book for row in sheet.values for cell in row if isinstance(cell, str)]
    assert english_in("\n".join(cells)) == []


@pytest.mark.parametrize("query", [{"unit": "GEN2"}, {"cause": "x"}, {"segment": "XY"}, {"only": "sent"}])
def test_a_mistyped_filter_is_not_taken_for_one_with_no_differences(site, query):
    assert site.get(PAGE, **query).status == 404


def test_downloads_and_differences_keep_to_the_run_that_their_page_showed(tmp_path):
    def publish(ledger_eur, stated_eur, name):
        stated = statement(row("redispatch", "GEN1", 1, 10, stated_eur, run=name))
        publish_run(tmp_path, [line("a", ledger_eur)], statement=stated)

    def first(href, sheet, *columns):
        header, cells, *_ = site.get(href).workbook[sheet].values
        return [cells[header.index(column)] for column in columns]

    publish("500.00", 400, "C2")
    with serving(tmp_path) as site:
        front, page = site.get("/"), site.get(PAGE)
        call(tmp_path, "claim", MONTH, "--sent")
        difference = page.all("#items", "td[@class='prose item']", "a")[0].get("href")
        unpaid = site.get(difference)
        publish("450.00", 420, "C3")
        call(tmp_path, "claim", MONTH, "--rejected", "all")
        of_front, of_page, of_unpaid = (x.all("#download")[0].get("href") for x in (front, page, unpaid))
        assert first(of_front, "Position", "ledger_eur", "difference_eur", "claimed_eur") == [500, 100, 0]
        assert first(of_page, "Items", "ledger_eur", "difference_eur") == [500, 100]
        assert first(of_unpaid, "Claims sent", "claimed_eur", "repaid_eur") == [100, 0]
        assert "superseded" in site.get(page.all("#claim-es")[0].get("href")).text
        # C3 narrows the difference from 100 to 30, and the rest was rejected.
        assert site.get(difference).rows("#repayment")[0][-4:] == ["100.00", "70.00", "0.00", "30.00"]
