"""REE's programmes, unit list and indicators, and ENTSO-E's prices, on synthetic files."""

import json

import pytest

from tests.reading.publishers.support import (
    ORDINARY_DAY,
    QUARTER_HOURLY_DAY,
    a44,
    a44_series,
    indicator,
    load,
    read,
    refusal,
    write,
)

UNITS_HEADER = (
    "Código de UP;Potencia máxima MW;Tipo de producción;Negocio;"
    "Zona de Regulación;Sujeto del Mercado;Tipo de UP"
)


def p48(*series, version=1):
    body = "".join(
        f'<SeriesTemporales><{side} v="{unit}"/><UnidadMedida v="{measure}"/><Periodo>'
        f'<IntervaloTiempo v="2024-04-10T08:00Z/2024-04-10T22:00Z"/><Resolucion v="{resolution}"/>'
        f'<Intervalo><Pos v="2"/><Ctd v="{value}"/></Intervalo></Periodo></SeriesTemporales>'
        for side, unit, measure, resolution, value in series
    )
    return f'<P48Cierre xmlns="urn:x"><VersionMensaje v="{version}"/>{body}</P48Cierre>'


def test_p48_counts_from_its_series_start_and_signs_consumption(tmp_path):
    text = p48(
        ("UPEntrada", "A", "MWH", "PT60M", "2.2"),
        ("UPSalida", "B", "MWH", "PT15M", "1.125"),
        ("UPEntrada", "C", "MAW", "PT15M", "10.1"),
    )
    # 08:00 UTC is 10:00 in Madrid: hour 11, quarter 41.
    assert read(write(tmp_path / "x", text)).rows(
        "schedules", "unit", "programme", "period", "minutes", "energy_mwh"
    ) == [
        ("A", "P48CIERRE", 12, 60, "2.200"),
        ("B", "P48CIERRE", 42, 15, "-1.125"),
        ("C", "P48CIERRE", 42, 15, "2.525"),
    ]


def test_p48_nets_a_units_two_directions_but_counts_a_repeated_series_once(tmp_path):
    produced, consumed = ("UPEntrada", "A", "MWH", "PT60M", 5), ("UPSalida", "A", "MWH", "PT60M", 2)
    result = read(write(tmp_path / "x", p48(produced, produced, consumed)))
    assert result.rows("schedules", "energy_mwh") == [("3.000",)]
    assert "a different value" in refusal(write(tmp_path / "y", p48(produced, (*produced[:4], 6))))


def test_a_later_p48_replaces_the_earlier_whole(tmp_path):
    first = write(tmp_path / "b.xml", p48(("UPEntrada", "A", "MWH", "PT60M", 1)))
    second = write(tmp_path / "a.xml", p48(("UPEntrada", "B", "MWH", "PT60M", 2), version=2))
    assert load(tmp_path, "2024-04", first, second).rows("schedules", "unit") == [("B",)]


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("</P48Cierre>", "", "cut short"),
        ('Pos v="2"', 'Pos v="15"', "from 1 to 14"),
        ('Ctd v="1"', 'Ctd v="-1"', "UPSalida marks consumption"),
        ("MWH", "KWH", "expected MWH or MAW"),
        ("PT60M", "PT30M", "expected PT15M or PT60M"),
        ("<P48Cierre ", '<!DOCTYPE P48Cierre [<!ENTITY e "1">]><P48Cierre ', "DOCTYPE"),
    ],
)
def test_a_damaged_p48_is_refused(tmp_path, old, new, cause):
    assert cause in refusal(
        write(tmp_path / "x", p48(("UPEntrada", "A", "MWH", "PT60M", 1)).replace(old, new))
    )


def test_an_xml_entity_cannot_bring_in_another_file(tmp_path):
    other = write(tmp_path / "other.txt", "31.41")
    doctype = f'<!DOCTYPE Publication_MarketDocument [<!ENTITY e SYSTEM "{other.as_uri()}">]>'
    assert "DOCTYPE" in refusal(
        write(tmp_path / "x.xml", doctype + a44(a44_series(ORDINARY_DAY, {1: "&e;"})))
    )


def test_the_unit_list_maps_categories_to_kinds(tmp_path):
    lines = [
        UNITS_HEADER,
        "A;1.234,5;Turbinación bombeo;Venta;END ;ACME;Generación",
        "B;9.999,0;Consumo bombeo;Compra;SZR;ACME;Consumo bombeo",
        "C;0,0;Exportación Francia;Compra;SZR;ACME;Comercializador internacional",
        "D;;Comercializadores mercado libre;Compra;SZR;ACME;Comercializadores",
        "E;1,0;Almacenamiento;Compra;SZR;ACME;Unidades de almacenamiento",
        "F;1,0;Almacenamiento;Venta;SZR;ACME;Unidades de almacenamiento",
        "G;1,0;Otra;Compra;SZR;ACME;Nueva",
    ]
    result = read(write(tmp_path / "x", "\n".join(lines), "cp1252"))
    assert result.rows("units", "unit", "kind", "zone", "max_mw") == [
        ("A", "generation", "END", "1234.500"),
        ("B", "pumping", None, "9999.000"),
        ("C", "export", None, "0.000"),
        ("D", "demand", None, None),
        ("E", "storage", None, "1.000"),
        ("F", "generation", None, "1.000"),
    ]
    assert [note["unit"] for note in result.notes("not_read")] == ["G"]
    assert "cut short" in refusal(write(tmp_path / "y", "\n".join(lines)[:-12]))


def test_the_unit_list_as_json(tmp_path):
    unit = {
        "UP Code": "H",
        "Maximum Power Capacity MW": "3,8",
        "Production Type": "Renewable hybrid",
        "Trade": "Sale",
        "Regulation Zone": "SZR",
        "BRP Code": "ACME",
        "UP Type": "",
    }
    text = json.dumps({"ProgrammingUnits": [unit]})
    rows = read(write(tmp_path / "x", text)).rows("units", "unit", "kind", "participant", "max_mw")
    assert rows == [("H", "generation", "ACME", "3.800")]
    assert "cut short" in refusal(write(tmp_path / "y", text[:-9]))


@pytest.mark.parametrize(("number", "directions"), [(676, ["down"]), (677, ["up"]), (2197, ["down", "up"])])
def test_tertiary_indicators(tmp_path, number, directions):
    path = write(tmp_path / "x", indicator(number, ORDINARY_DAY, [None, 0.0], 15, geo_id=8741))
    rows = read(path).rows("tertiary_prices", "direction", "kind", "period", "price_eur_mwh")
    assert rows == [(direction, "scheduled", 2, "0.00") for direction in directions]


def test_another_indicator_is_named(tmp_path):
    result = read(write(tmp_path / "x", indicator(1001, ORDINARY_DAY, [1] * 24)))
    assert not result.tables
    assert "Indicator 1001" in result.notes("not_read")[0]["message"]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (indicator(600, ORDINARY_DAY, [1] * 24, geo_id=1), "no values for Spain"),
        (indicator(600, QUARTER_HOURLY_DAY, [400] * 24), "Download it again by quarter-hour"),
        (indicator(600, ORDINARY_DAY, [50, 60], minutes=24 * 60), "by day or longer"),
        (indicator(677, ORDINARY_DAY, [400] * 24), "sum or mean is not a price"),
        (indicator(600, ORDINARY_DAY, [1] * 24).replace("Z", ""), "with its offset"),
        (a44(a44_series(ORDINARY_DAY, {1: 1}, zone="10YPT-REN------W")), "10YPT-REN------W"),
        (a44(a44_series(ORDINARY_DAY, {1: 1}), a44_series(ORDINARY_DAY, {1: 2})), "row 1 gives 1 for"),
        (a44(a44_series(ORDINARY_DAY, {1: 1})).replace("A44", "A25"), "expected ENTSO-E's price document"),
    ],
    ids=["Portugal", "summed to hours", "daily", "hourly tertiary", "no offset", "zone", "clash", "type"],
)
def test_prices_that_are_not_the_markets_own_are_refused(tmp_path, text, cause):
    assert cause in refusal(write(tmp_path / "x", text))


def test_only_curve_a03_fills_forward(tmp_path):
    filled = read(write(tmp_path / "x", a44(a44_series(ORDINARY_DAY, {1: 5, 3: 7}, curve="A03"))))
    assert filled.prices() == {1: "5.00", 2: "5.00"} | dict.fromkeys(range(3, 25), "7.00")
    sparse = load(tmp_path, "2024-04", write(tmp_path / "y", a44(a44_series(ORDINARY_DAY, {1: 5, 3: 7}))))
    assert sparse.prices() == {1: "5.00", 3: "7.00"}
    assert "lacks period 2, 4-24" in sparse.notes("incomplete_day")[0]["message"]


def test_an_hourly_market_repeated_by_quarter_is_read_by_hour(tmp_path):
    result = read(write(tmp_path / "x", a44(a44_series(ORDINARY_DAY, {1: 5, 5: 7}, 15, "A03"))))
    assert result.rows("prices", "period", "minutes", "price_eur_mwh")[:2] == [
        (1, 60, "5.00"),
        (2, 60, "7.00"),
    ]
