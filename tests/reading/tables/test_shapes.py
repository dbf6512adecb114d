"""Merged cells, headers of two rows, a column for each unit, and what a refusal says."""

import io
import zipfile
from datetime import date, time

import pytest
import xlsxwriter
import xlwt

from cuadre.core.tables import input_tables
from cuadre.reading.grids import delimited
from tests.reading.support import workbook
from tests.reading.tables.support import hourly, merged_workbook

DAY = date(2024, 4, 15)
REDISPATCHES = [
    ["Redespachos de abril"],
    ["UP", "Código", "Fecha", "Hora", "Energía", "Precio"],
    *([unit, "ECO", DAY, hour, hour, 60] for unit in "AB" for hour in (1, 2)),
]
TWO_UNITS = ["CCGT1 1 1.000", "CCGT1 2 3.000", "EOL 1 -2.000"]


@pytest.mark.parametrize("left", [0, 27])
def test_a_merged_cell_holds_on_every_row_that_it_spans(sheets, left):
    merges = [(0, 0, 0, 5), (2, 0, 3, 0), (4, 0, 5, 0), (2, 1, 5, 1), (2, 2, 5, 2), (2, 5, 4, 5)]

    read = sheets.read("redespachos.xlsx", merged_workbook(REDISPATCHES, merges, left))

    assert read.rows("unit", "date", "period", "price_eur_mwh") == [
        f"{unit} 2024-04-15 {hour} 60.00" for unit in "AB" for hour in (1, 2)
    ]
    assert "merged cell" in read.messages()[0]


MERGED_PRICE = [
    ["UP", "Código", "Fecha", "Hora", "Energía", "Precio"],
    ["A", "ECO", "15/04/2024", "1", "5", "60"],
    ["A", "ECO", "15/04/2024", "2", "7"],
]


def xls_with_a_merged_price(*others):
    workbook, content = xlwt.Workbook(), io.BytesIO()
    sheet = workbook.add_sheet("datos", cell_overwrite_ok=True)
    for row, cells in enumerate(MERGED_PRICE, start=1):
        for column, cell in enumerate(cells, start=1):
            sheet.write(row, column, cell)
    sheet.write_merge(2, 3, 6, 6, "60")
    for row, column in others:
        sheet.write(row, column, " ")
    workbook.save(content)
    return content.getvalue()


def ods_with_a_merged_price(*others):
    def cell(text):
        span = ' table:number-rows-spanned="2"' if text == "60" else ""
        return (
            f'<table:table-cell office:value-type="string"{span}><text:p>{text}</text:p></table:table-cell>'
        )

    blank = '<table:table-cell table:number-columns-repeated="2"/>'
    rows = f'<table:table-row table:number-rows-repeated="3">{blank}</table:table-row>' + "".join(
        f"<table:table-row>{blank}{''.join(map(cell, row))}</table:table-row>" for row in MERGED_PRICE
    )
    for row, column in others:
        rows += f'<table:table-row table:number-rows-repeated="{row - 6}"/><table:table-row>'
        rows += f'<table:table-cell table:number-columns-repeated="{column}"/>{cell("x")}</table:table-row>'
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    body = f'<office:spreadsheet><table:table table:name="datos">{rows}</table:table></office:spreadsheet>'
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml",
            f"<office:document-content {spaces}><office:body>{body}</office:body></office:document-content>",
        )
    return content.getvalue()


@pytest.mark.parametrize(
    ("ending", "make"), [("xls", xls_with_a_merged_price), ("ods", ods_with_a_merged_price)]
)
def test_a_merged_optional_cell_holds_in_other_workbooks_too(sheets, ending, make):
    read = sheets.read(f"redespachos.{ending}", make())

    assert read.rows("period", "price_eur_mwh") == ["1 60.00", "2 60.00"]


def xlsx_of_many_rows(*others, text=" "):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        book.add_worksheet("notas")
        sheet = book.add_worksheet("datos")
        for row, cells in enumerate([MERGED_PRICE[0], *[MERGED_PRICE[1]] * 200]):
            sheet.write_row(row, 0, cells)
        for row, column in others:
            sheet.write(row, column, text, book.add_format({"bold": True}))
    return content.getvalue()


@pytest.mark.parametrize(
    ("make", "place", "name"),
    [
        (xlsx_of_many_rows, (0, 16383), "XFD1"),
        (xlsx_of_many_rows, (1048575, 2), "C1048576"),
        (xls_with_a_merged_price, (65535, 99), "CV65536"),
        (ods_with_a_merged_price, (1048575, 2), "C1048576"),
    ],
)
def test_a_stray_cell_is_refused_by_its_name(sheets, make, place, name):
    assert f"redespachos#datos: the cell {name} lies far" in sheets.read("redespachos", make(place)).refusal


def test_a_far_cell_that_has_only_a_format_is_no_stray(sheets):
    read = sheets.read("redespachos.xlsx", xlsx_of_many_rows((1048575, 16383), text=None))

    assert len(read.rows("source_row")) == 200


def test_a_merged_energy_is_refused(sheets):
    refusal = sheets.read("redespachos.xlsx", merged_workbook(REDISPATCHES, [(2, 4, 3, 4)])).refusal

    assert "in row 3, the figure under 'Energía' is merged" in refusal


def test_a_header_of_merged_cells(sheets):
    rows = [
        ["UP", "Código", "Fecha", "Hora", "Subir", None, "Bajar", None],
        [None, None, None, None, "Energía (kWh)", "Precio", "Energía (kWh)", "Precio"],
        ["A", "ECO", DAY, 1, 5000, 60, 7000, 40],
    ]
    merges = [*((0, column, 1, column) for column in range(4)), (0, 4, 0, 5), (0, 6, 0, 7)]

    read = sheets.read("redespachos.xlsx", merged_workbook(rows, merges))

    assert read.rows("source_row", "energy_mwh", "price_eur_mwh") == ["3 -7.000 40.00", "3 5.000 60.00"]


def test_merged_cells_saved_as_csv_need_the_setting(sheets, monkeypatch):
    monkeypatch.setattr(delimited, "BLOCK_BYTES", 50)
    content = "UP;Fecha;Hora;Energía\nA;15/04/2024;1;1\n" + "".join(f";;{n};1\n" for n in range(2, 13))

    read = sheets.mended("medidas.csv", content, "as merged cells do")

    assert read.rows("unit", "date", "period") == [f"A 2024-04-15 {n}" for n in range(1, 13)]


@pytest.mark.parametrize(
    "content",
    [
        "Fecha;Hora;CCGT1;EOL;Total;Notas\n15/04/2024;1;1;-2;-1;ok\n15/04/2024;2;3;;3;\nTotal;;4;-2;2;\n",
        "Inicio;CCGT1 (MWh);EOL (kWh)\n15/04/2024 00:00;1;-2000\n15/04/2024 01:00;3;-\n",
        "Fecha;Hora;CCGT1;EOL\n;;MWh;kWh\n15/04/2024;1;1;-2000\n15/04/2024;2;3;\n",
        "Fecha;Hora;CCGT1;;EOL;\n;;Generación;Consumo;Generación;Consumo\n15/04/2024;1;1;0;1;3\n15/04/2024;2;3\n",
    ],
    ids=range(4),
)
def test_a_column_for_each_unit(sheets, content):
    read = sheets.read("medidas.csv", content)

    assert read.rows("unit", "period", "energy_mwh") == TWO_UNITS
    assert any("read as a unit: CCGT1, EOL" in message for message in read.messages())


def test_a_column_for_each_period_beside_one_for_each_direction_is_refused(sheets):
    content = "UP;process;block;Precio subir;Precio bajar;Fecha;H1;H2\nA;pdbf;1;3;4;15/04/2024;5;6\n"

    assert "'Precio subir' cannot name a direction" in sheets.read("constraint_offers.csv", content).refusal


def test_telemetry_with_a_column_for_each_unit(sheets):
    read = sheets.read("telemedidas.csv", "Instante;CCGT1;EOL\n15/04/2024 10:00:04;1;2\n")

    assert read.rows("unit", "power_mw") == ["CCGT1 1.000000", "EOL 2.000000"]


def test_headers_that_are_not_codes_need_the_setting(sheets):
    read = sheets.mended("medidas.csv", "Fecha;Hora;La Muela;Escatrón\n15/04/2024;1;1;2\n", "no column unit")

    assert read.rows("unit", "energy_mwh") == ["Escatrón 2.000", "La Muela 1.000"]


@pytest.mark.parametrize("header", ["ACTIVA;REACTIVA", "PLANTA;NETO"])
def test_other_figures_are_not_taken_for_units(sheets, header):
    cells = "1;2" if "ACTIVA" in header else "ES1;2"

    assert (
        "no column unit" in sheets.read("medidas.csv", f"Fecha;Hora;{header}\n15/04/2024;1;{cells}\n").refusal
    )


@pytest.mark.parametrize("header", ["Sujeto de mercado", "Agente", "Market participant", "Sujeto;Empresa"])
def test_the_usual_names_of_a_participant(sheets, header):
    content = f"Código UP;Tipo;{header}\nA;Generación;ACME{';Acme, S.A.' * header.count(';')}\n"

    assert sheets.read("unidades.csv", content).rows("participant") == ["ACME"]


def test_a_missing_column_is_named_with_the_headers_that_would_do(sheets):
    refusal = sheets.read("consumos.csv", "Planta;Fecha;Hora;Consumo_kWh\nES1;14/10/2025;1;1\n").refusal

    assert "is most like meters, but has no column unit" in refusal
    assert "'unidad' or 'up'" in refusal


@pytest.mark.parametrize(
    ("name", "header", "cells"),
    [("redespachos", "Código;Sentido;Volumen;Precio", "ECO;Subir;5;60"), ("medidas", "Tipo;Volumen", "rr;5")],
)
def test_a_table_whose_figure_has_an_unknown_header_is_not_taken_for_another(sheets, name, header, cells):
    assert "has no column energy_mwh" in sheets.read(f"{name}.csv", hourly(header, cells)).refusal


def test_a_refused_row_causes_no_second_refusal(sheets):
    content = "UP;Fecha;Hora;Energía\nA;15/04/2024;01:00;x\nA;15/04/2024;02:00;1\n"

    assert [fault.row for fault in sheets.read("medidas.csv", content).report.faults] == [2]


def test_a_row_is_reported_once(sheets):
    content = "UP;Fecha;H1;H2\nA;ayer;x;y\nA;15/04/2024;x;y\n"

    assert [fault.row for fault in sheets.read("medidas.csv", content).report.faults] == [2, 3]


def test_a_workbook_s_time_is_quoted_as_it_shows(sheets):
    rows = [["UP", "Fecha", "Hora", "Minutos", "MWh"], ["A", DAY, time(2, 15), 60, 1]]

    assert (
        "column Hora, value '02:15': is not the start"
        in sheets.read("medidas.xlsx", workbook({"a": rows})).refusal
    )


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("medidas [1].csv", hourly("Energía", "1.234"), "decimals or for thousands"),
        ("medidas.csv", hourly("Energía", "1").replace("Hora", "Periodo"), "hours or quarter-hours"),
        ("medidas.csv", hourly("Energía", "1").replace("15/04", "04/15"), "no such day"),
        ("medidas.csv", hourly("Energía;Energy", "1;1"), "mean the same"),
        ("medidas.csv", "UP;Inicio;Minutos;MWh\nA;27/10/2024 02:00;60;1\n", "comes twice"),
        ("datos.csv", "Fecha;Hora;Precio\n15/04/2024;4;5\n", "could be"),
    ],
    ids=range(6),
)
def test_the_setting_that_any_refusal_prints_works(sheets, name, content, cause):
    assert len(sheets.mended(name, content, cause).rows("source_row")) == 1


def test_a_blank_template_raises_nothing_whatever_its_title(sheets):
    for name, table in input_tables().items():
        sheets.write(
            f"{name}.csv",
            "Consumos en miles y hora fin de periodo UTC\n" + ",".join(table.columns) + ",nota\n",
        )

    report = sheets.read().report

    assert (report.faults, report.findings) == ({}, [])


@pytest.mark.parametrize("length", range(100, 5600, 500))
def test_an_xls_that_is_cut_short_is_refused(sheets, length):
    refusal = sheets.read("redespachos.xls", xls_with_a_merged_price()[:length]).refusal

    assert "damaged, cut short" in refusal
