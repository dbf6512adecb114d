"""Figures whose sign or direction lies in another column, or in their header."""

import pytest

from cuadre.reading.grids import delimited
from tests.reading.tables.support import hourly


@pytest.mark.parametrize(
    ("name", "header", "rows", "column"),
    [
        ("redespachos", "Código;Energía;Subir/Bajar", ["ECO;5;Subir", "ECO;7;Bajar"], "energy_mwh"),
        ("redespachos", "Código;Energía;X", ["ECO;5;A SUBIR", "ECO;7;a bajar"], "energy_mwh"),
        ("redespachos", "Código;Energía;Sentido", ["ECO;5;S", "ECO;7;B"], "energy_mwh"),
        ("redespachos", "Código;Energía;Sentido", ["ECO;5;Subir", "ECO;-7;Bajar"], "energy_mwh"),
        ("redespachos", "Código;Energía a subir;Energía a bajar", ["ECO;5;0", "ECO;;7"], "energy_mwh"),
        ("redespachos", "Código;Energía;\n;;;;Subir;Bajar", ["ECO;5;-", "ECO;0;-7"], "energy_mwh"),
        ("redespachos", "Código;Energía;X", ["ECO;5;↑", "ECO;7;Redespacho a bajar"], "energy_mwh"),
        ("activaciones", "Tipo;Sentido;Energía", ["mer;subir;5", "mer;bajar;7"], "energy_mwh"),
        ("medidas", "Energía;Tipo", ["5;Generación", "7;Consumo"], "energy_mwh"),
        ("medidas", "Energía;Signo", ["5;1", "7;-1"], "energy_mwh"),
        ("medidas", "Energía;X", ["5;+", "7;-"], "energy_mwh"),
        ("medidas", "Generación (MWh);Consumo_kWh", ["6;1000", ";7000"], "energy_mwh"),
        ("programas", "Programa;Energía;Oferta", ["P48;5;Venta", "P48;7;Compra"], "energy_mwh"),
        (
            "liquidacion",
            "Concepto;Importe;Tipo",
            ["x;5;Derecho de cobro", "x;7;Obligación de pago"],
            "amount_eur",
        ),
        ("liquidacion", "Concepto;Cobro (€);Pago (€)", ["x;6;1", "x;0;7"], "amount_eur"),
    ],
    ids=range(15),
)
def test_a_word_gives_a_figure_its_sign(sheets, name, header, rows, column):
    read = sheets.read(f"{name}.csv", hourly(header, *rows))

    assert [line.split(".")[0] for line in read.rows("period", column)] == ["1 5", "2 -7"]
    assert any("made negative" in message for message in read.messages()) == (";-7" not in rows[1])


def test_a_redispatch_each_way_in_one_period_stays_two(sheets):
    read = sheets.read(
        "redespachos.csv", hourly("Código;Subir;Bajar;Precio subir;Precio bajar", "ECO;5;7;60;40")
    )

    assert read.rows("energy_mwh", "price_eur_mwh") == ["-7.000 40.00", "5.000 60.00"]


def test_a_period_s_production_and_consumption_are_netted_wherever_they_lie(sheets, monkeypatch):
    monkeypatch.setattr(delimited, "BLOCK_BYTES", 64)
    rows = [f"A;15/04/2024;{hour};{cells}\n" for cells in ("5;Generación", "7;Consumo") for hour in (1, 2, 3)]

    read = sheets.read("medidas.csv", "UP;Fecha;Hora;Energía;Tipo\n" + "".join(rows))

    assert read.rows("period", "energy_mwh") == ["1 -2.000", "2 -2.000", "3 -2.000"]


@pytest.mark.parametrize(
    "content",
    [
        "Tipo;Fecha;Periodo;Precio a subir;Precio a bajar\nprogramada;15/04/2024;1;60;0\n",
        "Tipo;Fecha;Periodo;Subir;Bajar\nprogramada;15/04/2024;1;60;0\n",
        "Tipo;Fecha;Periodo;Precio;X\nprogramada;15/04/2024;1;60;Subir\nprogramada;15/04/2024;1;0;Bajar\n",
    ],
    ids=range(3),
)
def test_where_the_table_has_a_direction_the_word_fills_it_and_signs_stay(sheets, content):
    read = sheets.read("precios terciaria.csv", content)

    assert read.rows("direction", "price_eur_mwh") == ["down 0.00", "up 60.00"]


def test_a_table_of_several_powers_takes_a_column_each_way_for_its_first(sheets):
    content = "Zona;Fecha;Periodo;Minutos;Subir (MW);Bajar (kW)\nZ;15/04/2025;1;15;5;6000\n"

    assert sheets.read("banda secundaria.csv", content).rows("direction", "assigned_mw") == [
        "down 6.000",
        "up 5.000",
    ]


def test_an_activation_in_a_column_each_way_may_give_its_power_or_its_energy(sheets):
    header = "Tipo;Potencia subir;Energía subir;Potencia bajar;Energía bajar"
    content = hourly(header, "programada;4;;0;0", "programada;;;;5", "programada;;2;;")

    assert sheets.read("activaciones.csv", content).rows("period", "direction", "power_mw", "energy_mwh") == [
        "1 up 4.000 None",
        "2 down None -5.000",
        "3 up None 2.000",
    ]


def test_in_a_statement_a_direction_signs_the_energy_and_not_the_amount(sheets):
    read = sheets.read("liquidacion.csv", hourly("Concepto;Sentido;Energía;Importe", "x;Bajar;5;20"))

    assert read.rows("quantity", "amount_eur") == ["-5.000 20.00"]


@pytest.mark.parametrize(
    ("name", "content", "cause", "energies"),
    [
        ("medidas", hourly("Energía", "5", "7", title="Consumo horario"), "the title", [-5, -7]),
        (
            "medidas",
            hourly("Energía", "5", "-7", title="Consumo positivo, generación negativa"),
            "title",
            [-5, 7],
        ),
        ("medidas", hourly("Consumo", "5", "-7"), "other figures of the file have a minus sign", [-5, 7]),
        ("programas", hourly("P48;X", "5;AS", "7;AE"), "holds 'AS' and 'AE'", [5, -7]),
        ("programas", hourly("P48;X", "5;Activa saliente", "7;Activa entrante"), "holds", [5, -7]),
        ("medidas", hourly("Energía;Tipo", "5;Solar", "7;Consumo auxiliares"), "row 3", [5, 7]),
        ("medidas", hourly("Consumo;Devuelta (MWh)", "5;1"), "goes the other way", [-5]),
        ("medidas", hourly("Consumo;Vertida;Generada", "5;1;9"), "mean the same", [-5]),
        ("medidas", hourly("Energía;X", "5;1", "7;-1"), "holds '1' and '-1'", [5, -7]),
        ("programas", hourly("P48;Sentido", "5;Salida", "7;Entrada"), "value 'Salida'", [5, -7]),
        ("medidas", hourly("Energía;Notas", "5;ok", "7;Consumo"), "row 3, column Notas", [5, 7]),
        ("medidas", hourly("Energía;Desvío", "5;Subir", "7;Bajar"), "value 'Bajar'", [5, 7]),
        ("redespachos", hourly("Código;Energía;Tipo", "ECO;5;Consumo"), "value 'Consumo'", [5]),
        ("redespachos a bajar", hourly("Código;Energía", "ECO;5"), "the name", [-5]),
    ],
    ids=range(14),
)
def test_a_sign_in_doubt_is_refused_with_a_setting_that_works(sheets, name, content, cause, energies):
    read = sheets.mended(f"{name}.csv", content, cause)

    assert read.rows("period", "energy_mwh") == [f"{n} {energy}.000" for n, energy in enumerate(energies, 1)]


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        (["ECO;-5,0;Subir"], "row 2, column Energía, value '-5,0': contradicts the row's direction"),
        (["ECO;5;Bajar", "ECO;7;"], "row 3, column Sentido: has no value"),
    ],
)
def test_a_row_at_odds_with_its_direction_is_refused(sheets, rows, cause):
    assert cause in sheets.read("redespachos.csv", hourly("Código;Energía;Sentido", *rows)).refusal


def test_upward_reserve_is_not_read_from_a_downward_row(sheets):
    content = hourly("Potencia asignada;Sentido", "5;Subir", "7;Bajar")

    assert "row 3, column Sentido, value 'Bajar'" in sheets.read("asignaciones reserva.csv", content).refusal


@pytest.mark.parametrize(
    "content",
    [
        hourly("Energía;Nombre", "5;Cooperativa de Consumo", "7;Cooperativa de Consumo"),
        hourly("Energía;Observaciones", "5;Orden de bajar carga", "7;corregido, venía en kWh"),
        hourly("Energía;Dirección;Estado", "5;Calle Mayor;-", "7;Calle Mayor;-"),
        hourly("Energía;Tipo;Calidad", "5;Generación;R", "7;Generación;E"),
        hourly("Energía;Consumo", "5;1", "7;1", title="Generación y consumo"),
    ],
    ids=range(5),
)
def test_names_and_remarks_are_harmless(sheets, content):
    read = sheets.read("medidas.csv", content)

    assert (read.rows("energy_mwh"), read.messages()) == (["5.000", "7.000"], [])


@pytest.mark.parametrize("word", ["Consumo", "kWh", "UTC", "fin de periodo"])
def test_a_word_far_down_a_column_that_is_left_out_is_seen(sheets, word):
    rows = "".join(f"U{n};15/04/2024 10:15;5;{word if n == 700 else f'lote {n}'}\n" for n in range(800))

    read = sheets.mended(
        "medidas.csv", "UP;Inicio;Energía;Lote\n" + rows, f"row 702, column Lote, value '{word}'"
    )

    assert set(read.rows("energy_mwh")) == {"5.000"}
