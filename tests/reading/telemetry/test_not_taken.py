"""Samples that were not taken, as SCADAs and historians export them. Each counts as an absent row."""

from collections import Counter
from datetime import UTC, datetime, timedelta

import polars as pl
import pytest

from cuadre.reading.grids.sample_quality import verdicts
from tests.reading.support import parquet, workbook

RATED = "unit,kind,participant,max_mw\nGEN1,generation,P,120\nGEN2,generation,P,120\nFREE,generation,P,\n"
TIMES = [datetime(2024, 4, 10, 10, minute) for minute in range(15)]
# The fifth minute's 160 MW holds over the sixth: (13 × 100 + 2 × 160) / 15 × 0.25 = 27.
HELD_OVER = "27.000"


def powers(sixth, scale=1):
    return [100 * scale] * 4 + [160 * scale, sixth] + [100 * scale] * 9


def text(header, *columns):
    rows = zip(*columns, strict=True)
    return header + "\n" + "".join(";".join(map(str, row)) + "\n" for row in rows)


def first_quarters(inputs):
    quarters = inputs.draft.scan_input("telemetry_quarters").filter(pl.col("sample_count") > 0).collect()
    return dict(quarters.select("unit", pl.col("energy_mwh").cast(pl.String)).iter_rows())


def not_taken(inputs):
    findings = inputs.draft.scan_findings("telemetry").filter(check_id="telemetry_not_taken").collect()
    return findings.select("unit", "source_row").rows()


def test_words_sentinels_and_impossible_figures_are_not_taken(inputs):
    cells = ["", "NaN", "I/O Timeout", "[-11059] No Good Data For Calculation", "#DIV/0!", "???", "Sin datos"]
    cells += ["-9999", "-9.999,00", "-999", "9999", "32767", "3,402823E+38", "-inf", "240,5", "-500"]
    units = [f"U{number}" for number in range(len(cells))]
    inputs.write("units.csv", RATED + "".join(f"{unit},generation,P,120\n" for unit in units))
    column = [power for cell in cells for power in powers(cell)]
    samples = text("UP;Instante;Potencia (MW)", [u for u in units for _ in TIMES], TIMES * len(units), column)
    inputs.write("telemedidas.csv", samples).load()

    assert first_quarters(inputs) == dict.fromkeys(units, HELD_OVER)
    assert sorted(not_taken(inputs)) == sorted((unit, 7 + 15 * n) for n, unit in enumerate(units))


@pytest.mark.parametrize(
    ("header", "unit", "column", "energy"),
    [
        ("power_mw", "FREE", powers(9999), HELD_OVER),
        ("power_mw", "FREE", powers(1001), HELD_OVER),
        ("power_mw", "FREE", powers(1000), "41.000"),
        ("Potencia (kW)", "GEN1", powers(-9999, 1000), HELD_OVER),
        # Twice the unit's power is still a measure: (13 × 100 + 160 + 240) / 15 × 0.25.
        ("power_mw", "GEN1", powers(240), "28.333"),
    ],
)
def test_a_sentinel_is_one_in_any_unit_of_measure_and_with_no_max_mw(inputs, header, unit, column, energy):
    inputs.write("units.csv", RATED).write(
        "scada.csv", text(f"unit;time;{header}", [unit] * 15, TIMES, column)
    )

    assert first_quarters(inputs.load()) == {unit: energy}


@pytest.mark.parametrize("bad", [None, float("nan"), float("inf"), -999.0, 5000.0])
@pytest.mark.parametrize("unit", ["GEN1", "FREE"])
def test_parquet_and_the_samples_around_an_order(inputs, unit, bad):
    times = [time.replace(tzinfo=UTC) for time in TIMES]
    column = pl.Series(powers(bad, 1.0))
    inputs.write("telemetry.parquet", parquet({"unit": unit, "time": times, "power_mw": column}))
    inputs.write("srap_activations.csv", f"unit,activated_at,speed\n{unit},2024-04-10 12:04,fast\n")
    inputs.write("units.csv", RATED).load()

    assert (first_quarters(inputs), not_taken(inputs)) == ({unit: HELD_OVER}, [(unit, 6)])
    assert inputs.rows("srap_samples", "source_row") == ["1", "2", "3", "4", "5", "7", "8", "9", "10"]


def test_a_units_peak_in_single_precision_is_kept_around_an_order(inputs):
    times, column = [time.replace(tzinfo=UTC) for time in TIMES], pl.Series([346.95] * 15, dtype=pl.Float32)
    inputs.write("telemetry.parquet", parquet({"unit": "A", "time": times, "power_mw": column}))
    inputs.write("srap_activations.csv", "unit,activated_at,speed\nA,2024-04-10 12:04,fast\n").load()

    assert inputs.rows("srap_samples", "power_mw") == ["346.950000"] * 10


@pytest.mark.parametrize(
    ("header", "good", "bad"),
    [
        ("Quality", 192, 0),
        ("Calidad", 0, 128),
        ("Q", "Good", "Bad"),
        ("Código", 192, 24),
        ("Questionable", False, True),
    ],
)
def test_a_sample_marked_bad_is_not_taken(inputs, header, good, bad):
    marks = [bad if minute == 5 else good for minute in range(15)]
    rows = [["UP", "Instante", "MW", header], *zip(["GEN1"] * 15, TIMES, powers(0), marks, strict=True)]
    inputs.write("units.csv", RATED).write("telemedidas.xlsx", workbook({"datos": rows})).load()

    assert (first_quarters(inputs), not_taken(inputs)) == ({"GEN1": HELD_OVER}, [("GEN1", 7)])
    assert inputs.findings() == []


@pytest.mark.parametrize(
    ("header", "marks", "good"),
    [
        ("Quality", {"192": 9, "216": 1, "0": 2, "24": 30, "64": 1}, {"192", "216"}),
        ("OPCQuality", {"192": 1, "0": 9}, {"192"}),
        ("Quality", {"0xC0": 9, "0x18": 1}, {"0xC0"}),
        ("Calidad", {"0": 9, "128": 1, "192": 1, "64": 1}, {"0"}),
        ("QDS", {"0": 1, "192": 9}, {"0"}),
        ("StatusCode", {"0": 1, "2147483648": 9}, {"0"}),
        ("Status", {"0": 9, "-246": 1}, {"0"}),
        ("Calidad", {"0": 9}, {"0"}),
        ("Válido", {"1": 1, "0": 9}, {"1"}),
        ("No válido", {"No": 9, "Sí": 1}, {"No"}),
        ("IsGood", {"TRUE": 9, "FALSE": 1}, {"TRUE"}),
        ("Status", {"GoodLocalOverride": 1, "BadNoCommunication": 1, "Uncertain": 1}, {"GoodLocalOverride"}),
        (
            "Estado",
            {"Válida": 1, "No válida": 1, "Parada": 1, "Sustituido": 1, "IV NT": 1},
            {"Válida", "Parada"},
        ),
        ("Quality", {"1.92E+02": 9, "0": 1, "#N/A": 1}, {"1.92E+02"}),
        ("Flag", {"": 9, "1": 1}, {""}),
        ("Error", {"0": 9, "1": 1}, {"0"}),
        ("Calidad", {"0": 9, "1": 1}, None),
        ("Quality", {"0": 9, "192": 1}, None),
        ("Quality", {"128": 9, "0": 1}, None),
        ("Calidad", {"B": 9, "M": 1}, None),
    ],
)
def test_which_marks_are_good(header, marks, good):
    assert verdicts(header, Counter(marks)) == {mark: good and mark in good for mark in marks}


def test_marks_that_may_mean_either_are_refused_with_their_setting(inputs):
    marks = [int(minute != 5) for minute in range(15)]
    inputs.write("telemetry.csv", text("unit;time;MW;Calidad", ["A"] * 15, TIMES, powers(0), marks))

    refusal = inputs.refusal()

    assert "column Calidad: this column holds '1', '0', and nothing tells for sure" in refusal
    assert first_quarters(inputs.paste(refusal).load()) == {"A": HELD_OVER}


def test_a_bad_mark_in_a_column_that_is_not_read_is_refused(inputs):
    remarks = ["Bad" if minute == 5 else "" for minute in range(15)]
    inputs.write("telemetry.csv", text("unit;time;MW;Extra", ["A"] * 15, TIMES, powers(0), remarks))

    assert "row 7, column Extra, value 'Bad': this may mark the sample as bad" in inputs.refusal()


@pytest.mark.parametrize("header", ["GEN1;GEN1.Quality;GEN2;GEN2.Quality", "GEN1;Calidad;GEN2;Calidad"])
def test_a_column_for_each_unit_and_for_its_quality(inputs, header):
    marks = [0 if minute == 5 else 192 for minute in range(15)]
    second = ["Bad Input"] * 13 + ["", 50]
    samples = text(f"Instante;{header}", TIMES, powers(0), marks, second, [192] * 15)
    inputs.write("units.csv", RATED).write("telemedidas.csv", samples).load()

    assert first_quarters(inputs) == {"GEN1": HELD_OVER, "GEN2": None}
    [message] = (
        inputs.draft.scan_findings("telemetry").filter(unit="GEN2", severity="warning").collect()["message"]
    )
    assert "not taken: 14, in rows 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15. Each" in message


def test_a_unit_that_is_bad_throughout_is_judged_by_the_others_codes(inputs):
    samples = text("Instante;Calidad;GEN1;Calidad;GEN2", TIMES, [0] * 15, [7] * 15, [192] * 15, [8] * 15)
    inputs.write("units.csv", RATED).write("telemedidas.csv", samples).load()

    assert (first_quarters(inputs), not_taken(inputs)) == ({"GEN2": "2.000"}, [("GEN1", 2)])


def test_one_bad_side_spoils_a_sample_that_has_a_column_each_way(inputs):
    consumed = ["Comm Fail" if minute == 5 else "" for minute in range(15)]
    header = "UP;Instante;Generación (MW);Consumo (MW)"
    inputs.write("telemedidas.csv", text(header, ["A"] * 15, TIMES, powers(0), consumed)).load()

    assert (first_quarters(inputs), not_taken(inputs)) == ({"A": HELD_OVER}, [("A", 7)])


@pytest.mark.parametrize("unit", ["GEN1", "FREE"])
def test_a_solar_day_in_kw_is_refused_although_its_night_is_possible(inputs, unit):
    times = [datetime(2024, 4, 10) + timedelta(minutes=5 * step) for step in range(288)]
    kilowatts = [-40] * 120 + [20_000 + 10 * step for step in range(72)] + [-40] * 96
    inputs.write("units.csv", RATED).write(
        "scada.csv", text("unit;time;power", [unit] * 288, times, kilowatts)
    )

    refusal = inputs.refusal()

    assert f"72 samples of {unit}, of up to 20,710 MW, are beyond" in refusal
    assert inputs.paste(refusal).load().rows("telemetry_quarters", "energy_mwh")[0] == "-0.010"
    assert not_taken(inputs) == []
