"""A seeded property: one month in any mix of forms gives the same tables, and so the same ledger."""

import random
from decimal import Decimal

import polars as pl
import pytest

from tests.reading.tables.mixed_month import MONTH, UNITS, write_mixed_month
from tests.support import settle_models

SEEDS = range(143, 152)
# October 2024 has 745 hours, and its 27th has 25.
SPANS = {"by day": [(26, 1, 24 * 60), (27, 1, 25 * 60)], "by month": [(1, 1, 745 * 60)] * 2}


@pytest.mark.parametrize("seed", SEEDS)
def test_every_mix_gives_the_same_tables(sheets, seed):
    forms = write_mixed_month(random.Random(seed), sheets)

    stored = sheets.load("2024-10").draft.scan_input

    assert set(UNITS) <= set(stored("units").select("unit", "kind", "participant").collect().rows())
    for name, rows in MONTH.items():
        for form in forms & SPANS.keys() if name == "statement" else ():
            rows = [
                row | {"date": row["date"].replace(day=day), "period": period, "minutes": minutes}
                for row, (day, period, minutes) in zip(rows, SPANS[form], strict=True)
            ]
        frame = stored(name).collect()
        if name == "meters":
            frame = frame.with_columns(pl.sum_horizontal("energy_mwh", "surplus_mwh"))
        assert sorted(frame[list(rows[0])].rows()) == sorted(tuple(row.values()) for row in rows), (
            name,
            forms,
        )


def test_the_seeds_use_every_layout(sheets):
    forms = set().union(*(write_mixed_month(random.Random(seed), sheets) for seed in SEEDS))

    assert forms >= {"key header", "in and out", "points", "points alone", "column per unit", *SPANS}
    assert forms >= {"SIMEL", "numbered download", "download of ends", "technologies", "Cliente", "shares"}


def test_a_mix_gives_the_ledger_of_the_plain_month(sheets):
    forms = write_mixed_month(random.Random(149), sheets)
    assert {"ends", "mean power", "in and out", "points alone", "key header", "shares", "merged"} <= forms

    draft = settle_models(sheets.root / "run", "2024-10", [sheets.folder])

    ledger = draft.scan_result("ledger").collect()
    # 200 MWh at 150.50, and 12.345 MWh bought back at 60.00. Every hour was delivered, so nothing is fined.
    assert ledger.select("unit", "period", "amount_eur").sort("unit", "period").rows() == [
        *(("BAT2", hour, Decimal("-740.70")) for hour in (2, 3, 4, 5)),
        *(("GEN1", hour, Decimal("30100.00")) for hour in (4, 24)),
    ]
