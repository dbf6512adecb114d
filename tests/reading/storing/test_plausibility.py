"""Tables that read well, but do not fit the units' power, the programme or the month."""

from datetime import datetime, timedelta

import pytest

from cuadre.core.draft import DraftRun
from cuadre.core.periods import Month
from cuadre.core.settings import Settings
from cuadre.errors import InputError
from cuadre.reading.loader import load_month
from cuadre.reading.storing.plausibility.wrong_month import wrong_month
from tests.reading.support import METERS

RATED = "unit,kind,participant,max_mw\nA,generation,P,400\nB,generation,P,400\nFREE,demand,P,\n"
SOLAR = [0] * 7 + [10, 40, 90, 150, 190, 200, 190, 150, 90, 40, 10] + [0] * 6
APRIL, MAY, JULY = Month(2024, 4), Month(2024, 5), Month(2024, 7)


def hours(unit, energies, day=2, prefix=""):
    return "".join(f"{prefix}{unit},2024-04-{day:02d},{n},60,{mwh}\n" for n, mwh in enumerate(energies, 1))


def with_programme(inputs, energies, units="A", days=(2,)):
    rows = "".join(hours(unit, energies, day, "P48,") for unit in units.split() for day in days)
    return inputs.write("units.csv", RATED).write("schedules.csv", f"programme,{METERS}{rows}")


def timed_meters(energies, late_hours):
    starts = (datetime(2024, 4, 2) + timedelta(hours=hour + late_hours) for hour in range(24))
    rows = (f"A,{start},{mwh}\n" for start, mwh in zip(starts, energies, strict=True))
    return "unit,start,energy\n" + "".join(list(rows)[4:22])


def test_figures_far_beyond_a_units_power_are_refused_with_their_likely_unit(inputs):
    samples = "".join(f"A,2024-04-02 10:{minute:02d},250000\n" for minute in range(0, 60, 5))
    inputs.write("units.csv", RATED).write("telemetry.csv", f"unit,time,power\n{samples}")
    inputs.write("meters.csv", METERS + hours("A", [400, 120000])).write(
        "medidas.csv", METERS + hours("B", [9e7])
    )
    inputs.write("meters_free.csv", METERS + hours("FREE", [-60000]))

    refusal = inputs.refusal()

    assert (
        "meters.csv, row 3, column energy_mwh, value '120000': this is a mean power of 120,000 MW" in refusal
    )
    assert [line.strip() for line in refusal.splitlines() if line.startswith(" ")] == [
        *('[reading.files."medidas.csv"]', 'energy_unit = "Wh"'),
        *('[reading.files."meters.csv"]', 'energy_unit = "kWh"'),
        *('[reading.files."meters_free.csv"]', 'energy_unit = "kWh"'),
        *('[reading.files."telemetry.csv"]', 'power_unit = "kW"'),
    ]


def test_a_stated_unit_an_overload_and_a_spike_are_not_refused(inputs):
    powers = [99999, 300, 300, 300] * 4
    samples = "".join(
        f"A,2024-04-02 {hour}:{m}:00,{mw}\n" for hour, mw in enumerate(powers) for m in (15, 20, 25)
    )
    inputs.write("units.csv", RATED).write("telemetry.csv", f"unit,time,power\n{samples}")
    inputs.write("cuadre.toml", '[reading.files."meters.csv"]\nenergy_unit = "MWh"\n')
    inputs.write("meters.csv", METERS + hours("A", [120000])).write(
        "meters_b.csv", METERS + hours("B", [800])
    )
    inputs.write("meters_mw.csv", METERS + "B,2024-04-03,1,15,380\n").load()

    assert inputs.findings() == [("warning", "beyond_unit_power", "meters_mw.csv")]


@pytest.mark.parametrize(("table", "prefix"), [("schedules", "PHFC,"), ("meters", "")])
def test_a_retailers_purchases_without_their_sign_are_refused(inputs, table, prefix):
    header = ("programme," if prefix else "") + METERS
    inputs.write("units.csv", RATED).write(
        f"{table}.csv", header + hours("FREE", [0] + [2] * 12, prefix=prefix)
    )

    refusal = inputs.refusal()

    assert refusal.startswith(f"{table}.csv, row 3: FREE only buys or consumes")
    assert refusal.endswith(f'[reading.files."{table}.csv"]\n    signs = "reversed"')
    for signs, largest in ("reversed", "-2.000"), ("as_written", "2.000"):
        inputs.write("cuadre.toml", f'[reading.files."{table}.csv"]\nsigns = "{signs}"\n')
        assert largest in inputs.load().rows(table, "energy_mwh")


@pytest.mark.parametrize("energies", [[2] * 11, [2] * 12 + [-1]])
def test_a_retailer_may_sell_in_some_periods(inputs, energies):
    assert with_programme(inputs, energies, "FREE").load().findings() == []


def test_a_retailers_token_power_bounds_nothing(inputs):
    inputs.write("units.csv", "unit,kind,participant,max_mw\nA,demand,P,0.1\nB,generic,P,5\n")

    assert inputs.write("meters.csv", METERS + hours("A", [-30]) + hours("B", [90])).load().findings() == []


def test_meters_a_thousand_times_the_programme_are_refused_where_no_power_is_given(inputs):
    with_programme(inputs, [-2, -3, -4], "FREE").write(
        "meters.csv", METERS + hours("FREE", [-2100, -2900, -4000])
    )

    assert inputs.refusal().startswith(
        "meters.csv, row 2: this meter and 2 others are about a thousand times"
    )


@pytest.mark.parametrize(("late_hours", "setting"), [(1, 'period_times = "end"'), (-2, 'time_zone = "UTC"')])
def test_meters_that_fit_the_programme_another_period_are_refused(inputs, late_hours, setting):
    with_programme(inputs, SOLAR).write("meters.csv", timed_meters([mwh * 0.97 for mwh in SOLAR], late_hours))

    assert inputs.refusal().endswith(f'[reading.files."meters.csv"]\n    {setting}')
    inputs.write("cuadre.toml", '[reading]\nperiod_times = "start"\n')
    assert len(inputs.load().meters()) == 18


def test_a_units_tariffs_are_set_against_its_programme_together(inputs):
    with_programme(inputs, [-mwh for mwh in SOLAR], "FREE")
    late = [0, *(-mwh / 2 for mwh in SOLAR[:-1])]
    meters = hours("FREE", late, prefix="2.0TD,") + hours("FREE", late, prefix="3.0TD,")

    assert (
        "fit the programme of 60 minutes earlier"
        in inputs.write("meters.csv", f"tariff,{METERS}{meters}").refusal()
    )


def test_daily_files_that_each_show_little_are_judged_together(inputs):
    block, days = [0] * 8 + [300] * 12 + [0] * 4, range(2, 6)
    with_programme(inputs, block, days=days)
    for day in days:
        inputs.write(f"meters_{day}.csv", METERS + hours("A", [0, *block[:-1]], day))

    # The setting cannot move a numbered period, so it must not silence the check either.
    refusal = inputs.write("cuadre.toml", '[reading]\nperiod_times = "end"\n').refusal()
    assert refusal.startswith("meters_2.csv: the meters, here and in 3 other files, fit the programme")
    assert "Check their numbers" in refusal


def test_a_late_start_is_a_sound_month_and_one_shifted_unit_a_warning(inputs):
    starts_late = [0, *SOLAR[:12], *SOLAR[13:]]
    with_programme(inputs, SOLAR, "A B FREE")
    meters = hours("A", starts_late) + hours("B", [0, *SOLAR[:-1]]) + hours("FREE", SOLAR)

    assert inputs.write("meters.csv", METERS + meters).load().findings() == [
        ("warning", "meters_may_be_shifted", "meters.csv")
    ]
    unit, message = inputs.draft.scan_findings("reading").select("unit", "message").collect().row(0)
    assert unit == "B" and "the meters of B fit" in message


@pytest.mark.parametrize(
    ("held", "sampled", "problem"),
    [
        ({"meters": {APRIL, MAY}}, (), None),
        ({"prices": {APRIL}, "system_balance": {MAY}}, (), None),
        ({"meters": {MAY}}, (APRIL,), None),
        ({"units": set()}, (), "nothing of 2024-04: no row in them has a date"),
        ({"prices": {MAY}}, (), "nothing of 2024-04. They have prices of 2024-05."),
        ({"prices": {APRIL}}, (MAY,), "only prices of 2024-04. They have telemetry of 2024-05."),
        (
            {"meters": {MAY, MAY.shifted(1), JULY, JULY.shifted(2)}},
            (),
            "meters of 2024-05 to 2024-07, 2024-09.",
        ),
    ],
)
def test_what_counts_as_the_wrong_month(held, sampled, problem):
    found = wrong_month(APRIL, held, lambda: set(sampled))

    assert found is None if problem is None else problem in found


def test_prices_settle_alone_but_not_beside_the_month_before(inputs):
    def load(name):
        load_month(DraftRun(inputs.root / name, APRIL, Settings()), [inputs.folder], to_settle=True)

    inputs.write("prices.csv", "market,date,period,minutes,price\nday_ahead,2024-04-01,1,60,5\n")
    (inputs.folder / "units.csv").unlink()
    load("alone")
    inputs.write("units.csv", RATED)
    inputs.write("meters.csv", METERS + "A,2024-03-31,1,60,5\n")
    inputs.write("telemetry.csv", "unit,time,power_mw\nA,2024-03-31 23:59,5\n")

    with pytest.raises(
        InputError, match=r"only prices of 2024-04\. They have meters of 2024-03; telemetry of 2024-03"
    ):
        load("beside")


@pytest.mark.parametrize(
    ("absent", "metered_at_noon", "periods"),
    [([13], 200, [13]), ([13], 0, []), ([1, 2, 3, 7, 19], 200, []), ([12, 13], 200, [])],
    ids=["a forgotten cell", "a real stop", "zeros left out", "a longer hole"],
)
def test_a_short_hole_in_a_programme_is_found_if_the_meter_ran_on(inputs, absent, metered_at_noon, periods):
    rows = hours("A", SOLAR, prefix="PHFC,").splitlines(keepends=True)
    given = "".join(row for period, row in enumerate(rows, 1) if period not in absent)
    inputs.write("units.csv", RATED).write("schedules.csv", f"programme,{METERS}{given}")
    inputs.write("meters.csv", METERS + hours("A", [*SOLAR[:12], metered_at_noon, *SOLAR[13:]]))

    found = inputs.load().draft.scan_findings("reading").filter(check_id="programme_hole").collect()

    assert found.select("unit", "period").rows() == [("A", period) for period in periods]
