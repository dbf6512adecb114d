"""Files whose titles, labels or other columns say something that a plain reading would miss."""

from datetime import date

import pytest

from tests.reading.support import workbook

HOURLY = "Unidad;Fecha;Hora;Energía\n"


def one_period(header, cells):
    return f"Unidad;Fecha;{header};Energía\nA;15/04/2024;{cells};5\n"


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("medidas.csv", one_period("Hora;Periodo;Minutos", "10;2;15"), "are not the same time"),
        ("medidas.csv", one_period("Hora;Cuarto;Minutos", "10:00;2;15"), "are not the same time"),
        ("medidas.csv", one_period("Hora;Minutos", "H3Q2;60"), "expected 15, the length"),
        ("medidas.csv", one_period("Hora;Minutos", "10-14;60"), "does not span one hour"),
        ("reserve_prices.csv", "date,period,price\n2024-04-15,H3Q2,5\n", "expected 60, the length"),
        ("omie.csv", "Fecha;Hora;Precio\n15/04/2024;4;5\n", "could be reserve_prices or "),
        ("meters.csv", "unit,date,period,minutes,energy_mwh;;;;\nA;15/04/2024;1;60;1,5\n", "all in one cell"),
        (
            "indisponibilidades.csv",
            "Unidad;Desde;Hora;Hasta;Potencia disponible\nA;15/04/2024;10:00;16/04/2024;0\n",
            "put each day and its time in one cell",
        ),
        (
            "medidas.csv",
            HOURLY + "A;15/04/2024;1;12,345\nA;15/04/2024;2;10,000\nA;15/04/2024;3;12.5\n",
            "reading.decimal_mark",
        ),
        ("medidas.csv", HOURLY + "A;15/04/2024;1;1\nA;15/04/2024;2;2\n;;;4\n", "row 4, column Unidad"),
    ],
    ids=range(10),
)
def test_a_reading_that_the_file_speaks_against_is_refused(inputs, name, content, cause):
    assert cause in inputs.write(name, content).refusal()


@pytest.mark.parametrize(
    "content",
    [
        one_period("Hora", "H3Q2"),
        one_period("Hora", "02:15-02:30"),
        one_period("Hora", "02:15-02:29"),
        one_period("Hora;Cuarto;Minutos", "3;2;15"),
        one_period("Hora;QH;Minutos", "3;10;15"),
        one_period("Hora;Periodo;Minutos", "3;10;15"),
        one_period("Hora inicio;Hora fin", "02:15;02:30"),
        one_period("Hora", "2:15:00 a. m."),
        "Grupo de 400 kW, a 2 €/kWh\nGenerado a las 10:00 UTC\n" + one_period("Hora", "02:15"),
        one_period("Hora", "H3Q2") + "A;15/04/2024;Total;5\n\nFuente: SIMEL\n",
        one_period("Hora", "H3Q2").replace("15/04/2024", "lunes, 15 de abril de 2024"),
    ],
    ids=range(11),
)
def test_what_agrees_is_read(inputs, content):
    assert inputs.write("medidas.csv", content).load().meters() == ["A 2024-04-15 10 15 5.000"]


@pytest.mark.parametrize(
    ("day", "span", "expected"),
    [
        ("2024-03-31", "01-03", "2 60"),
        ("2024-03-31", "01:45-03:00", "8 15"),
        ("2024-10-27", "2A:45-2B:00", "12 15"),
    ],
)
def test_a_span_may_take_in_a_change_of_the_clocks(inputs, day, span, expected):
    inputs.write("medidas.csv", f"{HOURLY}A;{day};{span};5\n").load(day[:7])

    assert inputs.rows("meters", "period", "minutes") == [expected]


def test_an_unlabelled_last_row_of_sums_is_a_totals_row(inputs):
    inputs.write("medidas.csv", HOURLY + "A;15/04/2024;1;1.000,5\nA;15/04/2024;2;2\n;;;1.002,5\n").load()

    assert inputs.rows("meters", "energy_mwh") == ["2.000", "1000.500"]
    assert inputs.findings() == [("info", "totals_row", "medidas.csv")]


def test_days_that_a_spreadsheet_swapped_are_not_lost_to_other_months(inputs):
    days = [*(date(2024, day, 4) for day in range(1, 13)), *(f"{day}/04/2024" for day in range(13, 31))]
    rows = [HOURLY.strip().split(";"), *(["A", day, 1, 5] for day in days)]

    assert "swaps day and month" in inputs.write("medidas.xlsx", workbook({"a": rows})).refusal()


def test_samples_that_begin_at_midnight_keep_their_time(inputs):
    inputs.write("scada.csv", "UP;Fecha;Potencia activa (MW)\nA;15/04/2024 0:00:04;4\n").load()

    assert inputs.rows("telemetry_quarters", "start_utc") == ["2024-04-14 22:00:00.000000"]


def test_notes_with_figures_are_named_and_not_refused(inputs):
    inputs.write("notas.txt", "Faltan los días 3, 4, 5.\n").write("Notes.xlsx", workbook({"a": [["x", 1]]}))

    assert [name for _, _, name in inputs.load().findings()] == ["Notes.xlsx#a", "notas.txt"]


@pytest.mark.parametrize(("total_mw", "units"), [(30, ["A", "B"]), (7, ["A", "B", "TOTAL"])])
def test_in_a_table_of_one_figure_the_sum_tells_a_total_from_a_unit(inputs, total_mw, units):
    inputs.write("srap_plants.csv", f"unit,installed_mw\nA,10\nB,20\nTOTAL,{total_mw}\n")

    assert inputs.load().rows("srap_plants", "unit") == units


def test_pasted_text_and_prices(inputs):
    inputs.write("units.csv", "unit,kind,participant\nA,generation,Energía\u00a0Sur\n")
    inputs.write("reserve_prices.csv", "date,period,price\n2024-04-15,1,€-0.5\n").load()

    assert inputs.rows("units", "participant") == ["Energía Sur"]
    assert inputs.rows("reserve_prices", "price_eur_mw") == ["-0.50"]
