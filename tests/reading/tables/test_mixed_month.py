"""A seeded property: one month in any mix of forms gives the same tables, and so the same ledger."""

import random
from collections import Counter
from decimal import Decimal

import pytest

from tests.reading.tables.mixed_month import MONTH, UNITS, write_mixed_month
from tests.support import settle_models

SEEDS = range(40, 60)
# October 2024 has 745 hours, and its 27th has 25.
SPANS = {"by day": [(26, 1, 24 * 60), (27, 1, 25 * 60)], "by month": [(1, 1, 745 * 60)] * 2}


def by_unit(read):
    """The meters, with each unit's points and its energy out added up."""
    units, sums = dict(read.tables["metering_points"].select("point", "unit").rows()), Counter()
    for row in read.tables["meters"].to_dicts():
        key = (row.get("unit") or units[row["point"]], row["date"], row["period"], row["minutes"])
        sums[key] += row["energy_mwh"] + (row.get("surplus_mwh") or 0)
    return [(*key, energy) for key, energy in sums.items()]


@pytest.mark.parametrize("seed", SEEDS)
def test_every_mix_gives_the_same_tables(sheets, seed):
    forms = write_mixed_month(random.Random(seed), sheets)

    read = sheets.read()

    assert not read.report.faults, read.refusal
    assert set(UNITS) <= set(read.tables["units"].select("unit", "kind", "participant").rows())
    for name, rows in MONTH.items():
        for form in forms & SPANS.keys() if name == "statement" else ():
            rows = [
                row | {"date": row["date"].replace(day=day), "period": period, "minutes": minutes}
                for row, (day, period, minutes) in zip(rows, SPANS[form], strict=True)
            ]
        stored = by_unit(read) if name == "meters" else read.tables[name].select(list(rows[0])).rows()
        assert sorted(stored) == sorted(tuple(row.values()) for row in rows), (name, forms)


def test_the_seeds_use_every_layout(sheets):
    forms = set().union(*(write_mixed_month(random.Random(seed), sheets) for seed in SEEDS))

    assert forms >= {"key header", "in and out", "points", "points alone", "column per unit", *SPANS}
    assert forms >= {"numbered download", "download of ends", "technologies", "Cliente", "shares"}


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
