"""Days, periods and resolutions. In 2024, 31 March has 23 hours and 27 October has 25."""

from datetime import UTC, date, datetime, time, timedelta

import pytest

from tests.reading.support import METERS, parquet, workbook

STARTS = "unit,start,minutes,energy_mwh\n"


def long_table(header, periods, days=("2024-04-01",)):
    return f"unit,date,{header},energy_mwh\n" + "".join(f"A,{day},{n},1\n" for day in days for n in periods)


def wide_table(labels, day, values):
    return f"unit,date,{','.join(map(str, labels))}\nA,{day},{','.join(map(str, values))}\n"


def by_period(inputs):
    """The energies, each a whole number, in the order of their periods."""
    return {
        int(line.split()[0]): int(float(line.split()[1]))
        for line in inputs.rows("meters", "period", "energy_mwh")
    }


def test_dates(inputs):
    forms = [
        "2024-04-13",
        "13/4/24",
        "13.04.2024",
        "20240413",
        "45395",
        "13-abril-2024",
        "13 de Abril de 2024",
    ]
    forms += ['"Apr 13, 2024"', "2024-04-13 00:00:00", "2024-04-12T22:00:00Z"]
    inputs.write(
        "meters.csv", METERS + "".join(f"A,{day},{n},60,1\n" for n, day in enumerate(forms, start=1))
    )

    assert inputs.load().rows("meters", "date") == ["2024-04-13"] * len(forms)


@pytest.mark.parametrize("days", [["4/13/2024"], ["4/1/2024", "4/2/2024", "4/3/2024"]])
def test_month_first_dates_need_the_setting(inputs, days):
    assert "reading.date_order" in inputs.write("meters.csv", long_table("hora", [1], days)).refusal()

    inputs.write("cuadre.toml", 'reading.date_order = "month_first"').load()

    assert inputs.rows("meters", "date") == [f"2024-04-{int(day.split('/')[1]):02d}" for day in days]


def test_rows_that_miss_the_month_are_not_dropped_in_silence(inputs):
    refusal = inputs.write("meters.csv", long_table("hora", [1], ["4/2/2024"])).refusal()

    assert "month first they lie in 2024-04" in refusal
    assert inputs.paste(refusal).load().rows("meters", "date") == ["2024-04-02"]


@pytest.mark.parametrize(
    ("times", "periods"),
    [
        (["01:00", "2A:00", "2B:00", "03:00"], [2, 3, 4, 5]),
        (["02:00+01:00", "02:00+02:00"], [4, 3]),
        (["01:00", "02:00", "02:00", "03:00"], [2, 3, 4, 5]),
        (["03:00", "02:00", "02:00", "01:00"], [5, 4, 3, 2]),
    ],
)
def test_the_repeated_hour(inputs, times, periods):
    rows = "".join(
        f"A,27/10/2024 {clock},60,{period}\n" for clock, period in zip(times, periods, strict=True)
    )

    assert by_period(inputs.write("meters.csv", STARTS + rows).load("2024-10")) == {n: n for n in periods}


def test_quarters_sorted_by_the_clock_interleave_the_two_hours(inputs):
    times = [("02:00", 9), ("02:00", 13), ("02:15", 10), ("02:15", 14)]
    rows = "".join(f"A,2024-10-27 {clock},15,{period}\n" for clock, period in times)

    assert by_period(inputs.write("meters.csv", STARTS + rows).load("2024-10")) == {
        9: 9,
        10: 10,
        13: 13,
        14: 14,
    }


def test_a_lone_time_of_the_repeated_hour_needs_the_setting(inputs):
    inputs.write("meters.csv", STARTS + "A,2024-10-27 02:30,15,1\n")
    inputs.write(
        "unavailability.csv", "unit,desde,hasta,available_mw\nA,2024-10-27 02:30,2024-10-27 04:00,0\n"
    )
    refusal = inputs.refusal("2024-10")
    assert refusal.count("value '2024-10-27 02:30': this time comes twice") == 2

    inputs.write("cuadre.toml", 'reading.repeated_hour = "second"').load("2024-10")

    assert by_period(inputs) == {15: 1}
    assert inputs.rows("unavailability", "from_time") == ["2024-10-27 01:30:00.000000"]


def test_an_hour_between_two_equal_clock_times_is_not_empty(inputs):
    span = "unit,from_time,to_time,available_mw\nA,2024-10-27T02:00+02:00,2024-10-27T02:00+01:00,0\n"

    assert inputs.write("unavailability.csv", span).load("2024-10").rows(
        "unavailability", "from_time", "to_time"
    ) == ["2024-10-27 00:00:00.000000 2024-10-27 01:00:00.000000"]


def test_irregular_local_samples_cross_the_repeated_hour(inputs):
    first = datetime(2024, 10, 27, 1, 50)
    walls = [first + timedelta(seconds=s if s < 4200 else s - 3600) for s in range(0, 8400, 29)]
    rows = "".join(
        f"A;{wall:%d/%m/%Y;%H:%M:%S};{4 if n * 29 < 4200 else 8},0\n" for n, wall in enumerate(walls)
    )

    inputs.write("telemedidas.csv", "unidad;fecha;hora;potencia\n" + rows).load("2024-10")

    quarters = inputs.rows("telemetry_quarters", "start_utc", "energy_mwh")
    assert {"2024-10-27 00:30:00.000000 1.000", "2024-10-27 01:30:00.000000 2.000"} < set(quarters)


@pytest.mark.parametrize(
    "content",
    [
        "unit,start_utc,minutes,energy_mwh\nA,2024-04-01 00:15,15,1\n",
        "unidad,fecha,minutos,energía\nA,01/04/2024 2:15,15,1\n",
        "unidad,fecha,hora,energía\nA,2024-04-01,02:15,1\nTotal,,,1\n",
        "unidad,fecha,hora,cuarto,energía\nA,2024-04-01,3,2,1\n",
        "unit,date,period,minutes,energy_mwh\nA,2024-04-01,H3Q2,PT15M,1\n",
        parquet({"unit": ["A"], "start": datetime(2024, 4, 1, 0, 15, tzinfo=UTC), "energy_mwh": 1}),
        parquet({"unit": ["A"], "start": datetime(2024, 4, 1, 2, 15), "energy_mwh": 1}),
        workbook({"a": [["up", "fecha", "hora", "MWh"], ["A", date(2024, 4, 1), time(2, 15), 1]]}),
        workbook({"a": [["up", "inicio", "MWh"], ["A", datetime(2024, 4, 1, 2, 14, 59, 998_000), 1]]}),
    ],
    ids=range(9),
)
def test_ways_of_naming_a_quarter_hour(inputs, content):
    assert inputs.write("meters", content).load().meters() == ["A 2024-04-01 10 15 1.000"]


@pytest.mark.parametrize(
    ("content", "minutes"),
    [
        (long_table("hora", [1, 2]), 60),
        (long_table("hora", [1, 26]), 15),
        (long_table("periodo", range(1, 25), ["2024-04-01", "2024-04-02"]), 60),
        (long_table("time", ["10:00", "11:00"]), 60),
        (wide_table(range(1, 25), "2024-04-01", [1] * 24), 60),
        (wide_table(range(1, 97), "2024-04-01", [1] * 96), 15),
        (wide_table(["H1Q1", "H1Q2"], "2024-04-01", [1, 1]), 15),
    ],
    ids=range(7),
)
def test_a_resolution_that_can_be_told(inputs, content, minutes):
    assert set(inputs.write("meters.csv", content).load().rows("meters", "minutes")) == {str(minutes)}


@pytest.mark.parametrize(
    "content",
    [
        long_table("periodo", range(1, 25)),
        long_table("periodo", [1, 96]) + "B,2024-04-01,24,1\n",
        long_table("time", ["10:00"]),
        wide_table([1, 2], "2024-04-01", [1, 1]),
    ],
    ids=["24 periods may be quarters", "one unit may be hourly", "one time", "two columns"],
)
def test_a_resolution_that_cannot_be_told_needs_the_setting(inputs, content):
    assert "set reading.minutes = 60 or 15" in inputs.write("meters.csv", content).refusal()

    inputs.write("cuadre.toml", '[reading.files."meters*"]\nminutes = 15').load()

    assert set(inputs.rows("meters", "minutes")) == {"15"}


@pytest.mark.parametrize(
    "labels",
    [
        [f"H{n}" for n in range(1, 26)],
        ["00-01", "01-02", "02-03a", "02-03b", *(f"{n:02d}-{n + 1:02d}" for n in range(3, 24))],
        [f"{n}:00" for n in (0, 1, 2, 2, *range(3, 24))],
    ],
)
def test_a_wide_table_keeps_hour_25(inputs, labels):
    inputs.write("meters.csv", wide_table(labels, "2024-10-27", range(1, 26))).load("2024-10")

    assert by_period(inputs) == {n: n for n in range(1, 26)}


def test_in_a_wide_table_empty_is_missing_zero_is_zero_and_hour_25_may_be_padding(inputs):
    inputs.write("meters.csv", wide_table(["H1", "H2", "H3", "H25"], "2024-04-01", [0, "", 3, 0])).load()

    assert by_period(inputs) == {1: 0, 3: 3}


@pytest.mark.parametrize(
    ("month", "content", "cause"),
    [
        (
            "2024-03",
            wide_table(range(1, 25), "2024-03-31", [0] * 24),
            "expected 1 to 23: 2024-03-31 has 23 hours",
        ),
        ("2024-10", wide_table(range(1, 25), "2024-10-27", [1] * 24), "this day has 25 hours"),
        ("2024-04", wide_table(range(24), "2024-04-01", [1] * 24), "must count periods from 1"),
        ("2024-04", wide_table(["H1", "H2A", "H2B"], "2024-04-01", [1, 1, 1]), "'H2A' is not a period"),
        ("2024-04", wide_table(["H1", "H2"], "2024-04-01", [1, "x"]), "row 2, column H2, value 'x'"),
        ("2024-04", METERS + "A,2024-04-01,97,15,1\n", "expected 1 to 96"),
        ("2024-04", METERS + "A,2024-04-01,0,60,1\n", "expected at least 1"),
        ("2024-04", METERS + "A,2024-04-01,1,30,1\n", "column minutes, value '30': expected 60 or 15"),
        ("2024-04", METERS + "A,2024-04-31,1,60,1\n", "there is no such day"),
        ("2024-03", STARTS + "A,2024-03-31 02:00,60,1\n", "this time does not exist in Madrid"),
        ("2024-04", STARTS + "A,2024-04-01 2B:00,60,1\n", "this hour does not come twice"),
        ("2024-04", STARTS + "A,2024-04-01 02:15,60,1\n", "is not the start of a period"),
        ("2024-04", "unit,date,minutes,energy_mwh\nA,2024-04-01 00:00,60,1\n", "has no column period"),
    ],
    ids=range(13),
)
def test_a_period_that_is_not_in_its_day_is_refused(inputs, month, content, cause):
    assert cause in inputs.write("meters.csv", content).refusal(month)


def test_hourly_columns_are_not_taken_for_a_quarter_hourly_table(inputs):
    inputs.write("tertiary_prices.csv", "kind,direction,date,H1,H2\nscheduled,up,2024-04-01,1,2\n")

    assert "periods of 60 minutes, but those of tertiary_prices have 15" in inputs.refusal()


def test_a_run_keeps_its_month_and_each_table_s_lookback(inputs):
    days = ["2024-02-29", "2024-03-01", "2024-03-31", "2024-04-30", "2024-05-01"]
    prices = "".join(f"day_ahead,{day},23,60,1\n" for day in days)
    inputs.write("prices.csv", "market,date,period,minutes,price_eur_mwh\n" + prices)
    inputs.write("meters.csv", long_table("hora", [1], days)).load()

    assert inputs.rows("meters", "date") == ["2024-03-31", "2024-04-30"]
    assert [start[:16] for start in inputs.rows("prices", "start_utc")] == [
        "2024-03-01 21:00",
        "2024-03-31 21:00",
        "2024-04-30 20:00",
    ]
