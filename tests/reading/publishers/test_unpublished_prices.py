"""Zeros that stand for prices to come, and zeros that are prices."""

import csv
from datetime import date, timedelta
from decimal import Decimal

import pytest

from tests.reading.publishers.settlement.zips import DAY, matrix_row, member, quarters, write_zip
from tests.reading.publishers.support import indicator, load, marginal, write
from tests.support import SHARED, needs_shared

NEXT_DAY = DAY + timedelta(1)


def loaded(tmp_path, *exports, month="2025-10"):
    """Each export is an indicator, its first day, and its prices by quarter-hour."""
    files = [
        write(tmp_path / f"{n}.json", indicator(*export, minutes=15)) for n, export in enumerate(exports)
    ]
    return load(tmp_path, month, *files)


def prices(result, table="balancing_prices", column="price"):
    return [Decimal(price) for *_, price in result.rows(table, "date", "period", column)]


@pytest.mark.parametrize(
    ("settled", "expected"),
    [
        ([0] * 192, [60] * 192),
        ([7] * 28 + [0] * 164, [7] * 28 + [60] * 164),
        ([7] * 48 + [0] * 96 + [7] * 48, [7] * 48 + [60] * 96 + [7] * 48),
        ([7] * 144 + [0] * 48, [7] * 144 + [60] * 48),
        ([0] * 95 + [7] * 50 + [0] * 47, [0] * 95 + [7] * 50 + [0] * 47),
    ],
    ids=["whole days", "from mid-day", "across midnight", "half a day at the end", "real zeros"],
)
def test_a_less_settled_price_stands_in_for_zeros_that_are_no_prices(tmp_path, settled, expected):
    result = loaded(tmp_path, (687, DAY, [60] * 192), (764, DAY, settled))
    assert prices(result) == expected
    assert bool(result.notes("incomplete_day")) == (settled != expected)


def test_a_run_of_zeros_goes_on_from_one_days_file_to_the_next(tmp_path):
    result = loaded(tmp_path, (764, DAY, [7] * 90 + [0] * 6), (764, NEXT_DAY, [0] * 96))
    assert prices(result) == [7] * 90
    assert "6 zeros, from period 91 of 2025-10-02 to period 96 of" in str(result.notes("incomplete_day"))


def test_a_new_download_mends_an_old_one_and_a_copy_does_not_lengthen_real_zeros(tmp_path):
    new = (764, DAY, [0] * 60 + [7] * 132)
    assert prices(loaded(tmp_path, (764, DAY, [0] * 60 + [7] * 36 + [0] * 96), new, new)) == new[2]


def test_the_short_day_of_march_is_a_day(tmp_path):
    result = loaded(tmp_path, (682, date(2026, 3, 29), [0] * 92 + [7]), month="2026-03")
    assert prices(result) == [7]


def test_tertiary_prices_are_judged_alike(tmp_path):
    assert prices(loaded(tmp_path, (677, DAY, [0, 7] + [0] * 190)), "tertiary_prices", "price_eur_mwh") == [
        0,
        7,
    ]


def test_the_day_ahead_market_is_unpublished_only_by_whole_days_and_never_at_omie(tmp_path):
    real = [7] + [0] * 95
    export = write(tmp_path / "a.json", indicator(600, DAY, real + [0] * 96, minutes=15))
    omie = write(tmp_path / "b", marginal(DAY + timedelta(2), [0] * 96))
    result = load(tmp_path, "2025-10", export, omie)
    assert prices(result, "prices", "price_eur_mwh") == real + [0] * 96
    assert (NEXT_DAY,) not in result.rows("prices", "date")


def test_the_zips_prices_and_costs_are_judged_alike(tmp_path):
    def hours(kind, figure):
        return member(kind, [matrix_row([figure] * 24), matrix_row([0] * 24, NEXT_DAY)])

    members = [hours("prdemcad", 2), hours("imdemcad", 20), hours("enrepscf", 10)]
    members += [member("prdvbaqh", quarters(0)), member("prdvbaqh", quarters(9), run="C1")]
    result = load(tmp_path, "2025-10", write_zip(tmp_path / "a.zip", *members))
    assert prices(result) == [9] * 96
    assert set(result.rows("shared_costs", "date", "amount_eur")) == {(DAY, "20.00")}


@needs_shared
def test_a_real_export_loses_its_last_41_hours_and_keeps_its_other_zeros(tmp_path):
    with (SHARED / "balancing/esios_export_ending_in_zeros_2026-03.csv").open() as file:
        rows = list(csv.reader(file, delimiter=";"))
    # It has hourly means, so each is given here to its four quarters.
    long, short = (
        [round(float(value), 2) for way, value, _ in rows if way == name for _ in range(4)][-384:]
        for name in ("subir", "bajar")
    )
    first_day = date(2026, 3, 24)
    result = loaded(tmp_path, (763, first_day, long), (764, first_day, short), month="2026-03")
    kept = result.rows("balancing_prices", "direction", "date", "period", "price")
    assert [float(price) for *_, price in kept] == short[: -41 * 4] + long
    assert 0 in short[: -41 * 4] + long
