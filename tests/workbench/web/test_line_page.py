"""A line's page and a source row's in Spanish, and their downloads, on the demo."""

import pytest

from tests.language.support import english_in

SPANISH = {"Accept-Language": "es"}


@pytest.fixture(scope="module")
def page(demo_site):
    """DEMO-GAS2 was redispatched 160 MWh from 09:00 on 13 April, and never started."""
    selected = {"unit": "DEMO-GAS2", "day": "2024-04-13", "component": "redispatch_non_delivery"}
    links = demo_site.get("/months/2024-04", **selected).all("#lines", "a")
    address = next(link.get("href") for link in links if link.get("href").startswith("/lines/"))
    return demo_site.get(address, headers=SPANISH)


def download(site, page):
    book = site.get(page.all("#download")[0].get("href"), headers=SPANISH).workbook
    assert all(meaning for *_column, meaning in book["Columnas"].values)
    texts = [cell for sheet in book for row in sheet.values for cell in row if isinstance(cell, str)]
    assert english_in("\n".join(texts)) == []
    return {
        sheet.title: [dict(zip(next(sheet.values), row, strict=True)) for row in list(sheet.values)[1:]]
        for sheet in book
    }


def test_the_working_is_in_spanish_and_downloads_as_numbers(demo_site, page):
    assert "max(−160,000; min(0; 0,000 − 160,000)) = -160,000 MWh" in page.text
    assert (
        english_in("\n".join(text for tag in ("p", "td", "th", "h2", "h3") for text in page.texts(tag))) == []
    )
    sheets = download(demo_site, page)
    quantity, price, amount = (row["resultado"] for row in sheets["Fórmula"])
    assert (quantity, round(quantity * price, 2)) == (-160, amount)
    assert {row["término"]: row["valor"] for row in sheets["Valores"]}["pdvp_mwh"] == 160
    assert [row["energy_mwh"] for row in sheets["redispatches"]] == [160]


def test_a_source_row_is_in_spanish_and_downloads_as_numbers(demo_site, page):
    source = demo_site.get(page.all("#inputs", "a")[0].get("href"), headers=SPANISH)
    assert source.texts("h1")[0].endswith(" de redispatches.csv")
    [asked] = source.all("tr[@class='asked']", "td[@data-label='energy_mwh']")
    assert asked.text == "160,000"
    rows = download(demo_site, source)["redispatches"]
    assert [row["energy_mwh"] for row in rows if row["es_la_consultada"]] == [160]


def test_a_mistyped_file_is_refused_with_the_nearest(demo_site):
    refusal = demo_site.get("/months/2024-04/source", file="redispatch.csv")
    assert (refusal.status, "The nearest are 'redispatches.csv'" in refusal.text) == (404, True)
