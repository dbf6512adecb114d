"""The I90DIA report, on synthetic sheets."""

import zipfile
from decimal import Decimal

import pytest

from tests.reading.publishers.support import (
    ORDINARY_DAY,
    format_of,
    i90_sheet,
    load,
    read,
    refusal,
    spanish_csv,
    workbook,
    write,
)

UNIT = "Unidad de Programación"
KEYS = ["Redespacho", "Sentido", UNIT, "Tipo Oferta", "Tipo cálculo", "Tipo Restricción"]
HOURS = [f"{hour:02}-{hour + 1:02}" for hour in range(24)]


def redispatches(*rows, **options):
    rows = rows or [("UPOPVPV", "Subir", "GEN1", 1, "Complejo", "RSI", {2: 1075.975, 96: 1.5})]
    return i90_sheet(KEYS, rows, **options)


def offers(rows, labels, measure):
    keys = ["Sentido", UNIT, "Bloque", "Tipo Oferta"]
    return [
        ["", "", "", "", "Dia", str(ORDINARY_DAY)],
        ["", "", "", "", "Hora", "Total", "", *(cell for label in labels for cell in (label, ""))],
        [*keys, "Indicadores", "Total MWh", "PMP €/MWh", *[measure, "€/MWh"] * len(labels)],
        *([*cells, "", 0, 0, *pair] for *cells, pair in rows),
    ]


@pytest.mark.parametrize("form", ["xls", "xlsx", "csv", "renamed csv", "renamed sheet", "zips", "reordered"])
def test_every_form_of_the_report_gives_the_same_rows(tmp_path, form):
    grid = redispatches()
    grid[1][-1] = "10-abril-2024" if "csv" in form else ORDINARY_DAY
    if "csv" in form:
        path = spanish_csv(tmp_path / ("I90DIA03_20240410.csv" if form == "csv" else "data.csv"), grid)
    else:
        grid[2:] = [[*row[5::-1], *row[6:]] if form == "reordered" else row for row in grid[2:]]
        sheets = {"Hoja1" if form == "renamed sheet" else "I90DIA03": grid}
        path = workbook(tmp_path / ("a.xls" if form in ("xls", "zips") else "a.xlsx"), **sheets)
    for name in ("day.zip", "month.zip") if form == "zips" else ():
        with zipfile.ZipFile(tmp_path / name, "w") as archive:
            archive.write(path, path.name)
        path = tmp_path / name
    result = load(tmp_path, "2024-04", path)
    assert result.rows("redispatches", "period", "energy_mwh") == [(2, "1075.975"), (96, "1.500")]
    assert set(
        result.rows("redispatches", "unit", "code", "reason", "calculation", "date", "minutes", "source_row")
    ) == {("GEN1", "UPOPVPV", "RSI", "complex", ORDINARY_DAY, 15, 4)}
    assert not result.findings


def test_rows_with_one_key_are_added_up_and_named(tmp_path):
    grid = redispatches(
        ("ECO", "Bajar", "GEN1", 1, "No aplica", "N/A", {1: -1.5}),
        ("ECO", "Bajar", "GEN1", 4, "No aplica", "N/A", {1: -1.5}),
        ("ECO", "Subir", "GEN1", 1, "No aplica", "N/A", {1: 2}),
    )
    result = load(tmp_path, "2024-04", spanish_csv(tmp_path / "I90DIA03.csv", grid))
    assert result.rows("redispatches", "energy_mwh", "source_row", "reason") == [
        ("-3.000", 4, None),
        ("2.000", 6, None),
    ]
    assert "Rows 4-5" in result.notes("rows_summed")[0]["message"]


def test_prices_follow_the_energys_sign_and_a_clash_is_left_out(tmp_path):
    keys = ["Redespacho", "Tipo", "Sentido", UNIT, "Tipo Oferta", "Tipo cálculo", "Signo de Energía"]
    rows = [
        ("Restricciones Técnicas", "UPLTROR", "Bajar", "GEN1", 1, "Simple", "Negativo", {1: 0, 2: 5.5, 3: 7}),
        ("Restricciones Técnicas", "UPLTROR", "Bajar", "GEN1", 4, "Simple", "Negativo", {2: 5.5, 3: 8}),
    ]
    result = read(spanish_csv(tmp_path / "x.csv", i90_sheet(keys, rows, measure="Precio €/MWh")))
    assert result.rows(
        "redispatch_prices", "period", "code", "direction", "calculation", "price_eur_mwh"
    ) == [
        (1, "UPLTROR", "down", "simple", "0.00"),
        (2, "UPLTROR", "down", "simple", "5.50"),
    ]
    assert "In period 3, rows 4-5 give different prices" in result.notes("rows_clash")[0]["message"]


def test_tertiary_energy_stays_energy(tmp_path):
    rows = [
        ("TERPRO", "Subir", "GEN1", 1, {5: 2.5}),
        ("TERDIR", "Bajar", "GEN1", 1, {6: -0.7}),
        ("OTRO", "Subir", "GEN1", 1, {7: 9}),
    ]
    result = load(tmp_path, "2024-04", spanish_csv(tmp_path / "I90DIA07.csv", i90_sheet(KEYS[:4], rows)))
    assert result.rows("tertiary_activations", "period", "kind", "direction", "energy_mwh", "power_mw") == [
        (5, "scheduled", "up", "2.500", None),
        (6, "direct", "down", "-0.700", None),
    ]
    assert result.notes("energy_not_read")[0]["quantity"] == Decimal(9)


def test_tertiary_prices_have_columns_only_for_priced_quarters(tmp_path):
    grid = [
        ["", "", "", "", "Dia", str(ORDINARY_DAY)],
        ["", "", "", "", "Cuarto de Hora del dia", "Total", 4, 9],
        ["Redespacho", "Tipo Redespacho", "Sentido", "Tipo QH", "Indicadores", *["Precio €/MWh"] * 3],
        ["Terciaria", "TERDIR", "Subir", "QH1", "", 50, "", 50],
        ["Terciaria", "TERPRO", "Bajar", " ", "", 1.23456, 0, -2.5],
    ]
    result = read(workbook(tmp_path / "a.xls", I90DIA30=grid))
    assert result.rows("tertiary_prices", "kind", "direction", "period", "price_eur_mwh") == [
        ("direct_q1", "up", 9, "50.00"),
        ("scheduled", "down", 4, "0.00"),
        ("scheduled", "down", 9, "-2.50"),
    ]


def test_each_sheet_has_its_own_resolution_and_the_rest_are_named(tmp_path):
    hourly = i90_sheet([UNIT, "Tipo Oferta"], [("GEN1", 1, {"01-02": 8})], labels=HOURS, label="Hora")
    quarterly = i90_sheet([UNIT, "Tipo Oferta"], [("GEN1", 1, {5: 2})])
    reused = i90_sheet([UNIT, "Bloque"], [("GEN1", 1, {5: 2})])
    sheets = {"I90DIA00": [["Índice"]], "I90DIA26": hourly, "I90DIA01": hourly, "I90DIA36": quarterly}
    result = read(
        workbook(
            tmp_path / "a.xls", **sheets, I90DIA02=quarterly, I90DIA19=hourly, I90DIA30=reused, I90DIA04=[]
        )
    )
    assert result.rows("schedules", "programme", "period", "minutes", "energy_mwh") == [
        ("P48", 5, 15, "2.000"),
        ("PDBF", 2, 60, "8.000"),
        ("PDVP", 2, 60, "8.000"),
        ("PHFC", 5, 15, "2.000"),
    ]
    assert "I90DIA00, I90DIA19, I90DIA30, I90DIA04" in result.notes("not_read")[0]["message"]


def test_constraint_offers_come_in_pairs_of_energy_or_power(tmp_path):
    day_ahead = offers([("Venta", "GEN1", 1, 1, (10, 0)), ("Compra", "GEN1", 1, 1, (-4, 20.5))], HOURS, "MWh")
    real_time = offers(
        [("Venta", "GEN1", 1, 1, (10.1, 99)), ("Venta", "GEN1", 2, 1, (0, 0))], range(1, 97), "MW"
    )
    result = load(tmp_path, "2024-04", workbook(tmp_path / "a.xlsx", I90DIA17=day_ahead, I90DIA32=real_time))
    assert result.rows(
        "constraint_offers", "process", "direction", "block", "minutes", "energy_mwh", "price_eur_mwh"
    ) == [
        ("day_ahead", "down", 1, 60, "4.000", "20.50"),
        ("day_ahead", "up", 1, 60, "10.000", "0.00"),
        ("real_time", "up", 1, 15, "2.525", "99.00"),
    ]


def test_an_empty_block_leaves_no_hole_in_its_offer(tmp_path):
    blocks = [(10, 5), (0, ""), (4, 7), (0, 8)]
    rows = [("Venta", "GEN1", number, 1, block) for number, block in enumerate(blocks, 1)]
    result = read(spanish_csv(tmp_path / "I90DIA17.csv", offers(rows, HOURS, "MWh")))
    assert result.rows("constraint_offers", "block", "energy_mwh", "price_eur_mwh") == [
        (1, "10.000", "5.00"),
        (2, "0.000", "0.00"),
        (3, "4.000", "7.00"),
    ]


def test_an_offer_with_one_block_twice_is_left_out_whole(tmp_path):
    rows = [
        ("Venta", "A", 1, 1, (1, 5)),
        ("Venta", "A", 1, 4, (2, 6)),
        ("Venta", "A", 2, 1, (3, 7)),
        ("Venta", "B", 1, 1, (1, 5)),
    ]
    result = read(spanish_csv(tmp_path / "I90DIA17.csv", offers(rows, HOURS, "MWh")))
    assert result.rows("constraint_offers", "unit") == [("B",)]
    assert [note["unit"] for note in result.notes("rows_clash")] == ["A"]


def test_a_row_that_misses_its_total_is_named(tmp_path):
    grid = redispatches(
        ("ECO", "Subir", "GEN1", 1, "", "", {"Total": 5, 1: 2.5}), labels=["Total", *range(1, 97)]
    )
    assert (
        "add up to 2.500 MWh" in read(spanish_csv(tmp_path / "x", grid)).notes("total_differs")[0]["message"]
    )


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        (";;;;;1,5\r\n", "", "cut short"),
        ("1,5", "#¡VALOR!", "spreadsheet's error"),
        ("1,5", "-1,5", "value '-1,5': the sign contradicts"),
        ("Subir", "Arriba", "row 4, column Sentido, value 'Arriba'"),
        ("GEN1", "", "row 4, column Unidad de Programación"),
        ("2024-04-10", "ayer", "expected the day"),
        (";2;3;", ";;3;", "expected a period above this value"),
        (";2;3;", ";n/a;3;", "expected a period above this value"),
        ("1,5", "uno", "row 4, column value of period 96, value 'uno'"),
        (";2;3;", ";3;3;", "each period in one column"),
    ],
)
def test_a_damaged_sheet_is_refused(tmp_path, old, new, cause):
    path = spanish_csv(tmp_path / "I90DIA03.csv", redispatches())
    assert cause in refusal(write(path, path.read_bytes().decode().replace(old, new)))


def test_a_programme_needs_its_number_and_its_whole_day(tmp_path):
    grid = i90_sheet([UNIT, "Tipo Oferta"], [("GEN1", 1, {5: 2})], labels=range(1, 96))
    assert "I90DIAnn" in refusal(spanish_csv(tmp_path / "x.csv", grid))
    assert "lacks period 96" in refusal(spanish_csv(tmp_path / "I90DIA02.csv", grid))


def test_a_users_own_table_is_not_taken_for_the_report(tmp_path):
    grid = [["Dia", "10/04/2024"], [UNIT, "Fecha", 1, 2], ["GEN1", "10/04/2024", 5, 6]]
    assert format_of(spanish_csv(tmp_path / "medidas.csv", grid))[1] is None
    assert format_of(workbook(tmp_path / "medidas.xlsx", Hoja1=grid))[1] is None


def test_a_sheet_that_says_it_is_hourly_is_so_on_any_day(tmp_path):
    row = ("ECO", "Subir", "GEN1", 1, "", "", {24: 5})
    grid = redispatches(row, day="2025-10-02", labels=range(1, 25), label="Hora")
    assert read(spanish_csv(tmp_path / "x", grid)).rows("redispatches", "period", "minutes") == [(24, 60)]


def test_no_aplica_is_simple_where_a_complex_offer_could_apply(tmp_path):
    grid = redispatches(
        ("UPOTROR", "Subir", "GEN1", 1, "No aplica", "RSI", {1: 1}),
        ("UPOTROR", "Subir", "GEN1", 1, "", "RSI", {2: 1}),
        ("ECO", "Subir", "GEN1", 1, "No aplica", "N/A", {3: 1}),
    )
    result = read(spanish_csv(tmp_path / "I90DIA08.csv", grid))
    assert result.rows("redispatches", "period", "calculation") == [(1, "simple"), (2, None), (3, None)]


def test_tertiary_prices_in_the_layout_since_october_2025(tmp_path):
    rows = [("TERPRO", "No aplica", "", {1: 90.5}), ("TERDIR", "Subir", "QH0", {1: 95})]
    grid = i90_sheet(["Redespacho", "Sentido", "Tipo QH"], rows, day="2025-11-05", measure="€/MWh")
    result = read(spanish_csv(tmp_path / "I90DIA30_20251105.csv", grid))
    assert result.rows("tertiary_prices", "kind", "direction", "price_eur_mwh") == [
        ("direct_q0", "up", "95.00"),
        ("scheduled", "down", "90.50"),
        ("scheduled", "up", "90.50"),
    ]


def test_a_day_saved_month_first_is_caught_by_the_files_name(tmp_path):
    path = spanish_csv(tmp_path / "I90DIA03_20240410.csv", redispatches(day="04/10/2024"))
    assert "value '04/10/2024': the file's name has this day and month the other way round" in refusal(path)
