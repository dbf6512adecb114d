"""A user's table and a publisher's file are decoded, split and parsed in the same way."""

from datetime import date, time, timedelta

import pytest

from cuadre.reading.grids import delimited
from tests.reading.publishers.settlement.zips import matrix_row, member
from tests.reading.publishers.support import ORDINARY_DAY, marginal
from tests.reading.support import workbook
from tests.reading.tables.support import Sheets, hourly

UNITS = "Unidad;Tipo;Sujeto\nPEÑA1;Generación;Muñoz\n"


@pytest.fixture
def sheets(tmp_path):
    return Sheets(tmp_path)


def in_a_table(written):
    return "medidas.csv", hourly("Energía", "1").replace("15/04/2024", written), "date"


def in_a_publishers_file(written):
    return "festivos.txt", f"diasinha;\n2024;1;2;10;0;0;\n01/01/2024;\n{written};\n*\n", "non_working_day"


@pytest.mark.parametrize("place", [in_a_table, in_a_publishers_file])
@pytest.mark.parametrize(
    "written",
    [
        *("13/03/2024", "2024-3-13", "20240313", "13.03.24", "13/03/2024 0:00", "45364"),
        *("13 marzo 2024", "13 de marzo de 2024", "13-mar-24", "13.mar.2024", "March 13, 2024"),
    ],
)
def test_a_day(sheets, place, written):
    name, content, column = place(written)

    assert sheets.read(name, content).rows(column)[-1] == "2024-03-13"


@pytest.mark.parametrize("place", [in_a_table, in_a_publishers_file])
@pytest.mark.parametrize("written", ["3 marciano 2024", "3 mayordomo 2024", "30/02/2024", "3/3/2024 10:00"])
def test_no_day(sheets, place, written):
    name, content, _ = place(written)

    assert f"value {written!r}" in sheets.read(name, content).refusal


def priced_by_the_user(*prices):
    rows = "".join(f"day_ahead;2024-04-10;{hour};60;{price}\n" for hour, price in enumerate(prices, 1))
    return "prices.csv", "market;date;period;minutes;price_eur_mwh\n" + rows


def priced_by_omie(*prices):
    return "marginalpdbc_20240410.1", marginal(ORDINARY_DAY, [*prices, *[0] * (24 - len(prices))]).encode()


@pytest.mark.parametrize("place", [priced_by_the_user, priced_by_omie])
@pytest.mark.parametrize(
    ("written", "price"),
    [
        ("1.050,25", "1050.25"),
        ("1,050.25", "1050.25"),
        ("1 050", "1050.00"),
        ("1'050.25", "1050.25"),
        ("−,81", "-0.81"),
        ("(8,75)", "-8.75"),
        ("8.75-", "-8.75"),
        ("1,25E+1", "12.50"),
        ("45.300000000000004", "45.30"),
    ],
)
def test_a_number(sheets, place, written, price):
    assert sheets.read(*place(written)).rows("period", "price_eur_mwh")[0] == f"1 {price}"


@pytest.mark.parametrize("place", [priced_by_the_user, priced_by_omie])
@pytest.mark.parametrize("written", ["0.050,25", "10.50,25", "1,2,3", ",", "1e"])
def test_no_number(sheets, place, written):
    assert f"value {written!r}: expected a number" in sheets.read(*place(written)).refusal


@pytest.mark.parametrize("figures", [("1.250", "980,5"), ("980,5", "1.250")])
def test_a_publishers_thousands_among_decimal_commas_are_not_read_as_units(sheets, figures):
    ((name, text),) = member("imdemcad", [matrix_row(figures)]).items()

    refusal = sheets.read(name, text.encode()).refusal

    assert "value '1.250': the file has decimal points and decimal commas" in refusal


@pytest.mark.parametrize("title", ["", "BM Energía, abril\n"])
@pytest.mark.parametrize("end", ["", "\x1a"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "cp1252", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]
)
def test_a_short_spanish_file(sheets, encoding, title, end):
    read = sheets.read("unidades.csv", (title + UNITS + end).encode(encoding))

    assert read.rows("unit", "participant") == ["PEÑA1 Muñoz"]


@pytest.mark.parametrize("encoding", ["utf-8", "cp1252"])
@pytest.mark.parametrize("block_bytes", range(30, 42))
def test_the_first_accent_may_come_in_any_block(sheets, monkeypatch, encoding, block_bytes):
    monkeypatch.setattr(delimited, "BLOCK_BYTES", block_bytes)
    content = "unit,kind,participant\n" + "".join(f"U{n},demand,P\n" for n in range(9)) + "Z,demand,Muñoz\n"

    assert sheets.read("units.csv", content.encode(encoding)).rows("participant")[0] == "Muñoz"


@pytest.mark.parametrize(("first", "second"), [("utf-8", "cp1252"), ("cp1252", "utf-8")])
def test_files_of_two_encodings_joined_end_to_end_are_refused(sheets, monkeypatch, first, second):
    monkeypatch.setattr(delimited, "BLOCK_BYTES", 1000)
    padding = "".join(f"U{n};demanda;P\n" for n in range(10_000))
    content = (UNITS + padding).encode(first) + "AÑO;demanda;P\n".encode(second)

    assert "row 10003: mixes UTF-8 with another encoding" in sheets.read("unidades.csv", content).refusal


@pytest.mark.parametrize("encoding", ["cp850", "utf-8-sig", "utf-16"])
def test_the_setting_names_the_encoding_unless_the_file_marks_its_own(sheets, encoding):
    sheets.write("cuadre.toml", 'reading.encoding = "cp850"')

    assert sheets.read("unidades.csv", UNITS.encode(encoding)).rows("unit") == ["PEÑA1"]


def test_commas_in_every_line_do_not_hide_a_publishers_semicolons(sheets):
    name, content = priced_by_omie(*["12,5"] * 24)

    read = sheets.read(name, content.replace(b"\r\n", b"\r\nTotal, sin IVA\r\n", 1))

    assert [(fault.row, fault.value) for fault in read.report.faults] == [(2, "Total, sin IVA")]


def test_a_workbooks_times_of_day_and_durations_are_times_on_the_clock(sheets):
    ends = [time(23), timedelta(hours=24)]
    rows = [["UP", "Fecha", "Hora fin", "MWh"], *(["A", date(2024, 4, 15), end, 1] for end in ends)]

    assert sheets.read("medidas.xlsx", workbook({"a": rows})).rows("period") == ["23", "24"]
