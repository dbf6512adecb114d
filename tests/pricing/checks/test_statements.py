"""Whole statements against a separate calculation, and the single or dual price against Red Eléctrica's."""

import csv
from collections import Counter
from decimal import Decimal

import polars as pl
import pytest

from cuadre.core.draft import DraftRun
from cuadre.core.periods import Month
from cuadre.core.settings import Settings
from cuadre.offers import judge_offers
from cuadre.pricing.build import build_models
from cuadre.reading.loader import load_month
from tests.support import SHARED, needs_shared, settle_models

pytestmark = needs_shared

PRICES = SHARED / "real" / "omie" / "marginalpdbc"


def expected_rows(case):
    with (case / "expected.csv").open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


@pytest.mark.parametrize(
    ("name", "lacking"),
    [
        ("portfolio-2025-10", {"measure of COAL1", "measure of WIND1"}),
        ("system-2025-11", set()),
        ("hourly-2024-10", {"measure of COAL1", "measure of WIND1", "PHFC of CCGT2", "imbalance price"}),
    ],
)
def test_a_statement_matches_to_the_cent(name, lacking, tmp_path):
    case = SHARED / "statements" / name
    ledger = settle_models(tmp_path, name[-7:], [case / "inputs", PRICES]).scan_result("ledger")
    causes = ledger.select(pl.col("gap").drop_nulls().str.extract("the (measure of [^ ]+|[^,]+?) is missing"))
    assert set(causes.collect()["gap"]) == lacking
    differences = Counter()
    start = pl.col("start_utc").dt.strftime("%Y-%m-%d %H:%M")
    for *key, amount_eur in (
        ledger.drop_nulls("amount_eur").select("component", "unit", start, "amount_eur").collect().rows()
    ):
        differences[*key] += amount_eur
    for row in expected_rows(case):
        differences[row["component"], row["unit"], row["start_utc"]] -= Decimal(row["amount_eur"])
    assert {key: eur for key, eur in differences.items() if eur} == {}


def test_the_price_is_dual_in_exactly_the_hours_in_which_it_really_was(tmp_path):
    case = SHARED / "balancing" / "real-2024-01"
    draft = DraftRun(tmp_path, Month.parse("2024-01"), Settings(), None)
    load_month(draft, [case / "inputs"], None)
    for table in ("constraint_offers", "tertiary_offers", "reserve_offers"):
        judge_offers(draft, table)
    build_models(draft, "+imbalance_prices")
    prices = draft.scan_result("imbalance_prices").select("delivery_date", "period", "pricing").collect()
    ours = {(str(day), str(period)): pricing == "dual" for day, period, pricing in prices.rows()}
    real = {(row["date"], row["period"]): row["is_dual"] == "true" for row in expected_rows(case)}
    assert len(real) == 672
    assert ours == real
