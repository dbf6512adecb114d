"""Synthetic meters as distributors give them: points, energy in and out, and how sure each reading is."""

import pytest

from tests.reading.tables.support import hourly

CUPS = "ES0000000000000001AA0F"
DATADIS = "cups;fecha;hora;consumo_kWh;metodoObtencion;energiaVertida_kWh;energiaGenerada_kWh"
DATADIS += ";energiaAutoconsumida_kWh"


@pytest.mark.parametrize(
    "header",
    [
        "Activa entrante (kWh);Activa saliente (kWh)",
        "AE_kWh;AS_KWh",
        "Energía importada (kWh);Energía exportada (kWh)",
        "Energy in (kWh);Energy out (kWh)",
        "import_kwh;export_kwh",
        "Consumo de red (kWh);Energía vertida (kWh)",
    ],
)
def test_energy_in_is_negative_and_energy_out_is_kept_apart(sheets, header):
    read = sheets.read("medidas.csv", hourly(header, "12,001;5000", ";7", "3;", ";"))

    assert read.rows("period", "energy_mwh", "surplus_mwh") == [
        "1 -0.012001 5.000",
        "2 0.000 0.007",
        "3 -0.003 None",
    ]


@pytest.mark.parametrize(
    ("header", "cells", "energies"),
    [
        ("Activa saliente (kWh)", ["5000"], ["5.000"]),
        ("Energy in kWh", ["5000"], ["5.000"]),
        ("Energía (MWh);Energía vertida (MWh)", ["5;2"], ["5.000"]),
        ("Energía;Magnitud", ["5;AS", "7;Activa entrante"], ["-7.000", "5.000"]),
        ("Energía;Clase", ["5;Importación"], ["5.000"]),
    ],
)
def test_a_meter_with_one_column_of_energy(sheets, header, cells, energies):
    read = sheets.read("medidas.csv", hourly(header, *cells))

    assert read.rows("energy_mwh") == energies
    assert "surplus_mwh" not in read.tables["meters"]


def test_ae_is_not_taken_for_consumption_beside_ai(sheets):
    assert "goes the other way" in sheets.read("medidas.csv", hourly("AI;AE", "1;2")).refusal


@pytest.mark.parametrize(
    ("header", "cells", "qualities"),
    [
        ("Calidad", ["0", "127", "128", "Estimada", ""], [None, None, "invalid", "estimated", None]),
        ("REAL/ESTIMADO", ["R", "E"], [None, "estimated"]),
        ("Método;Firmeza", ["3;1", "4;1", "7;0", "1;0"], [None, "provisional", "estimated", "provisional"]),
        ("Estimada", ["Sí", "No"], ["estimated", None]),
        ("Calidad AE;Calidad AS;Calidad R1", ["0;132;0", "0;0;128"], ["invalid", None]),
        ("R/E", ["R", "E"], [None, "estimated"]),
        ("Cualquiera", ["Válida", "No válida"], [None, "invalid"]),
    ],
)
def test_a_reading_takes_its_worst_quality(sheets, header, cells, qualities):
    read = sheets.read("medidas.csv", hourly(f"Energía;{header}", *(f"1;{cell}" for cell in cells)))

    assert read.rows("period", "quality") == [f"{hour} {one}" for hour, one in enumerate(qualities, start=1)]


def test_only_an_invalid_reading_may_lack_its_figure_and_an_unknown_quality_is_refused(sheets):
    faults = sheets.read("medidas.csv", hourly("Energía;Calidad", ";128", ";0", "1;regular")).report.faults

    assert sorted((fault.row, fault.column) for fault in faults) == [(3, "Energía"), (4, "Calidad")]


def test_a_doubt_among_remarks_is_not_passed_over(sheets):
    refusal = sheets.read("medidas.csv", hourly("Energía;Observaciones", "1;ok", "0;No válida")).refusal

    assert "row 3, column Observaciones, value 'No válida': this may mark the reading as doubtful" in refusal


def test_a_period_s_two_rows_are_as_sure_as_the_worse(sheets):
    content = "UP;Fecha;Hora;Energía;Tipo;Calidad\nA;15/04/2024;1;5;AS;0\nA;15/04/2024;1;0;AE;128\n"

    assert sheets.read("medidas.csv", content).rows("quality") == ["invalid"]


@pytest.mark.parametrize(("day", "hours"), [("21/07/2026", 24), ("29/03/2026", 23), ("25/10/2026", 25)])
def test_a_download_that_numbers_its_hours(sheets, day, hours):
    rows = "".join(f"{CUPS};{day};{hour};0,{hour:03};0,000;0,100;R\n" for hour in range(1, hours + 1))

    read = sheets.read("descarga.csv", f"CUPS;Fecha;Hora;AE_kWh;AS_KWh;AE_AUTOCONS_kWh;REAL/ESTIMADO\n{rows}")

    assert read.rows("point", "period", "minutes", "energy_mwh") == [
        f"{CUPS} {hour} 60 -0.{hour:06}" for hour in range(1, hours + 1)
    ]


@pytest.mark.parametrize(
    ("day", "ends"),
    [
        ("2026/07/21", range(1, 25)),
        ("2026/07/21", [1, 2, 3]),
        ("2026/03/29", [1, *range(3, 25)]),
        ("2026/03/29", [1, 2, *range(4, 25)]),
        ("2026/10/25", [1, 2, *range(2, 25)]),
        ("2026/10/25", [1, 2, 3, *range(3, 25)]),
    ],
    ids=range(6),
)
def test_a_download_of_end_times(sheets, day, ends):
    points, numbered = (CUPS, CUPS.replace("1AA", "2AA")), list(enumerate(ends, start=1))
    rows = [f"{point};{day};{end:02}:00;0,{n:03};Real;1,5;9,0;7,5" for point in points for n, end in numbered]

    read = sheets.read("descarga.csv", "\n".join([DATADIS, *rows]))

    assert read.rows("point", "period", "energy_mwh", "surplus_mwh") == [
        f"{point} {n} -0.{n:06} 0.001500" for point in points for n, _ in numbered
    ]


def test_a_row_needs_its_unit_or_its_point(sheets):
    content = f"CUPS;UP;Fecha;Hora;kWh\n{CUPS};;15/04/2024;1;1\n;A;15/04/2024;1;1\n;;15/04/2024;2;1\n"

    assert [fault.row for fault in sheets.read("datos.csv", content).report.faults] == [4]


def test_a_list_of_points_is_known_by_its_header(sheets):
    assert list(sheets.read("datos.csv", f"CUPS;UP;Tarifa\n{CUPS};A;2.0TD\n").tables) == ["metering_points"]


@pytest.mark.parametrize(
    ("name", "header", "cells"),
    [
        ("previsión eólica.csv", "Energía (MWh)", "5"),
        ("export.csv", "energy_mwh;tariff", "5;2.0TD"),
        ("medidas/previsión.csv", "Energía", "5"),
        ("medidas previstas.csv", "Generación;Consumo", "5;0"),
    ],
)
def test_units_periods_and_energies_do_not_make_meters(sheets, name, header, cells):
    assert sheets.mended(name, hourly(header, cells), "or a forecast").rows("energy_mwh") == ["5.000"]


@pytest.mark.parametrize(
    ("name", "header"),
    [("curva de carga.csv", "Consumo"), ("medidas/A.csv", "Energía"), ("datos.csv", "Energía medida (MWh)")],
)
def test_a_name_or_a_header_makes_meters(sheets, name, header):
    assert list(sheets.read(name, hourly(header, "5")).tables) == ["meters"]
