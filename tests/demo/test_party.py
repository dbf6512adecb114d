"""The party's month, from REE's two zips to a claim. The expected amounts are the generator's own."""

import re
import shutil
from collections import Counter
from fractions import Fraction

import openpyxl
import pytest

from cuadre.core.resources import DATA_DIR
from cuadre.warehouse import Warehouse
from tests.verdicts.settling import settled
from tests.workbench.support import call
from tools.demo.party import stories
from tools.demo.party.entries import statement_entries

MONTH = "2025-11"
PLANTED = {
    "price-imbalance-19T2000": ("proved", stories.WRONG_PRICE),
    "missing-secondary_capacity-DEMO-ZR-25T1800": ("supported", stories.OMITTED_CAPACITY),
    "quantity-srad_capacity-DEMO-RETAIL-27T1800": ("supported", stories.SHORT_CAPACITY),
}
TELEMETRY = {"balance-DEMO-OMEGA-30T0900": ("open", 0)}
ENGLISH = re.compile(
    r"\b(the|and|of|is|with|price|energy|unit|meters?|line|rule|none|up|down)\b|[a-z]_[a-z]", re.I
)


@pytest.fixture(scope="module")
def party_warehouse(party_warehouse, tmp_path_factory):
    """A copy, because `compare` writes to the register."""
    return shutil.copytree(party_warehouse, tmp_path_factory.mktemp("compared") / "warehouse")


def total_eur(run, *errors):
    return sum(entry.amount_eur for entry in statement_entries(run, errors))


@pytest.fixture(scope="module")
def expected():
    """Each cause's verdict, and what it takes from the party."""
    lawful_eur = total_eur("C2")
    return {
        name: (verdict, lawful_eur - total_eur("C2", error)) for name, (verdict, error) in PLANTED.items()
    } | TELEMETRY


def compared(warehouse, table, *arguments):
    return call(warehouse, "compare", MONTH, *arguments, "--show", table, "--format", "json", expect=1).rows


def by_cause(rows):
    return {row["cause"]: (row["verdict"], Fraction(row["claimed_eur"])) for row in rows}


def test_with_no_settings_compare_claims_exactly_the_three_errors(party_warehouse, expected):
    assert by_cause(compared(party_warehouse, "causes")) == expected
    *parts, total = (Fraction(row["statement_eur"]) for row in compared(party_warehouse, "parts"))
    assert sum(parts) == total == total_eur("C2", *stories.ERRORS["C2"])


def test_with_the_proposed_setting_all_the_rest_agrees(party_warehouse, expected, tmp_path):
    printed = call(party_warehouse, "compare", MONTH, expect=1).stdout
    settings = tmp_path / "cuadre.toml"
    settings.write_text(printed[printed.index("[publishers") :].split("\n\n")[0])
    assert by_cause(compared(party_warehouse, "causes", settings)) == expected
    assert compared(party_warehouse, "segments", settings) == []
    assert [row["component"] for row in compared(party_warehouse, "not_settled", settings)] == ["PC3"]


def test_only_the_day_without_a_meter_rests_on_an_assumption_and_every_check_is_made(party_warehouse):
    with Warehouse(party_warehouse).connect() as connection:
        query = "select distinct day(delivery_date) from ledger where month = ? and len(assumptions) > 0"
        assert connection.execute(query, [MONTH]).fetchall() == [(30,)]
        assert connection.execute("from checks_not_made where month = ?", [MONTH]).fetchall() == []


def test_the_later_run_repays_two_errors_keeps_one_and_adds_one(party_warehouse, expected, tmp_path):
    warehouse = shutil.copytree(party_warehouse, tmp_path / "warehouse")
    settled(tmp_path / "C3", MONTH, [DATA_DIR / "demo_party", DATA_DIR / "demo_party_later"], warehouse)
    price_eur, capacity_eur, *_ = (amount_eur for _, amount_eur in expected.values())
    sums = Counter()
    for row in compared(warehouse, "follow_up", "--since", "C2"):
        sums[row["status"]] += Fraction(
            row["claimed_eur"] + (row["repaid_eur"] if row["status"] == "repaid" else 0)
        )
    call(warehouse, "compare", MONTH, "--claim", tmp_path / "claim.xlsx", expect=1)
    claim = openpyxl.load_workbook(tmp_path / "claim.xlsx")
    header, first, *_ = claim["Differences"].values
    meters = dict(zip(header, first, strict=True))
    # The operator's meter reads 14 MW more for a quarter-hour.
    assert round(meters["own_mwh"] - meters["operator_mwh"], 3) == 3.5
    assert {row[-1] for row in claim["Ledger lines"].values} == {"assumptions", None}
    meter_eur = total_eur("C3") - total_eur("C3", stories.WRONG_METER)
    # Six hours of 2 MW at 56.40.
    assert +sums == {"repaid": price_eur + Fraction("676.80"), "standing": capacity_eur, "new": meter_eur}


def test_the_claim_is_wholly_in_spanish_and_has_its_deadline(party_warehouse, tmp_path):
    call(party_warehouse, "compare", MONTH, "--claim", tmp_path / "r.xlsx", "--lang", "es", expect=1)
    book = openpyxl.load_workbook(tmp_path / "r.xlsx", read_only=True)
    texts = {cell for sheet in book for row in sheet.values for cell in row if isinstance(cell, str)}
    own_texts = {text for text in texts | set(book.sheetnames) if not re.search(r"\.(csv|zip)", text)}
    assert not {text for text in own_texts if ENGLISH.search(text) or "Véase" in text}
    assert any("09/12/2025" in text and "21/10/2026" in text for text in texts)
