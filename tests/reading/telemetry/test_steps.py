"""Series with a regular step, and means that are stamped at their end."""

from datetime import datetime, timedelta

import pytest

from tests.reading.support import workbook
from tests.reading.telemetry.support import integrated, parsed_source, plain_source
from tests.reading.telemetry.test_examples import START, energies, samples

ENDS = '[reading.files."telemetry.csv"]\nperiod_times = "end"\n'


def by_minute(powers):
    return {60 * minute: power for minute, power in powers.items()}


@pytest.mark.parametrize(
    ("powers", "expected"),
    [
        # (60 × 10 + 120 × 5) / 60, and (120 × 5 + 30 × 10) / 60.
        ({0: 60, 10: 120, 20: 30}, ["20.000", "15.000"]),
        ({0: 60, 15: 120, 30: 40}, ["15.000", "30.000", "10.000"]),
        # The sample of 30 is absent, and the one before it holds for its own step only.
        ({0: 60, 10: 60, 20: 60, 40: 60, 50: 60}, ["15.000", "15.000", None, "15.000"]),
        ({0: 60, 20: 60, 40: 60}, [None] * 3),
        ({0: 60, 7: 60, 18: 60, 27: 60}, [None] * 3),
        # Two outages of a signal that comes every minute.
        ({0: 60, 1: 60, 11: 60, 21: 60, 22: 60}, [None] * 2),
        # A logger goes from one minute to ten.
        (dict.fromkeys([*range(15), *range(15, 90, 10)], 60), ["15.000"] * 6 + [None]),
    ],
)
def test_a_regular_step_of_up_to_a_quarter_hour_holds(tmp_path, powers, expected):
    assert energies(tmp_path, by_minute(powers)) == expected


def test_a_step_is_found_across_files_and_despite_a_clock_that_wavers(tmp_path):
    seconds = [0, 601, 1199, 1802, 2400, 3000]
    sources = [parsed_source(f"{second}.csv", samples({second: 60})) for second in seconds]
    dense = plain_source(tmp_path / "b.parquet", samples(dict.fromkeys(range(0, 900, 60), 8), "V"))
    quarters, _ = integrated(tmp_path, [*sources, dense])
    assert quarters["energy_mwh"].to_list() == [15, 15, 15, 15, 2, None]


def stored(inputs):
    rows = inputs.rows("telemetry_quarters", "start_utc", "energy_mwh", "source_row", "last_source_row")
    return [row[5:16] + row[26:] for row in rows]


def lines(powers, start=START + timedelta(hours=2)):
    return "".join(f"A,{start + timedelta(minutes=minute)},{mw}\n" for minute, mw in powers.items())


@pytest.mark.parametrize(
    ("header", "settings"),
    [
        ("unit,time,MW", ENDS),
        ("unit,time,MW", ENDS + "[telemetry]\nhold_seconds = 900"),
        ("UP,Fecha y hora fin,MW", ""),
    ],
)
def test_a_mean_covers_the_step_before_its_stamp(inputs, header, settings):
    inputs.write("telemetry.csv", f"{header}\n" + lines({0: 0, 10: 60, 20: 120, 30: 30}))

    assert stored(inputs.write("cuadre.toml", settings).load()) == [
        "04-10 07:45  2 2",
        "04-10 08:00 20.000 3 4",
        "04-10 08:15 15.000 4 5",
    ]


def test_a_short_mean_does_not_cover_an_absent_one(inputs):
    # Fourteen minutes are covered: (13 × 100 + 240) / 14 × 0.25.
    powers = {minute: 240 if minute == 6 else 100 for minute in range(1, 16) if minute != 5}
    inputs.write("telemetry.csv", "unit,time,MW\n" + lines(powers)).write("cuadre.toml", ENDS)

    assert stored(inputs.load()) == ["04-10 08:00 27.500 2 15"]


def test_the_months_last_mean_is_stamped_in_the_next(inputs):
    rows = [["30/04/2024", clock, 60] for clock in ("23:40", "23:50", "24:00")]
    inputs.write("telemedidas.xlsx", workbook({"a": [["Fecha", "Hora fin", "GEN1"], *rows]}))

    assert stored(inputs.load()) == ["04-30 21:30 15.000 2 3", "04-30 21:45 15.000 3 4"]


def test_a_unit_may_have_samples_one_day_and_means_the_next(inputs):
    inputs.write("telemetry_raw.csv", "unit,time,MW\n" + lines(dict.fromkeys(range(15), 8)))
    inputs.write("telemetry.csv", "unit,time,MW\n" + lines({30: 40, 45: 80, 60: 4})).write(
        "cuadre.toml", ENDS
    )

    assert [row.split()[2] for row in stored(inputs.load())] == ["2.000", "10.000", "20.000", "1.000"]


def test_a_day_that_runs_from_ten_past_to_midnight_is_refused_until_its_stamps_are_explained(inputs):
    day = lines(dict.fromkeys(range(10, 1441, 10), 60), datetime(2024, 4, 10))
    refusal = inputs.write("telemetry.csv", "unit,time,MW\n" + day).refusal()

    assert "its times run from 00:10 to midnight" in refusal
    assert inputs.paste(refusal).load().rows("telemetry_quarters", "energy_mwh") == ["15.000"] * 96
