"""The reference months, on OMIE's real prices, to the cent."""

import csv
from collections import Counter
from decimal import Decimal

import pytest

from tests.support import SHARED, needs_shared, settle_models

pytestmark = needs_shared

PRICES = SHARED / "real" / "omie" / "marginalpdbc"


def assert_matches(ledger, case):
    sums = Counter()
    for line in ledger.drop_nulls("amount_eur").collect().iter_rows(named=True):
        sums[line["component"], line["unit"], f"{line['start_utc']:%Y-%m-%d %H:%M}"] += line["amount_eur"]
    with (SHARED / "cases" / case / "expected.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    expected = {(row["component"], row["unit"], row["start_utc"]): Decimal(row["amount_eur"]) for row in rows}
    assert {key: total for key, total in sums.items() if total} == expected


@pytest.mark.parametrize(
    "case",
    [
        "real-2024-01",
        *("redispatch-2018-10", "redispatch-2024-04", "redispatch-2025-10"),
        *("full-2018-10", "full-2024-04", "full-2024-10", "full-2025-10"),
    ],
)
def test_a_month_matches(case, tmp_path):
    ledger = settle_models(tmp_path, case[-7:], [SHARED / "cases" / case / "inputs", PRICES]).scan_result(
        "ledger"
    )
    assert ledger.drop_nulls("gap").collect().is_empty()
    assert_matches(ledger, case)


def test_a_real_day_without_its_offers_matches_and_has_gaps(tmp_path):
    draft = settle_models(tmp_path, "2022-10", [SHARED / "cases/real-2022-10/inputs", PRICES])
    assert not draft.scan_result("ledger").drop_nulls("gap").collect().is_empty()
    assert_matches(draft.scan_result("ledger"), "real-2022-10")
