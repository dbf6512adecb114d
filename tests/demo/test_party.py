"""The party's month, from REE's two zips to a claim. The expected amounts are the generator's own."""

import re
from collections import Counter
from fractions import Fraction

import openpyxl
import pytest

from cuadre.core.resources import DATA_DIR
from cuadre.warehouse import Warehouse
from tests.workbench.support import call
from tools.demo.party import stories
from tools.demo.party.entries import statement_entries

MONTH = "2025-11"
PLANTED = {
    ("meter", None, stories.RETAIL): stories.WRONG_METER,
    ("price", "imbalance", None): stories.WRONG_PRICE,
    ("missing", "secondary_capacity", stories.ZONE): stories.OMITTED_CAPACITY,
}
ENGLISH = re.compile(
    r"\b(the|and|of|is|with|price|energy|unit|meters?|line|rule|none|up|down)\b|[a-z]_[a-z]", re.I
)


def total_eur(*errors):
    return sum(entry.amount_eur for entry in statement_entries(errors))


@pytest.fixture(scope="module")
def claimed_eur():
    """What each error takes from the party."""
    lawful_eur = total_eur()
    return {cause: lawful_eur - total_eur(error) for cause, error in PLANTED.items()}


def compared(warehouse, table, *arguments):
    return call(warehouse, "compare", MONTH, *arguments, "--show", table, "--format", "json", expect=1).rows


def by_cause(rows):
    return {(row["kind"], row["component"], row["unit"]): Fraction(row["difference_eur"]) for row in rows}


def test_with_no_settings_compare_finds_exactly_the_three_errors(party_warehouse, claimed_eur):
    causes = compared(party_warehouse, "causes")
    assert len(causes) == 3
    assert by_cause(causes) == claimed_eur
    *parts, total = (Fraction(row["statement_eur"]) for row in compared(party_warehouse, "parts"))
    assert sum(parts) == total == total_eur(*PLANTED.values())


def test_with_the_proposed_setting_all_the_rest_agrees(party_warehouse, claimed_eur, tmp_path):
    printed = call(party_warehouse, "compare", MONTH, expect=1).stdout
    settings = tmp_path / "cuadre.toml"
    settings.write_text(printed[printed.index("[publishers") :].split("\n\n")[0])
    assert by_cause(compared(party_warehouse, "causes", settings)) == claimed_eur
    assert compared(party_warehouse, "segments", settings) == []
    assert [row["component"] for row in compared(party_warehouse, "not_settled", settings)] == ["PC3"]


def test_only_the_day_without_a_meter_rests_on_an_assumption_and_every_check_is_made(party_warehouse):
    with Warehouse(party_warehouse).connect() as connection:
        query = "select distinct day(delivery_date) from ledger where month = ? and len(assumptions) > 0"
        assert connection.execute(query, [MONTH]).fetchall() == [(30,)]
        assert connection.execute("from checks_not_made where month = ?", [MONTH]).fetchall() == []


def test_the_later_statement_repays_two_errors_keeps_one_and_adds_one(party_warehouse, claimed_eur):
    meter_eur, price_eur, capacity_eur = claimed_eur.values()
    sums = Counter()
    for row in compared(party_warehouse, "follow_up", DATA_DIR / "demo_party_later", "--since", "C2"):
        sums[row["status"]] += Fraction(row["difference_eur"] or row["repaid_eur"])
    # Six hours of 2 MW at 56.40.
    assert sums == {"repaid": meter_eur + price_eur, "standing": capacity_eur, "new": Fraction("676.80")}


def test_the_claim_is_wholly_in_spanish_and_has_its_deadline(party_warehouse, tmp_path):
    call(party_warehouse, "compare", MONTH, "--claim", tmp_path / "r.xlsx", "--lang", "es", expect=1)
    book = openpyxl.load_workbook(tmp_path / "r.xlsx", read_only=True)
    texts = {cell for sheet in book for row in sheet.values for cell in row if isinstance(cell, str)}
    own_texts = {text for text in texts | set(book.sheetnames) if not re.search(r"\.(csv|zip)", text)}
    assert not {text for text in own_texts if ENGLISH.search(text) or "Véase" in text}
    assert any("C2 termina el 09/12/2025" in text and "21/10/2026" in text for text in texts)
