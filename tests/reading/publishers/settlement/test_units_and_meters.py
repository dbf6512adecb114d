"""What a party's zip adds to the user's own units and meters. All the files are synthetic."""

from datetime import date

import pytest

from cuadre.errors import InputError
from tests.reading.publishers.settlement.zips import (
    DAY,
    WRITTEN_DAY,
    entry,
    link,
    member,
    party_member,
    registered,
    write_zip,
)
from tests.reading.publishers.support import load, read, write

IMBALANCE = party_member("reganecu", [entry(1)], day=DAY)
REGISTER = member(
    "uprogram",
    [
        registered("WIND", "Venta", "Parque eólico"),
        registered("PUMP", "Compra", "Bombeo del Norte"),
        registered("ODD", "Compra", "Sin más"),
        registered("STRANGER", "Venta", "De otro"),
    ],
)


def load_zip(tmp_path, *members, units="unit,kind,participant\nGEN1,generation,ACME\n", **tables):
    files = [write(tmp_path / f"{name}.csv", text) for name, text in tables.items()]
    return load(tmp_path, "2025-10", write_zip(tmp_path / "party.zip", *members), *files, units=units)


def brps(*units):
    return party_member("suliunzo", [link(unit, "BRP1") for unit in units])


def measured(*quarters, sign="-"):
    """Each quarter of the first hours has meters of two tariffs and losses, which add up to 1.100 MWh."""
    parts = (
        ("2.0TD", "MED_CLE", "0.600200"),
        ("6.1TD", "MED_CLE", "0.400200"),
        ("2.0TD", "PER_CLE", "0.099700"),
    )
    rows = [
        ("SHOP", WRITTEN_DAY, (n + 3) // 4, (n - 1) % 4 + 1, tariff, concept, sign + mwh)
        for n in quarters
        for tariff, concept, mwh in parts
    ]
    return party_member("medperqh", rows)


def meters(*rows):
    return "unit,date,period,minutes,energy_mwh\n" + "".join(f"SHOP,2025-10-02,{row}\n" for row in rows)


def test_with_no_units_table_the_zips_give_the_partys_units(tmp_path):
    zones = party_member("zonaunid", [link("WIND", "ZONE1")])
    result = load_zip(
        tmp_path,
        REGISTER,
        brps("WIND", "PUMP", "SHOP", "ODD", "UPDSV1"),
        zones,
        measured(1),
        IMBALANCE,
        units=None,
    )
    assert result.rows("units", "unit", "kind", "participant", "brp", "zone") == [
        ("PUMP", "pumping", "ACMEH", "BRP1", None),
        ("SHOP", "demand", "BRP1", "BRP1", None),
        ("WIND", "generation", "ACMEH", "BRP1", "ZONE1"),
    ]
    assert result.rows("statement", "unit", "booked_unit") == [("BRP1", "UPDSV1")]


def test_a_unit_in_use_whose_kind_nothing_says_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"value 'SHOP'.*Give it a row in a units table"):
        load_zip(tmp_path, brps("GEN1", "SHOP"), meters=meters("1,15,-1"))


def test_a_change_of_brp_within_the_month_cuts_the_users_row_in_two(tmp_path):
    links = [
        link("GEN1", "OLD", ("01/01/2020", "14/10/2025")),
        link("GEN1", "NEW", ("15/10/2025", "31/12/3000")),
    ]
    result = load_zip(tmp_path, party_member("suliunzo", links))
    assert result.rows("units", "brp", "participant", "valid_from", "valid_to", "source_file") == [
        ("NEW", "ACME", date(2025, 10, 15), None, "units.csv"),
        ("OLD", "ACME", None, date(2025, 10, 14), "units.csv"),
    ]


def test_the_users_own_name_for_the_brp_takes_in_its_other_units_and_its_imbalance(tmp_path):
    instrumental = party_member("BRPupdsv", [("GEN1", "UPDSV1"), ("WIND", "UPDSV1")])
    units = "unit,kind,participant,brp\nGEN1,generation,ACME,MINE\n"
    result = load_zip(tmp_path, REGISTER, brps("GEN1", "WIND"), instrumental, IMBALANCE, units=units)
    assert result.rows("units", "unit", "brp") == [("GEN1", "MINE"), ("WIND", "MINE")]
    assert result.rows("statement", "unit") == [("MINE",)]
    assert result.rows("instrumental_units", "unit", "instrumental_unit") == [
        ("GEN1", "UPDSV1"),
        ("WIND", "UPDSV1"),
    ]
    assert (
        "REE puts GEN1 in the BRP BRP1, and your units table in MINE"
        in result.notes("unit_differs")[0]["message"]
    )


def test_an_imbalance_that_could_be_of_two_brps_keeps_rees_code(tmp_path):
    result = load_zip(
        tmp_path, IMBALANCE, units="unit,kind,participant\nA,generation,ONE\nB,generation,TWO\n"
    )
    assert result.rows("statement", "unit") == [("UPDSV1",)]
    assert "could be of any of ONE, TWO" in result.notes("unknown_brp")[0]["message"]


def test_an_instrumental_unit_in_the_units_table_is_of_its_own_rows_brp(tmp_path):
    entries = party_member("reganecu", [entry(1), entry(1, "BS3", signs=(-1, -1))], day=DAY)
    result = load_zip(
        tmp_path, entries, units="unit,kind,participant\nUPDSV1,generic,ONE\nB,generation,TWO\n"
    )
    assert result.rows("statement", "component", "unit") == [("imbalance", "ONE"), ("secondary_cost", "ONE")]


def test_an_imbalance_booked_on_a_demand_unit_is_the_brps_and_its_other_entries_stay(tmp_path):
    entries = party_member("reganecu", [entry(1, segment, "SHOP") for segment in ("DSV", "CAD")], day=DAY)
    result = load_zip(tmp_path, entries, brps("SHOP"))
    assert result.rows("statement", "component", "unit") == [
        ("adjustment_cost", "SHOP"),
        ("imbalance", "BRP1"),
    ]


def test_a_unit_of_the_brp_with_no_programme_is_named(tmp_path):
    schedules = "programme,unit,date,period,minutes,energy_mwh\nPHFC,GEN1,2025-10-02,1,15,1\n"
    result = load_zip(tmp_path, REGISTER, brps("GEN1", "WIND"), schedules=schedules)
    assert "no programme in your inputs: WIND." in result.notes("unit_without_programme")[0]["message"]


@pytest.mark.parametrize("sign", ["-", ""])
def test_meters_and_losses_add_up_to_consumption_whatever_their_sign(tmp_path, sign):
    hourly = [
        ("SHOP", day, "2.0TD", "BT", concept, sign + mwh)
        for day in (WRITTEN_DAY, "03/10/2025")
        for concept, mwh in (("MED_CLE", "4.000"), ("PER_CLE", "0.400"))
    ]
    result = load_zip(tmp_path, measured(1, sign=sign), party_member("medperup", hourly))
    assert result.rows("meters", "date", "minutes", "energy_mwh") == [
        (DAY, 15, "-1.100"),
        (date(2025, 10, 3), 60, "-4.400"),
    ]


def test_the_users_meter_stands_and_rees_fills_the_holes(tmp_path):
    result = load_zip(tmp_path, measured(1, 2, 3), meters=meters("1,15,-1.1", "2,15,-0.9"))
    assert result.rows("meters", "period", "energy_mwh") == [(1, "-1.100"), (2, "-0.900"), (3, "-1.100")]
    assert set(result.rows("operator_meters", "settled_mwh")) == {("-1.100",)}
    assert [note["period"] for note in result.notes("meter_differs")] == [2]


def test_rees_quarters_detail_a_users_hour_only_if_they_add_up_to_it(tmp_path):
    result = load_zip(tmp_path, measured(*range(1, 9)), meters=meters("1,60,-4.4", "2,60,-4"))
    assert result.rows("meters", "minutes", "period") == [
        (15, 1),
        (15, 2),
        (15, 3),
        (15, 4),
        (60, 1),
        (60, 2),
    ]
    assert [note["period"] for note in result.notes("meter_differs")] == [5]


def test_losses_without_their_meter_are_no_measure(tmp_path):
    rows = [("SHOP", WRITTEN_DAY, 1, 1, "2.0TD", *cells) for cells in (("MED_CLE", ""), ("PER_CLE", "-0.1"))]
    result = read(write(tmp_path / "x", *party_member("medperqh", rows).values()))
    assert result.tables["operator_meters"].is_empty()
    assert "no meter beside them" in result.notes("not_read")[0]["message"]


def test_a_unit_with_a_concept_that_is_not_known_gets_no_measure(tmp_path):
    rows = [("SHOP", WRITTEN_DAY, 1, 1, "2.0TD", concept, -1) for concept in ("MED_CLE", "PER_XYZ")]
    result = load_zip(tmp_path, party_member("medperqh", rows))
    assert result.tables["meters"].is_empty()
    assert "PER_XYZ" in result.notes("not_read")[0]["message"]
