"""Which language a request gets, and that a Spanish page or download has no English left in it."""

from urllib.parse import parse_qs, urlsplit

import pytest

from cuadre.language import speaking
from cuadre.workbench.web import pages as web_pages
from tests.language.support import english_in
from tests.workbench.support import MONTH, line, publish_run
from tests.workbench.web.site import serving

PAGE = f"/months/{MONTH}"
SPANISH = {"Accept-Language": "es-ES,es;q=0.9"}
_SPOKEN_ATTRIBUTES = ("title", "aria-label", "placeholder", "data-label")


@pytest.fixture(scope="module")
def warehouse(tmp_path_factory):
    path = tmp_path_factory.mktemp("warehouse")
    publish_run(path, [line("a", "-1234.50", "-15")])
    return path


@pytest.fixture(scope="module")
def site(warehouse):
    with serving(warehouse) as served:
        yield served


def language_at(site, path=PAGE, **headers):
    return site.get(
        path, headers={name.replace("_", "-"): value for name, value in headers.items()}
    ).root.get("lang")


@pytest.mark.parametrize(
    ("accepted", "expected"),
    [
        ("es-MX", "es"),
        ("en-GB,es;q=0.8", "en"),
        ("en;q=0.5, ES;q=0.7", "es"),
        ("fr,es;q=0.1", "es"),
        ("ca-ES,ca;q=0.9,en;q=0.8", "es"),
        ("es;q=0,fr", "en"),
        ("es;q=high,,;", "en"),
    ],
)
def test_the_browser_chooses(site, accepted, expected):
    assert language_at(site, Accept_Language=accepted) == expected


def test_the_switch_keeps_the_address_and_outranks_the_browser(site):
    for path in (f"{PAGE}?unit=GEN1&only=charged&only=paid", "/nothing"):
        switched = site.get(site.get(path).link("Español"))
        assert switched.headers["location"] == site.url + path
        cookie = switched.headers["set-cookie"].partition(";")[0]
        assert language_at(site, path, Cookie=cookie, Accept_Language="en") == "es"
    assert site.get(PAGE).headers["vary"] == "Accept-Language, Cookie"


def test_the_servers_own_choice_outranks_the_browser_and_its_locale_does_not(warehouse):
    with speaking("es"), serving(warehouse) as site:
        assert [language_at(site, Accept_Language=tag) for tag in ("fr", "en")] == ["es", "en"]
    with serving(warehouse, "es") as site:
        assert language_at(site, Accept_Language="en") == "es"
        assert language_at(site, Cookie="cuadre_language=en") == "en"


def test_numbers_and_dates_follow_the_language_and_a_download_keeps_them_as_values(site):
    [row] = site.get(PAGE, headers=SPANISH).rows("#lines")
    assert (row[0], row[3], row[5]) == ("10/10/2024 00:00–01:00", "-15,000", "-1.234,50")
    assert site.get(PAGE).rows("#lines")[0][5] == "-1,234.50"
    heading, cells = site.get(PAGE, headers=SPANISH, format="xlsx").workbook["Por día"].rows
    assert [cell.value for cell in heading] == ["día", "anotaciones", "huecos", "importe_eur"]
    assert (cells[0].number_format, cells[0].value.day, cells[3].value) == ("dd/mm/yyyy", 10, -1234.5)


def spoken(page):
    for element in page.root.iter():
        if element.tag not in ("code", "pre") and element.get("lang") != "en":
            yield element.text or ""
        yield element.tail or ""
        yield from (element.get(name, "") for name in _SPOKEN_ATTRIBUTES)


def written_in(book):
    for sheet in book:
        yield sheet.title
        yield from (cell for row in sheet.values for cell in row if isinstance(cell, str))


def kind_of(href):
    parts = urlsplit(href)
    is_one_of_many = parts.path.startswith("/lines/") or parts.path.rpartition("/")[2].isdigit()
    path = parts.path.rpartition("/")[0] + "/*" if is_one_of_many else parts.path
    return path, *sorted(parse_qs(parts.query).keys() & {"unit", "day", "finding", "missing", "format"})


def test_every_kind_of_page_and_download_is_in_spanish(party_site, monkeypatch):
    monkeypatch.setattr(web_pages, "DOWNLOAD_ROWS", 30)
    pending, kinds, english, unexplained = ["/", "/nothing", "/months/2025-11?unit=x"], set(), {}, set()
    while pending:
        href = pending.pop()
        if not href.startswith("/") or "language=" in href or "/claim" in href or kind_of(href) in kinds:
            continue
        page = party_site.get(href, headers=SPANISH)
        if page.status == 200:
            kinds.add(kind_of(href))
        else:
            assert href in ("/nothing", "/months/2025-11?unit=x")
        if "format=xlsx" in href:
            texts = written_in(book := page.workbook)
            unexplained |= {row[:2] for row in book["Columnas"].values if not row[2]}
        else:
            texts = spoken(page)
            pending += [link.get("href") for link in page.all("a")]
        english |= dict.fromkeys(english_in("\n".join(texts)), href)
    faults = [f"{href}: {text}" for text, href in english.items()] + [
        f"no meaning: {name}" for name in unexplained
    ]
    assert not faults, "\n".join(faults)
    pages = {"", "/deviations", "/findings", "/runs", "/source", "/statement", "/statement/*"}
    assert {"/", "/lines/*", *(f"/months/2025-11{page}" for page in pages)} <= {kind[0] for kind in kinds}
