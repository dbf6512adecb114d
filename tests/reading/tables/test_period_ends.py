"""Ends of periods, seasons and time zones. In 2024, 31 March has 23 hours and 27 October has 25."""

from datetime import date, time

import pytest

from tests.reading.support import workbook

ENDS = [f"{hour:02d}:00" for hour in range(1, 25)]
TITLE = "Curva de carga (hora fin de periodo)\n"


def table(header, times, day="15/04/2024;"):
    """Each row's energy is its place in the file."""
    return f"UP;{header};Energía\n" + "".join(f"A;{day}{at};{n}\n" for n, at in enumerate(times, start=1))


def in_order(count, day="2024-04-15"):
    return [f"{day} {n} {n}.000" for n in range(1, count + 1)]


def stored(read):
    return read.rows("date", "period", "energy_mwh")


NEXT_MIDNIGHT = table("Fecha y hora", [*(f"15/04/2024 {at}" for at in ENDS[:-1]), "16/04/2024 00:00"], "")
WIDE = f"UP;Fecha;{';'.join(ENDS)}\nA;15/04/2024;{';'.join(map(str, range(1, 25)))}\n"
SHEET = [
    ["UP", "Fecha", "Hora fin", "MWh"],
    *(["A", date(2024, 4, 15), time(n % 24), n] for n in range(1, 25)),
]


@pytest.mark.parametrize(
    "content",
    [
        TITLE + NEXT_MIDNIGHT,
        TITLE + WIDE,
        NEXT_MIDNIGHT.replace("Fecha y hora", "Fin"),
        table("Fecha;Hora fin", ENDS),
        table("Fecha;Hour ending", [*ENDS[:-1], "00:00"]),
        table("Fecha y hora (fin de periodo)", [*ENDS[:-1], "00:00"], "15/04/2024 "),
        table("Fecha;Hora;Marca", [f"{at};fin de periodo" for at in ENDS]),
        table("Fin (UTC)", [f"{14 + n // 24}/04/2024 {n % 24}:00" for n in range(23, 47)], ""),
        workbook({"a": SHEET}),
    ],
    ids=range(9),
)
def test_times_that_are_said_to_end_their_periods(sheets, content):
    read = sheets.read("medidas", content)

    assert stored(read) == in_order(24)
    assert "times were read as the end of each period" in read.messages()[0]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (NEXT_MIDNIGHT, "run to 00:00"),
        (NEXT_MIDNIGHT.replace("Fecha y hora", "start"), "run to 00:00"),
        (table("Fecha;Hora", [*ENDS[:-1], "00:00"]), "run to 00:00"),
        (table("Fecha;Hora", ENDS), "row 25, column Hora, value '24:00': no period starts at 24:00"),
        (WIDE, "its last column is '24:00'"),
    ],
    ids=range(5),
)
def test_ends_that_are_not_said_to_be_need_the_setting(sheets, content, cause):
    assert stored(sheets.mended("medidas.csv", content, cause)) == in_order(24)


def test_starts_under_a_title_of_ends_need_the_setting(sheets):
    content = TITLE + table("Fecha y hora", ["00:00", *ENDS[:-1]], "15/04/2024 ")

    assert stored(sheets.mended("medidas.csv", content, "begin at 00:00")) == in_order(24)


def test_a_day_of_utc_in_winter_is_not_taken_for_ends(sheets):
    read = sheets.read("medidas.csv", table("start", [f"{n:02d}:00Z" for n in range(24)], "2024-01-15T"))

    assert stored(read)[::23] == ["2024-01-15 2 1.000", "2024-01-16 1 24.000"]


def test_a_lone_midnight_that_ends_a_period_is_not_guessed(sheets):
    assert "write 24:00" in sheets.read("medidas.csv", table("Fecha;Hora fin", ["00:00"])).refusal


@pytest.mark.parametrize(
    ("day", "header", "times"),
    [
        ("2024-10-27", "Hora fin", ["01:00", "02:00", "02:00", "03:00", "04:00"]),
        ("2024-10-27", "Hora fin", ["01:00", "02:00", "03:00", "03:00", "04:00"]),
        ("2024-10-27", "Hora fin;Bandera", ["01:00;1", "02:00;1", "02:00;0", "03:00;0", "04:00;0"]),
        ("2024-10-27", "Hora fin;Horario", ["01:00;V", "02:00;V", "03:00;V", "03:00;I", "04:00;I"]),
        ("2024-10-27", "Hora;X", ["00:00;verano", "01:00;verano", "02:00;verano", "02:00;invierno"]),
        ("2024-10-27", "Hora;Verano", ["1;sí", "2;sí", "3;sí", "3;no", "4;no"]),
        ("2024-10-27", "Hora;Verano", ["1;1", "2;1", "3;1", "4;0", "5;0"]),
        ("2024-10-27", "Hora;X", ["00:00;CEST", "01:00;+02:00", "00:00;UTC", "02:00;UTC+1", "03:00;CET"]),
        ("2024-10-27", "Hora;Huso", ["00:00;2", "01:00;", "02:00;2", "02:00;1"]),
        ("2024-03-31", "Hora fin", ["01:00", "02:00", "04:00"]),
        ("2024-03-31", "Hora fin", ["01:00", "03:00", "04:00"]),
        ("2024-03-31", "Hora;Verano", ["1;0", "2;0", *(f"{n};1" for n in range(4, 25))]),
    ],
    ids=range(12),
)
def test_the_changes_of_the_clocks(sheets, day, header, times):
    assert stored(sheets.read("medidas.csv", table(f"Fecha;{header}", times, f"{day};"))) == in_order(
        len(times), day
    )


def test_the_repeated_hour_with_a_row_for_each_sign(sheets):
    times = [f"{at};{word}" for at in ("01:00", "02:00", "02:00") for word in ("Consumo", "Generación")]

    read = sheets.read("medidas.csv", table("Fecha;Hora;Tipo", times, "27/10/2024;"))

    assert read.rows("period", "energy_mwh") == ["2 1.000", "3 1.000", "4 1.000"]


@pytest.mark.parametrize(
    ("title", "header", "cell", "period"),
    [
        ("Zona horaria: UTC", "Hora", "10:15", 50),
        ("Hora de Canarias", "Hora", "10:15", 46),
        ("", "Hora (UTC)", "10:15", 50),
        ("", "Hora\n;;UTC", "10:15", 50),
        ("", "Hora;X", "10:15;Europe/Madrid", 42),
        ("Hora CET. Fecha fin: 30/04/2024. Hora fin: 18:00", "Hora", "10:15", 42),
    ],
)
def test_time_zones(sheets, title, header, cell, period):
    content = f"{title}\n" + table(f"Fecha;{header}", [cell])

    assert sheets.read("medidas.csv", content).rows("period") == [str(period)]


@pytest.mark.parametrize(
    ("content", "cause", "period"),
    [
        ("Horas en UTC\n" + table("Fecha;Hora", ["10"]), "numbered periods count from midnight", 10),
        ("GMT+1\n" + table("Fecha;Hora", ["10:15"]), "speaks of UTC+1", 46),
        (table("Fecha;Hora;X", ["10;UTC"]), "column X, value 'UTC'", 10),
        (table("Fecha;Hora;X", ["10:15;invierno"]), "not on this season's time", 42),
        (table("Fecha;Hora;X", ["10:15;America/New_York"]), "value 'America/New_York'", 42),
        (table("Fecha;Hora inicio;Hora fin", ["10:15;14:15"]), "does not span one hour", 42),
    ],
    ids=range(6),
)
def test_a_time_in_doubt_is_refused_with_a_setting_that_works(sheets, content, cause, period):
    assert sheets.mended("medidas.csv", content, cause).rows("period") == [str(period)]


def test_a_span_of_unavailability_may_end_at_24_00(sheets):
    content = "UP;Desde;Hasta;Potencia disponible\nA;15/04/2024 10:00;15/04/2024 24:00;0\n"

    assert sheets.read("indisponibilidades.csv", content).rows("to_time") == ["2024-04-15 22:00:00"]


def prices(day, header, times):
    return f"Mercado;{header};Precio\n" + "".join(f"diario;{day}{at};50\n" for at in times)


def test_24_prices_on_a_day_of_96_need_the_setting(sheets):
    content = prices("13/10/2025;", "Fecha;Hora", range(1, 25))

    assert sheets.mended("precios.csv", content, "cleared by quarter-hours").rows("minutes") == ["60"] * 24


def test_24_numbered_hours_on_the_long_day_need_the_setting(sheets):
    content = table("Fecha;Hora", range(1, 25), "27/10/2024;")

    assert stored(sheets.mended("medidas.csv", content, "has 25 hours")) == in_order(24, "2024-10-27")


def test_a_repeated_hour_that_is_given_once_has_no_price(sheets):
    times = ["01:00+02:00", "02:00+02:00", "03:00+01:00", "04:00+01:00"]

    read = sheets.read("precios.csv", prices("2021-10-31T", "datetime", times))

    assert read.rows("period") == ["2", "5", "6"]
    assert "may be the sum of both" in read.messages("repeated_hour_given_once")[0]
