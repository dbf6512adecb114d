"""Planted faults of telemetry, deviations and penalties. The price is 50 EUR/MWh throughout."""

from decimal import Decimal

from tests.pricing.checks.scenario import PMD, october

# The clocks go back on this day, so it has 100 quarter-hours.
DAY = october(27)
QUARTERS = range(100)
PENALTY_DAY = october(20)
PHFC_DAY = october(21)
UNPRICED_DAY = october(22)
UNPROGRAMMED_DAY = october(23)

WAVE = [Decimal(20 + (index * 37) % 41) for index in QUARTERS]
STEPS = [Decimal(20 + 10 * (index // 4 % 5)) for index in QUARTERS]
FLAT = [Decimal(100)] * 100
IDLE = [Decimal(0)] * 100
SPELL = range(40, 56)


def changed(values, change, spell=SPELL):
    return [change(value) if index in spell else value for index, value in enumerate(values)]


def late(values, quarters):
    return [values[min(max(index - quarters, 0), 99)] for index in QUARTERS]


def case(expected=None, true=WAVE, telemetry=None, still=(), meter=15, schedule=None):
    """`true` is what the unit did; `expected` counts the quarter-hours of each diagnosis other than ok."""
    return expected or {}, true, telemetry or true, still, meter, schedule or true


CASES = {
    "clean": case(),
    "clean_noisy": case(telemetry=changed(WAVE, lambda mwh: mwh * Decimal("1.02"), QUARTERS)),
    "clean_idle": case(true=IDLE, still=QUARTERS),
    "clean_base_load": case(true=FLAT, still=QUARTERS),
    "clean_steps": case(true=STEPS, still=QUARTERS),
    "clean_pump": case(true=[-mwh for mwh in WAVE]),
    "clean_hourly_meter": case(meter=60),
    "clean_unmetered": case(meter=None),
    "real": case({"deviation": 16}, true=changed(FLAT, lambda _: 50), schedule=FLAT, still=QUARTERS),
    "real_trip_unmetered": case({"deviation": 16}, changed(WAVE, lambda _: 0), None, SPELL, None, WAVE),
    "real_half_unmetered": case({"deviation": 100}, [mwh / 2 for mwh in WAVE], meter=None, schedule=WAVE),
    "real_deaf_unmetered": case({"deviation": 16}, FLAT, None, QUARTERS, None, changed(FLAT, lambda _: 120)),
    "gap": case({"telemetry_gap": 16}, telemetry=changed(WAVE, lambda _: None)),
    "frozen": case({"frozen": 16}, telemetry=changed(WAVE, lambda _: 70), still=SPELL),
    "frozen_at_zero": case({"frozen": 16}, telemetry=changed(WAVE, lambda _: 0), still=SPELL),
    "frozen_over_a_step": case({"frozen": 4}, STEPS, changed(STEPS, lambda _: 20, range(4, 8)), QUARTERS),
    "frozen_hourly_meter": case({"frozen": 16}, WAVE, changed(WAVE, lambda _: 70), SPELL, meter=60),
    "frozen_unmetered": case({"frozen": 16}, WAVE, changed(WAVE, lambda _: 70), SPELL, meter=None),
    "inverted": case({"inverted_sign": 16}, telemetry=changed(WAVE, lambda mwh: -mwh)),
    "inverted_base_load": case({"inverted_sign": 100}, FLAT, [-mwh for mwh in FLAT], QUARTERS),
    "inverted_unmetered": case({"inverted_sign": 16}, WAVE, changed(WAVE, lambda mwh: -mwh), meter=None),
    "kilowatts": case({"scale_error": 100}, telemetry=[1000 * mwh for mwh in WAVE]),
    "kilowatts_unmetered": case({"scale_error": 100}, WAVE, [1000 * mwh for mwh in WAVE], meter=None),
    "halved": case({"scale_error": 16}, telemetry=changed(WAVE, lambda mwh: mwh / 2)),
    "tenfold_steps": case({"scale_error": 100}, STEPS, [10 * mwh for mwh in STEPS], QUARTERS),
    # The first value is repeated, so the first quarter-hour agrees.
    "hour_late": case({"clock_shift": 99}, telemetry=late(WAVE, 4)),
    "quarter_early_steps": case({"clock_shift": 24}, STEPS, late(STEPS, -1), QUARTERS),
    "half_hour_late_hourly_meter": case({"clock_shift": 96}, STEPS, late(STEPS, 2), QUARTERS, meter=60),
    "offset": case({"meter_mismatch": 16}, telemetry=changed(WAVE, lambda mwh: mwh + Decimal("6.5"))),
    "a_tenth_high": case({"meter_mismatch": 16}, telemetry=changed(WAVE, lambda mwh: mwh * Decimal("1.1"))),
    "one_spike": case({"meter_mismatch": 1}, telemetry=changed(WAVE, lambda mwh: -mwh, [7])),
}


def hours_of(quarters):
    return [sum(quarters[index : index + 4]) for index in range(0, len(quarters), 4)]


def add_to(inputs):
    for day in range(1, 32):
        if october(day) != UNPRICED_DAY:
            prices = [PMD] * (25 if october(day) == DAY else 24)
            inputs.series("prices", october(day), prices, column="price_eur_mwh", market="day_ahead")
    for unit, (_, true, telemetry, still, meter, schedule) in CASES.items():
        inputs.unit(unit)
        inputs.programmes(unit, DAY, 15, P48=schedule)
        inputs.integrated(unit, DAY, telemetry, still)
        if meter:
            inputs.series("meters", DAY, true if meter == 15 else hours_of(true), meter, unit=unit)
    _add_plain_units(inputs)
    _add_penalties(inputs)


def _add_plain_units(inputs):
    inputs.programmes("=1+1", DAY, 15, P48=[100, 100, 100, 100, None, 1])
    inputs.series("meters", DAY, [102, "102.001", "89.999", None, 3, "1.1"], 15, unit="=1+1")
    inputs.programmes("a'b", DAY, 15, P48=[10, 20, 30, 40] * 2)
    inputs.series("meters", DAY, [100, 80], unit="a'b")
    inputs.programmes("unpriced", UNPRICED_DAY, 15, P48=[10])
    inputs.series("meters", UNPRICED_DAY, [4], 15, unit="unpriced")
    inputs.series("meters", UNPROGRAMMED_DAY, [4], 15, unit="unprogrammed")

    inputs.unit("before_p48")
    inputs.programmes("before_p48", PHFC_DAY, PHFC=["100.002"])
    inputs.tertiary("before_p48", PHFC_DAY, 2, 40)
    inputs.series("meters", PHFC_DAY, ["25.001", "35.001", "25.001", "24.999"], 15, unit="before_p48")


def _add_penalties(inputs):
    day = PENALTY_DAY
    # 3 MWh short of 40 redispatched at 80: -3 × (80 - 50) = -90.00 for the hour.
    inputs.unit("short_hour")
    inputs.programmes("short_hour", day, PHFC=[100], P48=[140])
    inputs.redispatch("short_hour", day, "UPOTROR", [40])
    inputs.series("meters", day, [137], unit="short_hour")

    # The zone is 5 MWh short of 10 activated at 100: -5 × 0.2 × 100 = -100.00. Its units miss by -2, -4, +1.
    for unit, p48, measure in (("zone_a", 30, 28), ("zone_b", 20, 16), ("zone_c", 20, 21)):
        inputs.unit(unit, zone="Z")
        inputs.programmes(unit, day, 15, 9, PHFC=[20], P48=[p48])
        inputs.series("meters", day, [measure], 15, 9, unit=unit)
    inputs.tertiary("zone_a", day, 9, 40)
    inputs.series("other_energy", day, [0], 15, 9, unit="Z", kind="secondary")

    # A BRP's only activated unit is 1 MWh short: -20.00.
    inputs.unit("alone", participant="Q")
    inputs.programmes("alone", day, 15, 13, P48=[10])
    inputs.series("meters", day, [9], 15, 13, unit="alone")
    inputs.tertiary("alone", day, 13, 40)

    # 1 MW of reserve not provided at 1.2 × 8.34 = 10.01, by a unit with no schedule and no meter.
    inputs.unit("no_reserve")
    assignment = {"assigned_mw": 10, "provided_mw": 9, "price_eur_mw": "8.34"}
    inputs.add("reserve_assignments", unit="no_reserve", date=day, period=5, **assignment)
