"""Each unit's part of its BRP's imbalance, worked on paper against a day-ahead price of 50."""

import csv
import io

from tests.pricing.checks.imbalance_scenarios import DAY
from tests.pricing.checks.scenario import MONTH


def parts(rows, brp, period, columns="unit, imbalance_mwh, imbalance_eur, cost_eur, effect"):
    return rows(
        f"select {columns} from unit_imbalances where brp = '{brp}' and period = {period} order by unit"
    )


def test_the_parts_of_a_short_hour_add_up_to_its_line_and_its_cost(rows):
    # The line is -7.3 × 80.05 = -584.37, and the cost 584.37 - 365 = 219.37. One by one, the parts round to
    # 232.15, -8.01 and -808.51, and the costs -87.15, 3.01 and 303.51. Both add up as they stand.
    assert parts(rows, "MIX", 1) == [
        ("shops", "2.9", "232.15", "-87.15", "offset"),
        ("solar", "-0.1", "-8.01", "3.01", "caused"),
        ("wind", "-10.1", "-808.51", "303.51", "caused"),
    ]


def test_the_unit_furthest_off_takes_the_cents_that_rounding_leaves(rows):
    # The line is 0.3 × 30.05 = 9.02, and the cost 15 - 9.02 = 5.98. Rounded one by one, the parts would be
    # 12.02 and -3.01, which is a cent too little, and the costs 7.98 and -2.00.
    assert parts(rows, "MIX", 2) == [
        ("shops", "-0.1", "-3.01", "-2", "offset"),
        ("wind", "0.4", "12.03", "7.98", "caused"),
    ]


def test_units_that_cancel_out_cost_nothing_and_what_is_unknown_is_not_zero(rows):
    assert parts(rows, "MIX", 3) == [("solar", "-5", "0", "0", "offset"), ("wind", "5", "0", "0", "offset")]
    assert parts(rows, "MIX", 4) == []
    assert parts(rows, "MIX", 5) == [("wind", "1", None, None, "caused")]


def test_a_zone_is_told_apart_by_unit_only_where_that_can_be_done(rows):
    columns = "unit, is_zone, imbalance_mwh"
    assert parts(rows, "ZONED", 1, columns) == [("PAIR", True, "2"), ("only", False, "-2")]
    assert parts(rows, "ZONED", 2, columns) == [(unit, False, "4") for unit in ("only", "pair_a", "pair_b")]


def test_a_deviation_takes_the_price_of_its_brp_or_else_of_its_own_side(rows):
    query = """select period, deviation_mwh, imbalance_price_eur_mwh, deviation_eur, valued_at
        from reconciliation
        where (unit, period) in (('shops', 1), ('solar', 9), ('wind', 13), ('wind', 17)) order by period"""
    assert rows(query) == [
        (1, "0.725", "80.05", "58.04", "imbalance"),
        (9, "-1.25", "80.05", "-100.06", "imbalance"),
        (13, "2", "30.05", "60.1", "imbalance"),
        (17, "0.25", None, "12.5", "day_ahead"),
    ]


def test_the_command_splits_the_cost_and_names_its_lines(cuadre, checked_warehouse, rows):
    def listed(*arguments):
        output = cuadre(
            "reconcile", MONTH, "--warehouse", checked_warehouse, *arguments, "--format", "csv"
        ).stdout
        return list(csv.DictReader(io.StringIO(output)))

    [(line_id,)] = rows("select line_id from ledger where unit = 'MIX' and period = 1")
    wind = listed("--imbalance")[0]
    assert wind == wind | {
        "unit": "wind",
        "caused_mwh": "11.500",
        "offset_mwh": "5.000",
        "cost_eur": "311.49",
        "unpriced": "1",
        "costliest_line": line_id,
    }
    assert [row["line_ids"] for row in listed("--unit", "wind", "--day", DAY)[:4]] == [line_id] * 4
