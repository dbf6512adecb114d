"""Hourly imbalances, at 30.05 when long and 80.05 when short. `test_imbalance_costs` has the answers."""

from tests.pricing.checks.scenario import october

DAY = october(29)


def add_to(inputs):
    for direction, price in (("up", "30.05"), ("down", "80.05")):
        inputs.series(
            "balancing_prices", DAY, [price] * 4, column="price", product="imbalance", direction=direction
        )

    # The mix is 7.3 short in hour 1, 0.3 long in hour 2 and even in hour 3.
    # Hour 4 lacks a meter, and hour 5 a price.
    off_by = {
        "wind": [-10.1, 0.4, 5, 8, 1],
        "solar": [-0.1, 0, -5, None, 0],
        "shops": [2.9, -0.1, 0, 0, 0],
    }
    for unit, deviations in off_by.items():
        inputs.unit(unit, participant="MIX")
        inputs.programmes(unit, DAY, PHFC=[20] * 5)
        meters = [None if mwh is None else f"{20 + mwh:.3f}" for mwh in deviations]
        inputs.series("meters", DAY, meters, unit=unit)

    # Each zone regulates 6 MWh in hour 1 and none in hour 2. Each unit measures 4 over its PHFC in both.
    for unit, zone in (("pair_a", "PAIR"), ("pair_b", "PAIR"), ("only", "SOLO")):
        inputs.unit(unit, participant="ZONED", zone=zone)
        inputs.programmes(unit, DAY, PHFC=[20, 20])
        inputs.series("meters", DAY, [24, 24], unit=unit)
    for zone in ("PAIR", "SOLO"):
        inputs.series("other_energy", DAY, [6], unit=zone, kind="secondary")
