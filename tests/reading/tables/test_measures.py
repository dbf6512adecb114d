"""Figures in other units of measure, wherever the file names the unit."""

import pytest

from tests.reading.support import parquet, workbook
from tests.reading.tables.support import hourly

QUARTERS = "UP;Fecha;" + ";".join(map(str, range(1, 97))) + "\nA;15/04/2024" + ";6" * 96 + "\n"


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("medidas.csv", hourly("Energía (kWh)", "1500")),
        ("medidas.csv", hourly("EnergiaKWh", "1.500,0")),
        ("medidas.csv", hourly("kWh", "1500 kWh")),
        ("medidas.csv", hourly("Energía activa en Wh", "1500000")),
        ("medidas.csv", hourly("Energía [GWh]", "0,0015")),
        ("medidas.csv", hourly("Potencia media (kW)", "1500")),
        ("medidas.csv", hourly("Energía", "1500000", title="Curva de carga en Wh")),
        ("medidas.csv", hourly("Energía", "1500", title="Unidades:;kWh")),
        ("medidas_2024_kWh.csv", hourly("Energía", "1500")),
        ("medidas.csv", hourly("Energía;Ud.", "1500;kWh")),
        ("medidas.csv", hourly("Potencia media;Ud.", "1500;kW")),
        ("medidas.csv", "UP;Fecha;H1;H2\n;;kWh;MWh\nA;15/04/2024;1500;\n"),
        ("medidas.csv", hourly("Energía;Unidad", "1500;kWh")),
        ("medidas.csv", hourly("Energía;Observaciones", "1500;valores en kWh")),
        ("medidas.csv", hourly("Energía;", "1500;kWh")),
        ("medidas.csv", hourly("Energía\n;dd/mm/aaaa;h;kWh", "1500")),
        ("medidas.xlsx", workbook({"kWh": [["UP", "Fecha", "Hora", "Energía"], ["A", 45397, 1, 1500]]})),
        ("medidas.parquet", parquet({"unit": ["A"], "date": "2024-04-15", "hora": 1, "energy_kwh": 1500.0})),
    ],
    ids=range(18),
)
def test_an_energy_is_converted_and_a_finding_says_so(sheets, name, content):
    read = sheets.read(name, content)

    assert read.rows("unit", "period", "minutes", "energy_mwh") == ["A 1 60 1.500"]
    assert ["energy_mwh was converted from" in message for message in read.messages()] == [True]


@pytest.mark.parametrize("header", ["unit", "Unidad"])
def test_a_unit_may_be_called_kwh(sheets, header):
    read = sheets.read("medidas.csv", f"{header};Fecha;Hora;Energía\nKWH;15/04/2024;1;5\n")

    assert read.rows("unit", "energy_mwh") == ["KWH 5.000"]


def test_each_row_may_have_its_own_unit(sheets):
    read = sheets.read("medidas.csv", hourly("Energía;Ud.", "1000;Wh", "-2;kWh", "3;MWh", "4;GWh", "5;kW"))

    assert read.rows("period", "energy_mwh") == ["1 0.001", "2 -0.002", "3 3.000", "4 4000.000", "5 0.005"]


@pytest.mark.parametrize(
    ("content", "energy"),
    [
        ("Valores en MW\n" + QUARTERS, "1.500"),
        ("UP;Fecha;Periodo;Minutos;Potencia\nA;15/04/2024;1;15;6\n", "1.500"),
        ("Datos en kW\nUP;Inicio;Potencia media\nA;15/04/2024 00:15;-6000\n", "-1.500"),
    ],
)
def test_the_mean_power_of_a_quarter_hour_is_four_times_its_energy(sheets, content, energy):
    assert set(sheets.read("medidas.csv", content).rows("minutes", "energy_mwh")) == {f"15 {energy}"}


@pytest.mark.parametrize(
    ("name", "content", "column", "expected"),
    [
        (
            "precios.csv",
            "En c€/kWh\nMercado;Fecha;Hora;Precio\ndiario;15/04/2024;1;8,257\n",
            "price_eur_mwh",
            "82.57",
        ),
        ("precios.csv", "Mercado;Fecha;Hora;€/kWh\ndiario;15/04/2024;1;0,08257\n", "price_eur_mwh", "82.57"),
        ("precios reserva.csv", "Fecha;Hora;Precio (€/kW)\n15/04/2024;1;0,02\n", "price_eur_mw", "20.00"),
        (
            "liquidacion.csv",
            hourly("Concepto;Importe", "x;150,5", title="En miles de euros"),
            "amount_eur",
            "150500.00",
        ),
        ("liquidacion.csv", hourly("Concepto;Importe (M€)", "x;-0,00000001"), "amount_eur", "-0.01"),
        ("unidades.csv", "UP;Tipo;Agente;Potencia máxima (kW)\nA;bombeo;P;49900\n", "max_mw", "49.900"),
        ("scada.csv", "UP;Instante;Potencia (kW)\nA;15/04/2024 10:00;0,0015\n", "power_mw", "0.000002"),
    ],
    ids=range(7),
)
def test_prices_amounts_and_powers(sheets, name, content, column, expected):
    assert sheets.read(name, content).rows(column) == [expected]


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        ("price_eur_mwh\n;;;;;€", "82,57"),
        ("Precio en €", "82,57"),
        ("Precio por MWh (€)", "82,57"),
        ("price_eur_kwh €", "0,08257"),
    ],
)
def test_an_optional_price_is_not_lost_because_its_header_adds_euros(sheets, header, cell):
    read = sheets.read("other_energy.csv", hourly(f"kind;Energía;{header}", f"rr;5;{cell}"))

    assert read.rows("price_eur_mwh") == ["82.57"]


def test_a_price_in_euros_that_may_be_per_kwh_is_refused_until_a_setting_says_so(sheets):
    content = hourly("kind;Energía;Precio por kWh (€)", "rr;5;0,08257")

    assert sheets.mended("other_energy.csv", content, "If it is in EUR/kWh").rows("price_eur_mwh") == [
        "82.57"
    ]


def test_a_title_speaks_only_for_the_figures_that_its_unit_measures(sheets):
    title = "Energías en kWh, precios en c€/kWh e importes en miles de €"
    read = sheets.read(
        "liquidacion.csv", hourly("Concepto;Energía;Precio;Importe", "x;2000;5;0,1", title=title)
    )

    assert read.rows("quantity", "price", "amount_eur") == ["2.000 50.00 100.00"]


@pytest.mark.parametrize(
    "content",
    [
        hourly("Energía (MWh)", "5", title="Datos en kWh"),
        hourly("Energía", "5", title="Parque W, 400 kW, contratado a 2 €/kWh"),
        hourly("Energía", "5", title="Potencia instalada (MW)"),
        hourly("Energía", "5", title="MW Energía, S.L. Preparado por MJ"),
        hourly("Energía (MWh);Energía (kWh)", "5;5000"),
        hourly("Energía (MWh);Potencia;Ud.", "5;5000;kW"),
    ],
    ids=range(6),
)
def test_a_unit_of_something_else_converts_nothing(sheets, content):
    read = sheets.read("medidas.csv", content)

    assert (read.rows("energy_mwh"), read.messages()) == (["5.000"], [])


@pytest.mark.parametrize(
    ("name", "content", "cause", "energy"),
    [
        ("medidas.csv", hourly("Energía", "1500", title="Total: 1.500 kWh"), "may not be in MWh", "1.500"),
        ("medidas_MWh.csv", hourly("Energía", "2", title="Datos en kWh"), "may not be in kWh", "0.002"),
        ("medidas.csv", hourly("Energía", "1500") + "Nota: valores en kWh\n", "the note", "1.500"),
        ("medidas.csv", hourly("Energía", "1500", title="Potencia contratada en kW"), "the title", "1.500"),
        ("medidas.csv", hourly("Energía", "2", title="Cifras en miles"), "If it is in GWh", "2000.000"),
        ("medidas.csv", hourly("Energía", "2", title="Reactiva (kVArh)"), "may not be in MWh", "2.000"),
        ("medidas.csv", "Potencia instalada (MW)\n" + QUARTERS, "If it is in MW,", "1.500"),
        ("medidas.csv", hourly("Energía", "2") + "(*) Valores en kWh\n", "the note", "0.002"),
        ("medidas.csv", hourly("Energía", "2") + "Total (kWh);;;2\n", "the note", "0.002"),
        ("medidas.csv", "UP;Fecha;H1;H2;Total (kWh)\nA;15/04/2024;2;2;4\n", "in the header", "0.002"),
        ("kWh/medidas.csv", hourly("Energía", "2"), "the folder 'kWh'", "0.002"),
        ("medidas.csv", hourly("Energía", "2", title="Convertido de kWh"), "may not be in MWh", "0.002"),
        ("medidas.csv", hourly("Energía;Potencia;Ud.", "2;9;kW"), "the column 'Ud.' suggests", "0.002"),
        ("medidas.csv", hourly("Energía (MWh);Ud.", "2;kWh"), "column Ud., value 'kWh'", "2.000"),
        ("medidas.csv", hourly("Energía;Multiplicador", "2;1000"), "does not multiply", "2.000"),
    ],
    ids=range(15),
)
def test_a_unit_in_doubt_is_refused_with_a_setting_that_works(sheets, name, content, cause, energy):
    assert set(sheets.mended(name, content, cause).rows("energy_mwh")) == {energy}


def test_a_conversion_rounds_only_when_asked_and_only_once(sheets):
    content = hourly("Energía (Wh)", "1,4996", "1,5", "-2,5")

    read = sheets.mended("medidas.csv", content, "value '1,4996': in MWh this has more than the 6 decimals")

    assert read.rows("period", "energy_mwh") == ["1 0.000001", "2 0.000002", "3 -0.000003"]
    assert read.messages("decimals_rounded")


def test_a_general_setting_gives_way_to_a_title_and_a_file_s_own_does_not(sheets):
    sheets.write("cuadre.toml", 'reading.energy_unit = "kWh"\nreading.files."*3*".energy_unit = "GWh"')
    sheets.write("medidas1.csv", hourly("Energía", "1")).write("medidas4.csv", hourly("energy_mwh", "4"))
    sheets.write("medidas2.csv", hourly("Energía", "2", title="En MWh"))
    read = sheets.read("medidas3.csv", hourly("Energía", "3", title="En MWh"))

    assert read.rows("energy_mwh") == ["0.001", "2.000", "4.000", "3000.000"]


@pytest.mark.parametrize(("header", "energy"), [("energy_mwh", "5.000"), ("Energía (Wh)", "0.005")])
def test_a_file_s_own_setting_outranks_only_a_header_in_the_stored_unit(sheets, header, energy):
    sheets.write("cuadre.toml", 'reading.files."medidas.csv".energy_unit = "kWh"')

    assert sheets.read("medidas.csv", hourly(header, "5000")).rows("energy_mwh") == [energy]


def test_a_workbook_s_name_does_not_convert_a_sheet_of_another_table(sheets):
    rows = [["UP", "Código", "Fecha", "Hora", "Energía"], ["A", "ECO", 45397, 1, 50]]

    assert "may not be in MWh" in sheets.read("medidas_kWh.xlsx", workbook({"Redespachos": rows})).refusal
