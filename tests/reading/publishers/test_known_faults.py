"""Mistakes that readers of these files are known to make. All the files are synthetic."""

import time
from datetime import date, datetime, timedelta

import pytest

from cuadre.errors import InputError
from tests.reading.publishers.support import (
    LONG_DAY,
    ORDINARY_DAY,
    QUARTER_HOURLY_DAY,
    SHORT_DAY,
    a44,
    a44_series,
    i90_sheet,
    indicator,
    load,
    marginal,
    omie_file,
    read,
    refusal,
    spanish_csv,
    write,
)

KEYS = ["Unidad de Programación", "Tipo Oferta"]
HOURS = [f"{hour:02}-{hour + 1:02}" for hour in range(24)]


def programme(tmp_path, values, **options):
    return spanish_csv(tmp_path / "I90DIA02.csv", i90_sheet(KEYS, [("GEN1", 1, values)], **options))


def test_a_23_hour_day_is_not_padded(tmp_path):
    assert len(read(write(tmp_path / "a", marginal(SHORT_DAY, [1] * 23))).prices()) == 23
    assert "period 24 is surplus" in refusal(write(tmp_path / "b", marginal(SHORT_DAY, [1] * 24)))
    options = {"day": SHORT_DAY, "labels": HOURS, "label": "Hora"}
    padded = programme(tmp_path, {"02-03": 0, "03-04": 7, "23-24": 8}, **options)
    assert read(padded).rows("schedules", "period", "energy_mwh") == [(3, "7.000"), (23, "8.000")]
    assert "only 23 periods" in refusal(programme(tmp_path, {"02-03": 5}, **options))


def test_hour_25_is_kept(tmp_path):
    result = load(tmp_path, "2024-10", write(tmp_path / "a", marginal(LONG_DAY, range(1, 26))))
    assert result.rows("prices", "period", "start_utc", "price_eur_mwh")[-1] == (
        25,
        datetime(2024, 10, 27, 22),
        "25.00",
    )
    assert "lacks period 25" in refusal(write(tmp_path / "b", marginal(LONG_DAY, [1] * 24)))


def test_the_first_24_quarters_are_not_a_day(tmp_path):
    assert "lacks period 25-96" in refusal(write(tmp_path / "a", marginal(QUARTER_HOURLY_DAY, [1] * 24)))
    result = load(
        tmp_path, "2025-10", write(tmp_path / "b", indicator(600, QUARTER_HOURLY_DAY, [1] * 24, minutes=15))
    )
    assert set(result.rows("prices", "minutes")) == {(15,)}
    assert "lacks period 25-96" in result.notes("incomplete_day")[0]["message"]


def test_a_quarter_hourly_sheet_is_not_read_as_hourly(tmp_path):
    result = load(tmp_path, "2024-04", programme(tmp_path, {5: 1}, label="Hora"))
    assert result.rows("schedules", "minutes", "start_utc") == [(15, datetime(2024, 4, 9, 23))]
    assert "has 96 quarter-hours" in refusal(programme(tmp_path, {5: 1}, labels=range(1, 25)))


def test_mw_are_not_summed_as_mwh(tmp_path):
    rows = [(2025, 10, 2, n, 1, "GEN1", 100, 0, 1) for n in range(1, 97)]
    assert (
        read(write(tmp_path / "a", omie_file("PHFC", rows))).tables["schedules"]["energy_mwh"].sum() == 2400
    )
    in_mw = programme(tmp_path, dict.fromkeys(range(1, 97), 100), measure="MW")
    assert read(in_mw).tables["schedules"]["energy_mwh"].sum() == 2400


def test_a_renamed_header_gives_the_rows_or_a_refusal_but_never_nothing(tmp_path):
    path = programme(tmp_path, {"00-01": 3}, labels=HOURS, label="Periodo")
    assert read(path).rows("schedules", "period", "energy_mwh") == [(1, "3.000")]
    renamed = path.read_bytes().decode().replace("Unidad de Programación", "Instalación")
    assert "expected a header" in refusal(write(path, renamed))


@pytest.mark.parametrize(
    ("text", "day"), [("14-enero-2026", date(2026, 1, 14)), ("01-Diciembre-2025", date(2025, 12, 1))]
)
def test_spanish_dates_need_no_locale(tmp_path, text, day):
    assert read(programme(tmp_path, {1: 3}, day=text)).rows("schedules", "date") == [(day,)]


def test_intraday_and_portuguese_prices_stay_out_of_the_day_ahead_series(tmp_path):
    document = a44(
        a44_series(ORDINARY_DAY, {1: 111}, curve="A03", contract="A07"),
        a44_series(ORDINARY_DAY, {1: 222}, curve="A03", zone="10YPT-REN------W"),
        a44_series(ORDINARY_DAY, {1: 5}, curve="A03"),
    )
    intraday = write(
        tmp_path / "marginalpibc_2024041001.1", marginal(ORDINARY_DAY, [333] * 24, "MARGINALPIBC")
    )
    result = load(tmp_path, "2024-04", write(tmp_path / "a.xml", document), intraday)
    assert set(result.rows("prices", "market", "price_eur_mwh")) == {
        ("day_ahead", "5.00"),
        ("intraday_1", "333.00"),
    }
    assert "contract type A07" in result.notes("not_read")[0]["message"]


def test_overlapping_series_count_once(tmp_path):
    series = a44_series(ORDINARY_DAY, {1: 5}, curve="A03")
    paths = (
        write(tmp_path / "a.xml", a44(series, series)),
        write(tmp_path / "b.json", indicator(600, ORDINARY_DAY, [5] * 24)),
    )
    assert load(tmp_path, "2024-04", *paths).tables["prices"].height == 24


def test_the_repeated_hour_by_its_letters(tmp_path):
    labels = [*HOURS[:2], "02-03a", "02-03b", *HOURS[3:]]
    sheet = programme(
        tmp_path, {"02-03a": 1, "02-03b": 2, "03-04": 3}, day=LONG_DAY, labels=labels, label="Hora"
    )
    meters = write(
        tmp_path / "meters.csv",
        "unit;start;minutes;energy_mwh\nGEN1;27/10/2024 2A:00;60;1\nGEN1;27/10/2024 2B:00;60;2\n",
    )
    result = load(tmp_path, "2024-10", sheet, meters)
    assert result.rows("schedules", "period", "energy_mwh") == [(3, "1.000"), (4, "2.000"), (5, "3.000")]
    assert result.rows("meters", "period", "energy_mwh") == [(3, "1.000000"), (4, "2.000000")]


@pytest.fixture(params=["UTC", "Pacific/Auckland"])
def host_zone(request, monkeypatch):
    if not hasattr(time, "tzset"):
        pytest.skip("this system cannot change a process's time zone")
    with monkeypatch.context() as patch:
        patch.setenv("TZ", request.param)
        time.tzset()
        yield
    time.tzset()


def test_the_repeated_hour_by_its_offsets_in_any_host_zone(tmp_path, host_zone):
    lines = [
        f"600;Precio;{geo};Zona;{price};2024-10-27T02:00:00+0{offset}:00"
        for geo, price, offset in ((3, 1, 2), (1, 9, 2), (3, 2, 1))
    ]
    prices = write(tmp_path / "export.csv", "\n".join(["id;name;geoid;geoname;value;datetime", *lines]))
    outage = "unit,from_time,to_time,available_mw\nGEN1,2024-10-27T02:00+02:00,2024-10-27T02:00+01:00,0\n"
    result = load(tmp_path, "2024-10", prices, write(tmp_path / "unavailability.csv", outage))
    midnight_utc = datetime(2024, 10, 27)
    hour_later = midnight_utc + timedelta(hours=1)
    assert result.rows("prices", "period", "start_utc", "price_eur_mwh") == [
        (3, midnight_utc, "1.00"),
        (4, hour_later, "2.00"),
    ]
    assert result.rows("unavailability", "from_time", "to_time") == [(midnight_utc, hour_later)]


def test_a_zero_price_is_kept_and_a_missing_one_is_not_zero(tmp_path):
    result = load(
        tmp_path, "2024-04", write(tmp_path / "a.json", indicator(600, ORDINARY_DAY, [0, None, *[1] * 22]))
    )
    assert (result.prices()[1], result.prices().get(2)) == ("0.00", None)
    assert "lacks period 2." in result.notes("incomplete_day")[0]["message"]
    with pytest.raises(InputError, match="expected a number"):
        read(write(tmp_path / "b", marginal(ORDINARY_DAY, ["", *[1] * 23])))


@pytest.mark.parametrize(
    ("day", "quarters"), [(date(2039, 12, 31), 96), (date(2040, 1, 1), 96), (date(2060, 10, 31), 100)]
)
def test_the_calendar_does_not_run_out(tmp_path, day, quarters):
    result = load(tmp_path, f"{day:%Y-%m}", write(tmp_path / "a", marginal(day, [1] * quarters)))
    assert result.tables["prices"]["start_utc"].n_unique() == quarters
