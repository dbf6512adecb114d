"""Numbers, words and rows as people save them."""

from datetime import date
from decimal import Decimal

import polars as pl
import pytest

from tests.reading.support import METERS, parquet, workbook

HEADER = METERS.strip().split(",")


def energies(separator, *values):
    rows = [HEADER, *(["A", "2024-04-01", str(n), "60", value] for n, value in enumerate(values, start=1))]
    return "".join(separator.join(row) + "\n" for row in rows)


def stored(inputs):
    return [line.split()[1] for line in inputs.load().rows("meters", "period", "energy_mwh")]


def typed_energies(values):
    periods = range(1, len(values) + 1)
    return parquet(
        {"unit": "A", "date": date(2024, 4, 1), "period": periods, "minutes": 60, "energy_mwh": values}
    )


@pytest.mark.parametrize(
    ("separator", "values", "expected"),
    [
        (",", ["1.234", "-.5", "+2", "1.2E+1", "3.25000"], ["1.234", "-0.500", "2.000", "12.000", "3.250"]),
        (",", ['"1,234.5"', "0.30000000000000004"], ["1234.500", "0.300"]),
        (",", ['"1,5"', '"1.234"'], ["1.500", "1234.000"]),
        (";", ["1.234", "2,5", "-4.567,891"], ["1234.000", "2.500", "-4567.891"]),
        (";", ["1,234"], ["1.234"]),
        (";", ["1.234", "0.125"], ["1.234", "0.125"]),
        (
            "\t",
            ["1\xa0234,567", "−2", "(3)", "4-", "5 MWh"],
            ["1234.567", "-2.000", "-3.000", "-4.000", "5.000"],
        ),
    ],
)
def test_numbers(inputs, separator, values, expected):
    assert stored(inputs.write("meters.csv", energies(separator, *values))) == expected


@pytest.mark.parametrize(
    ("separator", "values", "cause"),
    [
        (";", ["1.234"], "row 2, column energy_mwh, value '1.234': nothing in the file tells"),
        ("\t", ["1,234"], "set reading.decimal_mark"),
        (";", ["1,5", "2,5", "2.25"], "value '2.25': expected a number with a decimal comma"),
        (",", ["1,5"], "row 2: has 6 fields, but the header has 5"),
        (",", ["1.2345678"], "expected at most 6 decimals; to round them, set reading.surplus_decimals"),
        (",", ["1.0000000000001"], "expected at most 6 decimals"),
        (",", ["1e-8"], "expected at most 6 decimals"),
        (",", ["1e15"], "at most 12 whole digits"),
        (",", ["5 kWh"], "expected a number in the unit of energy_mwh"),
        (",", ["inf"], "expected a number"),
        (",", ["NaN"], "has no value"),
        (",", ['"5', "6"], "row 2: a quote opens here"),
    ],
)
def test_numbers_in_doubt_are_refused(inputs, separator, values, cause):
    assert cause in inputs.write("meters.csv", energies(separator, *values)).refusal()


@pytest.mark.parametrize(("mark", "expected"), [(".", "1.234"), (",", "1234.000")])
def test_the_setting_resolves_the_mark(inputs, mark, expected):
    inputs.write("meters.csv", energies(";", "1.234")).write(
        "cuadre.toml", f'reading.decimal_mark = "{mark}"'
    )

    assert stored(inputs) == [expected]


@pytest.mark.parametrize(
    "content",
    [
        energies(",", "1.0000005", "-2.0000025"),
        typed_energies([1.0000005, -2.0000025]),
        typed_energies([Decimal("1.0000005"), Decimal("-2.0000025")]),
        workbook({"a": [HEADER, ["A", 45383, 1, 60, 1.0000005], ["A", 45383, 2, 60, -2.0000025]]}),
    ],
    ids=["text", "float", "decimal", "xlsx"],
)
def test_surplus_decimals_are_rounded_only_when_asked_and_never_in_silence(inputs, content):
    assert "value '1.0000005': expected at most 6 decimals" in inputs.write("meters", content).refusal()

    assert stored(inputs.write("cuadre.toml", 'reading.surplus_decimals = "round"')) == [
        "1.000001",
        "-2.000003",
    ]
    assert [finding[:2] for finding in inputs.findings()] == [("warning", "decimals_rounded")]


@pytest.mark.parametrize("dtype", [pl.Float32, pl.Float64])
def test_a_binary_float_is_the_decimal_that_it_stands_for(inputs, dtype):
    values = pl.Series([0.1 + 0.2, 2.675, -89.275], dtype=dtype)

    assert stored(inputs.write("meters.parquet", typed_energies(values))) == ["0.300", "2.675", "-89.275"]


def test_a_float_that_is_no_quantity_is_refused(inputs):
    refusal = inputs.write("meters.parquet", typed_energies([1e15, float("inf"), float("nan")])).refusal()

    assert [line.split(", ")[1] for line in refusal.splitlines()] == ["row 1", "row 2", "row 3"]


def test_a_workbook_may_mix_numbers_with_spanish_text(inputs):
    rows = [["A", date(2024, 4, 1), n, 60, value] for n, value in enumerate([1.234, "1.234", "2,5"], start=1)]

    assert stored(inputs.write("meters.xlsx", workbook({"a": [HEADER, *rows]}))) == [
        "1.234",
        "1234.000",
        "2.500",
    ]


def test_a_spreadsheet_error_is_not_an_empty_cell(inputs):
    rows = [["unit", "kind", "participant", "zone"], ["B", "demand", "P", "#N/A"]]

    refusal = inputs.write("units.xlsx", workbook({"a": rows})).refusal()

    assert refusal.startswith("units.xlsx#a, row 2, column zone, value '#N/A': this is a spreadsheet's error")


def test_words_are_folded_but_users_text_is_kept(inputs):
    inputs.write(
        "units.csv",
        """\
        UNIDAD;Tipo;Sujeto;Zona de regulación;Arranque rápido
        =1+1;GENERACION;NA;NULL;Sí
        TOTAL;Bombeo.;a'b; Z1 ;no
        007;demanda;<b>x</b>;;
        Total;;;;
        """,
    ).load()

    assert inputs.rows("units", "unit", "kind", "participant", "zone", "fast_start") == [
        "007 demand <b>x</b>  ",
        "=1+1 generation NA  true",
        "TOTAL pumping a'b Z1 false",
    ]


def test_rows_that_are_not_data_are_passed_over_and_row_numbers_stay_true(inputs):
    inputs.write(
        "meters.csv",
        """\
        Medidas de abril

        unit,date,period,minutes,energy_mwh,note
        ,,,,MWh,
        A,2024-04-01,1,60,1,"two
        lines"
        ,,,,,
        A,Subtotal,,,1,
        unit,date,period,minutes,energy_mwh,note
        TOTAL,2024-04-01,2,60,2,
        Total,,3,120,3,
        """,
    ).load()

    assert inputs.rows("meters", "unit", "source_row") == ["A 5", "TOTAL 10"]
    assert [check for _, check, _ in inputs.findings()] == ["column_not_read", "totals_row"]


@pytest.mark.parametrize(
    ("header", "column"), [("fast_strat", "fast_start"), ("Sujeto de liquidaión", "brp")]
)
def test_a_header_that_nearly_matches_is_refused_until_it_is_mended_or_ignored(inputs, header, column):
    refusal = inputs.write("units.csv", f"unit,kind,participant,{header}\nA,generation,P,true\n").refusal()

    assert f"the header {header!r} is close to one for {column}" in refusal
    assert inputs.paste(refusal).load().rows("units", "unit", column) == ["A "]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("Ñ,demand,".encode() + "Ñ".encode("cp1252"), "mixes UTF-8"),
        ("Руда,demand,P".encode("cp1251"), "is neither"),
    ],
)
def test_an_encoding_is_not_guessed_wildly(inputs, content, cause):
    refusal = inputs.write("units.csv", b"unit,kind,participant\n" + content).refusal()

    assert f"row 2: {cause}" in refusal
    assert "reading.encoding" in refusal


def test_every_file_and_column_at_fault_shows_in_the_first_screenful(inputs):
    inputs.write("meters.csv", METERS + "A,2024-04-01,1,60,x\n" * 50 + "A,someday,1,60,1\n")
    inputs.write("telemetry.csv", "unit,time,power_mw\nA,2024-04-01 00:00,1.2.3x\n")
    lines = inputs.write("units.csv", "unit,kind,participant\nA,plant,P\n").refusal().splitlines()

    assert lines[0] == "meters.csv, row 2, column energy_mwh, value 'x': expected a number"
    assert [line.split(":")[0] for line in lines[-4:]] == [
        "meters.csv, row 52, column date, value 'someday'",
        "telemetry.csv, row 2, column power_mw, value '1.2.3x'",
        "units.csv, row 2, column kind, value 'plant'",
        "... and 33 more",
    ]


def test_an_empty_sample_is_refused_or_skipped_but_never_zero(inputs):
    samples = "".join(f"A,2024-04-01 00:{n:02d},{'NaN' if n == 3 else 8}\n" for n in range(15))
    inputs.write("cuadre.toml", 'reading.empty_samples = "refuse"')
    assert (
        "reading.empty_samples" in inputs.write("telemetry.csv", "unit,time,power_mw\n" + samples).refusal()
    )

    inputs.write("cuadre.toml", "").load()

    assert (
        inputs.rows("telemetry_quarters", "start_utc", "energy_mwh")[0] == "2024-03-31 22:00:00.000000 2.000"
    )
