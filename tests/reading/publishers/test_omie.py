"""OMIE's formats, on synthetic files."""

from datetime import date

import pytest

from cuadre.errors import InputError
from tests.language.support import in_spanish
from tests.reading.publishers.support import (
    ORDINARY_DAY,
    QUARTER_HOURLY_DAY,
    load,
    marginal,
    omie_file,
    read,
    refusal,
    write,
)

DAY = marginal(ORDINARY_DAY, ["-.81", ".00", *["12.5"] * 22])


def report(
    prices, title="Precio del mercado diario (EUR/MWh)", unit="EUR/MWh", labels=range(1, 25), day="10/04/2024"
):
    return (
        f"OMIE - Mercado de electricidad;Fecha Emisión :09/04/2024 - 13:21;;{day};{title};;;;\n\n"
        f";{';'.join(map(str, labels))};\n"
        f"Precio marginal en el sistema español ({unit});{';'.join(f'{price:>9}' for price in prices)};\n"
        f"Precio marginal en el sistema portugués ({unit});{'999,00;' * len(prices)}\n;;;;\n"
    )


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (DAY, "ascii"),
        (DAY, "utf-8-sig"),
        (DAY, "utf-16"),
        (DAY.replace("\r\n", "\r"), "ascii"),
        (DAY.replace(";\r\n", "\n").replace("*", "*;;;;;").replace(".", ","), "ascii"),
        (DAY.replace(";", "\t"), "ascii"),
        (DAY.replace(";", ","), "ascii"),
    ],
    ids=["plain", "bom", "utf-16", "cr", "saved by Excel", "tabs", "commas"],
)
def test_spain_is_the_sixth_field_however_the_file_was_saved(tmp_path, text, encoding):
    rows = read(write(tmp_path / "renamed.txt", text, encoding)).rows(
        "prices", "period", "price_eur_mwh", "source_row"
    )
    assert rows[:3] == [(1, "-0.81", 2), (2, "0.00", 3), (3, "12.50", 4)]
    assert len(rows) == 24


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (DAY[:-3], "cut short"),
        (DAY.replace("2024;4;10;7;999;12.5;\r\n", ""), "lacks period 7"),
        (DAY.replace(";10;7;", ";10;7;999;1;\r\n2024;4;10;7;"), "period 7 is surplus"),
        (DAY.replace("-.81", "n/d"), "row 2, column Spain, value 'n/d': expected a number"),
        (DAY.replace("-.81", ""), "row 2, column Spain, value '': expected a number"),
        (DAY.replace("-.81", "1.005"), "at most 2 decimals"),
        (DAY.replace("2024;4;10;1;", "2024;4;31;1;"), "expected year;month;day"),
        (DAY.replace("2024;4;10;", "24;4;10;"), "expected year;month;day"),
        ("MARGINALPDBC;\n*\n", "no prices"),
        (DAY.replace("PDBC", "PDBCPT"), "Portugal"),
    ],
)
def test_a_damaged_day_is_refused(tmp_path, text, cause):
    assert cause in refusal(write(tmp_path / "day.1", text))


def test_surplus_decimals_are_rounded_only_on_request(tmp_path):
    result = read(
        write(tmp_path / "day.1", DAY.replace("-.81", "-1.005")), reading={"surplus_decimals": "round"}
    )
    assert result.prices()[1] == "-1.01"
    assert result.notes("decimals_rounded")


def test_the_highest_version_wins(tmp_path):
    names = {
        "marginalpdbc_20240410.1": 1,
        "marginalpdbc_20240410.10 (1).txt": 10,
        "marginalpdbc_20240410.2": 2,
    }
    paths = [write(tmp_path / name, marginal(ORDINARY_DAY, [price] * 24)) for name, price in names.items()]
    assert set(load(tmp_path, "2024-04", *paths).prices().values()) == {"10.00"}


def test_two_sources_of_one_price_count_once_or_are_both_named(tmp_path):
    day = write(tmp_path / "day.1", marginal(ORDINARY_DAY, [7] * 24))
    same = write(tmp_path / "same.txt", report(["7,00"] * 24))
    assert load(tmp_path, "2024-04", day, same).tables["prices"].height == 24
    other = write(tmp_path / "other.txt", report(["7,01", *["7,00"] * 23]))
    with pytest.raises(InputError, match=r"other\.txt.*day\.1"):
        load(tmp_path / "again", "2024-04", day, other)


def test_an_auctions_rows_for_the_eve_are_session_7(tmp_path):
    rows = [(2024, 4, 9, 24, 1, "5"), *((2024, 4, 10, n, 1, "6") for n in range(1, 25))]
    result = read(write(tmp_path / "marginalpibc_2024041002.1", omie_file("MARGINALPIBC", rows)))
    prices = result.rows("prices", "date", "period", "market", "minutes")
    assert prices[:2] == [(date(2024, 4, 9), 24, "intraday_7", 60), (ORDINARY_DAY, 1, "intraday_2", 60)]
    assert not result.findings


def test_an_intraday_auction_may_start_at_noon_and_its_holes_are_named(tmp_path):
    rows = [(2025, 3, 19, n, 1, 2) for n in range(49, 95)]
    result = read(write(tmp_path / "marginalpibc_2025031903.1", omie_file("MARGINALPIBC", rows)))
    assert result.rows("prices", "period", "minutes")[0] == (49, 15)
    assert "lacks period 95-96" in result.notes("incomplete_day")[0]["message"]


def test_an_empty_auction_is_named_and_a_nameless_one_refused(tmp_path):
    text = omie_file("MARGINALPIBC", [])
    assert read(write(tmp_path / "marginalpibc_2025031903.1", text)).notes("empty_auction")
    assert "says which session it is" in refusal(write(tmp_path / "intraday.txt", text))


@pytest.mark.parametrize("encoding", ["latin-1", "utf-8"])
def test_the_report_gives_spains_row(tmp_path, encoding):
    prices = read(write(tmp_path / "a.txt", report(["1.084,08", *["-0,01"] * 23]), encoding)).prices()
    assert (prices[1], prices[24]) == ("1084.08", "-0.01")


def test_an_old_report_is_in_cents_per_kwh(tmp_path):
    text = report(["3,997"] * 24, "Precio del mercado diario (cent/kWh)", "Cent/kWh", day="01/06/2009")
    assert read(write(tmp_path / "a.txt", text)).prices()[1] == "39.97"


def test_the_report_numbers_quarters_within_hours(tmp_path):
    labels = [f"H{hour}Q{quarter}" for hour in range(1, 26) for quarter in range(1, 5)]
    text = report([f"{n},00" for n in range(1, 101)], labels=labels, day="26/10/2025")
    assert read(write(tmp_path / "a.txt", text)).prices() == {n: f"{n}.00" for n in range(1, 101)}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (report(["1,00"] * 24, "Precio del mercado intradiario (EUR/MWh)"), "not the day-ahead price"),
        (report(["1,00"] * 23), "expected 24 prices, not 23"),
        (report(["1,25"] * 24).partition("5;\nPrecio")[0], "cut short"),
    ],
)
def test_a_look_alike_or_a_damaged_report_is_refused(tmp_path, text, cause):
    assert cause in refusal(write(tmp_path / "a.txt", text))


def test_pdbf_adds_bilateral_contracts_to_the_market(tmp_path):
    rows = [(2024, 4, 10, n, "GEN1", "10.5", "", 1, 77) for n in range(1, 25)]
    result = read(write(tmp_path / "x", omie_file("PDBF", [*rows, (2024, 4, 10, 1, "GEN1", -3, 5, 4, -1)])))
    assert result.rows("schedules", "programme", "period", "energy_mwh")[:2] == [
        ("PDBF", 1, "7.500"),
        ("PDBF", 2, "10.500"),
    ]
    assert "Rows 2, 26" in result.notes("rows_summed")[0]["message"]


def test_pdvd_has_an_issue_line(tmp_path):
    rows = [(2025, 10, 1, 14, 45, 1), *((2025, 10, 2, n, "GEN1", "-0.1", 1) for n in range(1, 97))]
    schedules = read(write(tmp_path / "x", omie_file("PDVD", rows))).rows(
        "schedules", "programme", "date", "energy_mwh"
    )
    assert schedules == [("PDVP", QUARTER_HOURLY_DAY, "-0.025")] * 96


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("*", "", "cut short"),
        ("2024;4;10;24;GEN1;1;\r\n", "", "lacks period 24"),
        (";24;GEN1;1;", ";24;GEN1;;", "row 25, column power_mw, value '': expected a number"),
        (";24;GEN1;", ";25;GEN1;", "expected 1 to 24"),
    ],
)
def test_a_damaged_programme_is_refused(tmp_path, old, new, cause):
    text = omie_file("PDBF", [(2024, 4, 10, n, "GEN1", 1) for n in range(1, 25)])
    assert cause in refusal(write(tmp_path / "x", text.replace(old, new)))


def test_a_later_session_replaces_only_its_own_periods(tmp_path):
    def session(title, number, first, unit):
        rows = [(2024, 4, 10, n, number, unit, number, 0, 1) for n in range(first, 25)]
        return write(tmp_path / f"{title.lower()}_20240410{number:02}.1", omie_file(title, rows))

    paths = session("PHF", 1, 1, "GEN1"), session("PHF", 6, 13, "GEN2"), session("PHFC", 20, 20, "GEN1")
    result = load(tmp_path, "2024-04", *paths)
    assert result.rows("schedules", "period", "unit", "energy_mwh") == [
        *((n, "GEN1", "1.000") for n in range(1, 13)),
        *((n, "GEN2", "6.000") for n in range(13, 20)),
        *((n, "GEN1", "20.000") for n in range(20, 25)),
    ]
    assert not result.notes("incomplete_report")
    (absent,) = load(tmp_path / "late", "2024-04", *paths[1:]).notes("incomplete_report")
    assert "lacks period 1-12" in absent["message"]


def test_two_sessions_in_one_file_are_not_added_up(tmp_path):
    rows = [(2024, 4, 10, 24, session, "GEN1", 5, 0, 1) for session in (1, 2)]
    assert "expected one session" in refusal(write(tmp_path / "x", omie_file("PHFC", rows)))


@pytest.mark.parametrize("text", ["1.050,25", "1,050.25", "1\xa0050,25"])
def test_thousands_marks_that_cannot_be_mistaken(tmp_path, text):
    assert read(write(tmp_path / "x", DAY.replace("-.81", text))).prices()[1] == "1050.25"


@pytest.mark.parametrize("blank", ["2024;4;10;5;;;", "2024;4;10;5;50;;", "2024;4;10;5"])
def test_a_blank_intraday_price_is_missing_and_the_rest_are_read(tmp_path, blank):
    text = marginal(ORDINARY_DAY, [50] * 24, "MARGINALPIBC").replace("2024;4;10;5;999;50;", blank)
    result = read(write(tmp_path / "marginalpibc_2024041001.1", text))
    assert sorted(result.prices()) == [period for period in range(1, 25) if period != 5]
    assert "lacks period 5." in result.notes("incomplete_day")[0]["message"]


def test_a_refusal_in_spanish_quotes_the_files_own_braces_and_percent_signs(tmp_path):
    path = write(tmp_path / "{0}%s", marginal(ORDINARY_DAY, ["{row}%d", *[50] * 23]))
    with pytest.raises(InputError) as error:
        read(path)

    assert in_spanish(error.value.message).startswith(
        "{0}%s, fila 2, columna España, valor '{row}%d': se esperaba un número. Pida de nuevo el fichero"
    )
