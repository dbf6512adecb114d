"""Small inputs that were once misread."""

import shutil

import pytest

from tests.support import SHARED, needs_shared

pytestmark = needs_shared


def read(sheets, folder, *names):
    for name in names:
        shutil.copy(SHARED / "faults" / "files" / folder / name, sheets.folder)
    return sheets.read()


@pytest.mark.parametrize(
    ("folder", "name", "columns", "row"),
    [
        ("hour-ending", "medidas.csv", ("period", "energy_mwh"), "11 200.000"),
        ("direction-column", "redespachos.csv", ("energy_mwh",), "-50.000"),
        ("wh-read-as-mwh", "medidas_columna.csv", ("period", "energy_mwh"), "24 0.024"),
        ("wh-read-as-mwh", "medidas_titulo.csv", ("period", "energy_mwh"), "24 0.024"),
        ("title-units", "precios.csv", ("price_eur_mwh",), "82.50"),
        ("title-units", "liquidacion.csv", ("amount_eur",), "150000.00"),
        ("refusal-messages", "medidas.csv", ("energy_mwh",), "1.500"),
        ("refusal-messages", "redespachos.csv", ("energy_mwh",), "-20.000"),
        ("refusal-messages", "unidades.csv", ("participant",), "ACME"),
    ],
)
def test_what_is_read(sheets, folder, name, columns, row):
    assert row in read(sheets, folder, name).rows(*columns)


@pytest.mark.parametrize(
    ("folder", "name", "cause"),
    [
        ("first-24-quarters", "precios.csv", "the market cleared by quarter-hours"),
        ("refusal-messages", "medidas.xlsx", "value '24:00': no period starts at 24:00"),
    ],
)
def test_what_is_refused(sheets, folder, name, cause):
    (fault,) = read(sheets, folder, name).report.faults

    assert cause in str(fault)


def test_a_summed_repeated_hour_leaves_both_hours_without_a_price(sheets):
    periods = read(sheets, "summed-repeated-hour", "export_600.csv").rows("period")

    assert periods == [str(hour) for hour in range(1, 26) if hour not in (3, 4)]
