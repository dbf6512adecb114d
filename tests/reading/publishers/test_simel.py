"""SIMEL's meter files. The rows are synthetic, and the first of each format is written by hand."""

import bz2
from datetime import date
from decimal import Decimal

import polars as pl
import pytest

from cuadre.core.settings.reading import ReadingSettings
from cuadre.errors import InputError
from cuadre.reading.files.archives import source_file
from cuadre.reading.files.report import Report
from cuadre.reading.publishers import simel
from tests.reading.simel_forms import cups, packed, simel_row

P = cups(1)
F1 = "F1_9999_20250701_20250703.0"
SPARE = "0;0;0;0;0;0;0;0;0;128;0;128"
# Each takes 0.2 MWh in, and delivers 5.2 MWh, in the first period of 1 July.
ROWS = {
    "F1": f"{P};11;2025/07/01 01:00:00;1;200;5200;1;2;3;4;0;0;1;1;",
    "F1QH": f"{P};11;2025/07/01 00:15;1;200;5200;1;2;3;4;0;0;3;1",
    "P1": f"{P};11;2025/07/01 01:00:00;1;200.000;0;5200.000;127;{SPARE};1;1",
    "P1D": f"{P};11;2025/07/01 01:00:00;1;200.000;0;5200.000;0;{SPARE};2;1;",
    "P2": f"{P};11;2025/07/01 00:15:00;1;200;0;5200;0;{SPARE};1;",
    "P2D": f"{P};11;2025/07/01 00:15:00;1;200;0;5200;0;{SPARE};1",
    "F5D": f"{P};2025/07/01 01:00;1;200000;5200000;;;;;1;0;SYN/0001;",
    "P5D": f"{P};2025/07/01 01:00;1;200000;5200000;",
    "MHCIL": f"{P};2025;07;01;01;1;5000;3;4;R;",
    "MCILQH": f"{P};2025;07;01;00;15;1;5200;200;1;2;3;4;R;",
}


@pytest.fixture
def inputs(inputs):
    return inputs.write("points.csv", f"CUPS;UP\n{P};A\n")


@pytest.fixture
def read(tmp_path):
    """The reader alone: it gives the rows of one file, or raises its faults."""

    def read(name, text):
        (tmp_path / name).write_text(text)
        file, report = source_file(name, tmp_path / name), Report()
        pieces = list(simel.readings(simel.format_of(file, ReadingSettings()), file, report))
        report.raise_faults()
        return pl.concat(piece.rows() for piece in pieces)

    return read


def f1(stamp, season, out_kwh=1000):
    return f"{P};11;{stamp};{season};0;{out_kwh};0;0;0;0;0;0;1;1;\n"


@pytest.mark.parametrize("form", ROWS)
def test_each_format(read, form):
    rows = read(f"{form}_9999_20250703.0", ROWS[form]).drop("included_surplus_mwh")

    minutes = 15 if form in ("F1QH", "P2", "P2D", "MCILQH") else 60
    assert rows.rows() == [(date(2025, 7, 1), 1, minutes, P, 1, 5, None)]


@pytest.mark.parametrize("packing", ["bz2", "zip", "bz2 in zip"])
def test_packings(inputs, packing):
    for name, content in packed(F1, ROWS["F1"], packing).items():
        inputs.write(name, content)

    assert inputs.load("2025-07").meters() == ["A 2025-07-01 1 60 5.000"]


@pytest.mark.parametrize("between", ["\t", " ; ", '";"'])
def test_a_file_that_was_saved_again(read, between):
    rows = read(f"{F1}.txt", ROWS["F1"].replace(";", between) + between)

    assert rows.select("point", "period", "energy_mwh").rows() == [(P, 1, 5)]


@pytest.mark.parametrize("damaged", [lambda data: data[:-9], lambda data: data[:20] + bytes(9) + data[29:]])
def test_a_damaged_bz2_is_refused(inputs, damaged):
    inputs.write(f"{F1}.bz2", damaged(bz2.compress(ROWS["F1"].encode())))

    assert f"{F1}.bz2: is damaged or cut short" in inputs.refusal("2025-07")


def test_the_long_day_and_the_months_last_row(inputs):
    stamps = [
        ("10/26 01", 1),
        ("10/26 02", 1),
        ("10/26 02", 0),
        ("10/26 03", 0),
        ("10/27 00", 0),
        ("11/01 00", 0),
    ]
    rows = [f1(f"2025/{stamp}:00:00", season, n) for n, (stamp, season) in enumerate(stamps, start=1)]
    inputs.write(F1, "".join([*rows, f1("2025/11/01 01:00:00", 0)])).load("2025-10")

    assert inputs.meters() == [
        *("A 2025-10-26 1 60 0.001", "A 2025-10-26 2 60 0.002", "A 2025-10-26 3 60 0.003"),
        *("A 2025-10-26 4 60 0.004", "A 2025-10-26 25 60 0.005", "A 2025-10-31 24 60 0.006"),
    ]


@pytest.mark.parametrize(("second_end", "season"), [("03", 1), ("02", 0)])
def test_the_short_day(inputs, second_end, season):
    stamps = [("30 01", 0), (f"30 {second_end}", season), ("30 04", 1), ("31 00", 1)]
    inputs.write(F1, "".join(f1(f"2025/03/{stamp}:00:00", flag) for stamp, flag in stamps))

    assert inputs.load("2025-03").rows("meters", "period") == ["1", "2", "3", "23"]


def test_rows_keep_their_numbers_across_blocks_and_blank_lines(inputs, monkeypatch):
    monkeypatch.setattr(simel, "BLOCK_BYTES", 100)
    rows = [simel_row("P5D", P, date(2025, 7, 1), period, 1) for period in range(1, 7)]
    inputs.write("P5D_9999_20250703.0", "\r\n".join([*rows[:3], "", *rows[3:], "", ""]).encode())

    numbers = inputs.load("2025-07").rows("meter_readings", "period", "source_row")
    assert numbers == ["1 1", "2 2", "3 3", "4 5", "5 6", "6 7"]


@pytest.mark.parametrize(
    ("form", "marks", "quality"),
    [
        ("F1", {"method": 4}, "provisional"),
        ("P2D", {"method": 6}, "provisional"),
        ("P1D", {"method": 7}, "estimated"),
        ("F5D", {"method": 2}, "estimated"),
        ("MHCIL", {"reading": "E"}, "estimated"),
        ("P1D", {"quality": 128}, "invalid"),
    ],
)
def test_qualities(read, form, marks, quality):
    rows = read(f"{form}_9999_20250703.0", simel_row(form, P, date(2025, 7, 1), 1, 0, 1000, **marks))

    assert rows["quality"].to_list() == [quality]


def test_f5d_may_leave_the_energy_out_empty(read):
    rows = read("F5D_9999_20250703.0", f"{P};2025/07/01 01:00;1;189;;;;;;1;0;SYN/0001;")

    assert rows.select("energy_mwh", "quality").rows() == [(Decimal("-0.000189"), None)]


def test_a_reading_that_is_not_closed_is_provisional_and_one_with_an_empty_figure_is_invalid(inputs):
    rows = f1("2025/07/01 01:00:00", 1).replace(";1;1;", ";1;0;") + f1("2025/07/01 02:00:00", 1).replace(
        "0;1000", ";1000"
    )

    assert inputs.write(F1, rows).load("2025-07").rows("meter_readings", "period", "quality") == [
        *("1 provisional", "2 invalid")
    ]


@pytest.mark.parametrize(
    ("name", "form"), [("medidas.csv", "F1"), ("julio.log", "MHCIL"), ("A5D_9999_9998_20250703.0", "F5D")]
)
def test_a_renamed_file_is_refused_with_how_to_name_it(inputs, name, form):
    refusal = inputs.write(name, ROWS[form]).refusal("2025-07")

    assert f"{name}: looks like a meter file of SIMEL" in refusal
    assert "such as F1_0021_20251014_20251016.0" in refusal


@pytest.mark.parametrize(
    ("form", "row", "expected"),
    [
        ("F1", ROWS["P1D"], "at most 14 fields"),
        ("P5D", ROWS["F5D"], "at most 5 fields"),
        ("P1D", ROWS["F1"], "a whole number"),
        ("F1", ROWS["F1QH"], "the end of a period of 60 minutes"),
        ("F1", f1("2025/07/01 01:00:00", 0), "1 in summer"),
        ("F1", f1("01/07/2025 1:00", 1), "year first"),
        ("F1", f1("2025/06/31 01:00:00", 1), "the end of a period"),
        ("F1", f1("2025/07/01 01:00:00", 1, "-5"), "kWh with no sign"),
        ("F1", f1("2025/07/01 01:00:00", 1, "5,200"), "kWh with no sign"),
        ("P5D", ROWS["P5D"].replace("200000;", "1.200;"), "Wh with no sign, and at most 0 decimals"),
        ("P5D", ROWS["P5D"].replace("5200000", "n/a"), "column out"),
        ("F1", f"Medidas de julio\n{ROWS['F1']}", "row 1, column stamp"),
        ("MHCIL", ROWS["MHCIL"].replace("R", "X"), "R or E"),
        ("P5D", f"{ROWS['P5D']}\n{P};2025/07/01 02:00;1;20", "cut short"),
    ],
)
def test_a_bad_row_is_refused(read, form, row, expected):
    with pytest.raises(InputError, match=expected):
        read(f"{form}_9999_20250703.0", row)


def test_a_unit_of_measure_that_the_format_does_not_have_is_refused(inputs):
    inputs.write(F1, ROWS["F1"]).write("cuadre.toml", f'[reading.files."{F1}"]\nenergy_unit = "Wh"\n')

    assert "F1 is always in kWh" in inputs.refusal("2025-07")
