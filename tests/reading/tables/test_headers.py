"""Headers that name a programme, a market or a product; kinds of unit; and statements of totals."""

from datetime import date

import pytest

from tests.reading.support import workbook
from tests.reading.tables.support import hourly


def prices(header, cells):
    return f"Fecha;Periodo;Minutos;{header}\n03/11/2025;41;15;{cells}\n"


@pytest.mark.parametrize(
    ("name", "header", "cells", "rows"),
    [
        ("programas", "PHFC (MWh)", "10", ["PHFC 10.000"]),
        ("datos", "Programa PDBF (kWh);Energía P48 cierre", "1000;2", ["P48CIERRE 2.000", "PDBF 1.000"]),
        ("schedules", "PDBF;PHFC;P48", "1;;3", ["P48 3.000", "PDBF 1.000"]),
        ("programas", "Programa final PHFC (kW)", "500", ["PHFC 0.500"]),
        ("programas", "PHFC venta;PHFC compra;PDBF venta", "5;2;4", ["PDBF 4.000", "PHFC 3.000"]),
    ],
)
def test_a_header_names_the_programme(sheets, name, header, cells, rows):
    assert sheets.read(f"{name}.csv", hourly(header, cells)).rows("programme", "energy_mwh") == rows


@pytest.mark.parametrize(
    ("header", "cells", "rows"),
    [
        ("Precio mercado diario (€/MWh)", "60,00", ["day_ahead 60.00"]),
        ("Day-ahead price (EUR/MWh);Intraday 1 price", "60;61", ["day_ahead 60.00", "intraday_1 61.00"]),
        ("PMD;Precio intradiario 2 (c€/kWh)", "60;6,2", ["day_ahead 60.00", "intraday_2 62.00"]),
        ("Precio diario Portugal;Precio diario España", "50;60", ["day_ahead 60.00"]),
    ],
)
def test_a_header_names_the_market(sheets, header, cells, rows):
    assert sheets.read("precios.csv", prices(header, cells)).rows("market", "price_eur_mwh") == rows


@pytest.mark.parametrize(
    ("name", "header"),
    [
        ("precios de balance", "Precio desvío a subir (€/MWh);Precio desvío a bajar (€/MWh)"),
        ("precios", "Precio de cobro desvíos a subir;Precio de pago desvíos a bajar"),
        ("data", "Long imbalance price (EUR/MWh);Short imbalance price (EUR/MWh)"),
        ("balancing_prices", "imbalance_up;imbalance_down"),
    ],
)
def test_a_price_for_each_side(sheets, name, header):
    read = sheets.read(f"{name}.csv", prices(header, "40;100"))

    assert read.rows("product", "direction", "price") == ["imbalance down 100.00", "imbalance up 40.00"]


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("precios", prices("Precio mercado intradiario", "5"), "has no column market"),
        ("precios", prices("Precio OMIE intradiario 1", "5"), "has no column market"),
        ("precios", prices("Precio diario;PMD", "5;6"), "mean the same"),
        ("datos", prices("Desvío a subir;Desvío a bajar", "5;6"), "has no column"),
        ("precios de balance", prices("Desvío a subir (MWh)", "5"), "has no column"),
        ("programas", hourly("PHFC (MWh)", "5", ""), "row 3, column PHFC (MWh): has no value"),
        ("programas", "UP;Fecha;P47;P48;P49\nA;03/11/2025;1;2;3\n", "has no column programme"),
        ("liquidación", "Concepto;UP;Mes;Importe\nDesvíos;A;noviembre;1\n", "expected a date"),
        ("liquidación", "Concepto;UP;Fecha;Minutos;Importe\nDesvíos;A;03/11/2025;15;1\n", "no column period"),
    ],
    ids=range(9),
)
def test_what_a_header_leaves_unsaid_is_refused(sheets, name, content, cause):
    assert cause in sheets.read(f"{name}.csv", content).refusal


@pytest.mark.parametrize("header", ["UP;Tipo;Cliente;Participación (%)", "Unit;Technology;Client;Ownership"])
def test_technologies_are_kinds_and_a_client_is_the_owner(sheets, header):
    content = f"{header}\nA;Eólica;X;60 %\nA;Wind;Y;40%\nB;Batería;X;\nC;Comercializadora;X;100\n"

    assert sheets.read("unidades.csv", content).rows("unit", "kind", "participant", "share") == [
        "A generation X 60.000",
        "A generation Y 40.000",
        "B storage X None",
        "C demand X 100.000",
    ]


@pytest.mark.parametrize(
    ("header", "cell", "span"),
    [
        ("Fecha", "03/11/2025", "2025-11-03 1 1440"),
        ("Mes;Fecha", "10;26/10/2025", "2025-10-26 1 1500"),
        ("Mes", "11/2025", "2025-11-01 1 43200"),
        ("Month", "March 2026", "2026-03-01 1 44580"),
        ("Mes", "oct-25", "2025-10-01 1 44700"),
        ("Fecha", "2025-11", "2025-11-01 1 43200"),
        ("Periodo", "202511", "2025-11-01 1 43200"),
    ],
)
def test_a_total_lasts_its_whole_day_or_month(sheets, header, cell, span):
    read = sheets.read("liquidación.csv", f"Concepto;UP;{header};Importe (€)\nDesvíos;A;{cell};-2.000,00\n")

    assert read.rows("date", "period", "minutes", "amount_eur") == [f"{span} -2000.00"]


def test_a_workbook_keeps_a_month_as_one_of_its_days(sheets):
    rows = [["Concepto", "BRP", "Mes", "Importe"], ["Desvíos", "A", date(2025, 11, 30), 5]]

    read = sheets.read("liquidación.xlsx", workbook({"a": rows}))

    assert read.rows("unit", "date", "minutes") == ["A 2025-11-01 43200"]
