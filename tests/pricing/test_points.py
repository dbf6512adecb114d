"""From SIMEL's files to the ledger and to `explain`. Long is paid 40 EUR/MWh, and short pays 100."""

from datetime import date
from decimal import Decimal

import cuadre
from cuadre.workbench.explain import explain_lines
from tests.reading.simel_forms import cups, simel_row
from tests.reading.support import Inputs

DAY = date(2025, 10, 14)
P, Q, HOME, SHOP = map(cups, range(4))


def test_points_reach_the_ledger_and_explain(tmp_path, no_helpers):
    def rows(template, *periods):
        return "".join(f"\n{template.format(f'{DAY},{period},15')}" for period in periods)

    def p2d(*readings):
        return "\n".join(simel_row("P2D", point, DAY, n, *wh, **marks) for point, n, wh, marks in readings)

    inputs = Inputs(tmp_path)
    inputs.write("units.csv", "unit,kind,participant\nGEN,generation,G\nRET,demand,R\n")
    inputs.write("points.csv", f"point,unit,tariff\n{P},GEN,\n{Q},GEN,\n{HOME},RET,2.0TD\n{SHOP},RET,3.0TD\n")
    prices = rows("imbalance,up,{},40", 1, 2, 3) + rows("imbalance,down,{},100", 1, 2, 3)
    inputs.write("balancing_prices.csv", f"product,direction,date,period,minutes,price{prices}")
    programme = rows("PHFC,GEN,{},1", 1, 2, 3) + rows("PHFC,RET,{},-1", 1)
    inputs.write("schedules.csv", f"programme,unit,date,period,minutes,energy_mwh{programme}")
    losses = rows("2.0TD,{},20", 1) + rows("3.0TD,{},10", 1)
    inputs.write("loss_coefficients.csv", f"tariff,date,period,minutes,percent{losses}")
    generation = p2d(
        *((P, 1, (0, 1_000_400), {}), (Q, 1, (100, 1_000_400), {})),
        *((P, 2, (0, 2_000_000), {}), (Q, 2, (0, 1_000_000), {"method": 9})),
        *((P, 3, (0, 2_000_000), {}), (Q, 3, (0, 0), {"quality": 128})),
    )
    inputs.write("P2D_9999_0001_20251015.0", generation)
    inputs.write(
        "P2D_9999_0002_20251015.0", p2d((HOME, 1, (1_000_300, 200_700), {}), (SHOP, 1, (1_000_900, 0), {}))
    )

    run = cuadre.settle("2025-10", inputs.folder, warehouse=tmp_path / "warehouse", provisional=True)

    with run.connect() as connection:
        query = """
            select unit, period, quantity, amount_eur, assumptions::varchar like '%provisional or%', line_id
            from ledger where component = 'imbalance' order by all
        """
        lines = connection.execute(query).fetchall()
        checks = {check for (check,) in connection.execute("select check_id from findings").fetchall()}
    assert [line[:5] for line in lines] == [
        # 1.0004 + 1.0003 is 2.001. Each point rounded alone would give 2.000.
        ("G", 1, Decimal("1.001"), Decimal("40.04"), False),
        ("G", 2, Decimal("2.000"), Decimal("80.00"), True),
        ("G", 3, None, None, False),
        # -1.0003 * 1.2 - 1.0009 * 1.1 + 0.2007 is -2.10065. The surplus bears no losses.
        ("R", 1, Decimal("-1.101"), Decimal("-110.10"), False),
    ]
    assert {"meter_invalid", "meter_point_absent", "meter_not_firm"} <= checks
    [explanation] = explain_lines(run, [lines[0][5]])
    points = [row for row in explanation.inputs if row.role == "metering point"]
    assert [
        (row.values["point"], row.source_file, row.source_row, row.shown()["energy_mwh"]) for row in points
    ] == [
        (P, "P2D_9999_0001_20251015.0", 1, "1.000400"),
        (Q, "P2D_9999_0001_20251015.0", 2, "1.000300"),
    ]
