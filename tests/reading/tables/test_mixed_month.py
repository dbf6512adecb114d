"""A seeded property: one month in any mix of forms gives the same tables, and so the same ledger."""

import random
from decimal import Decimal

import pytest

from tests.reading.tables.mixed_month import MONTH, write_mixed_month
from tests.support import settle_models


@pytest.mark.parametrize("seed", range(40, 60))
def test_every_mix_gives_the_same_tables(sheets, seed):
    forms = write_mixed_month(random.Random(seed), sheets)

    read = sheets.read()

    assert not read.report.faults, read.refusal
    for name, rows in MONTH.items():
        columns = list(rows[0])
        stored = read.tables[name].select(columns).rows()
        assert sorted(stored) == sorted(tuple(row.values()) for row in rows), (name, forms)


def test_a_mix_gives_the_ledger_of_the_plain_month(sheets):
    forms = write_mixed_month(random.Random(15), sheets)
    assert {"ends", "mean power", "column each way", "sign column", "merged", "season"} <= forms

    draft = settle_models(sheets.root / "run", "2024-10", [sheets.folder])

    ledger = draft.scan_result("ledger").collect()
    # 200 MWh at 150.50, and 12.345 MWh bought back at 60.00. Every hour was delivered, so nothing is fined.
    assert ledger.select("unit", "period", "amount_eur").sort("unit", "period").rows() == [
        *(("BAT2", hour, Decimal("-740.70")) for hour in (2, 3, 4, 5)),
        *(("GEN1", hour, Decimal("30100.00")) for hour in (4, 24)),
    ]
