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


def test_a_unit_of_the_brp_whose_kind_nothing_says_is_listed(tmp_path):
    result = load_zip(tmp_path, REGISTER, brps("GEN1", "WIND", "ODD", "UPDSV1"), IMBALANCE)
    assert result.rows("listed_units", "unit", "listed_brp") == [("ODD", "BRP1")]


@pytest.mark.parametrize(
    ("rows", "owners"),
    [
        (["ACME,,"], [("ACME", "BRP1", "25.000")]),
        (["ACME,MINE,"], [("ACME", "MINE", "25.000")]),
        (["ACME,,30"], [("ACME", "BRP1", "30.000")]),
        (["ACME,,25", "OTHER,,75"], [("ACME", "BRP1", "25.000"), ("OTHER", None, "75.000")]),
        (["ACME,MINE,25", "OTHER,ITS,75"], [("ACME", "MINE", "25.000"), ("OTHER", "ITS", "75.000")]),
    ],
)
def test_rees_share_goes_to_its_own_owners_row(tmp_path, rows, owners):
    units = "unit,kind,participant,brp,share\n" + "".join(f"NUC,generation,{row}\n" for row in rows)
    result = load_zip(tmp_path, party_member("suliunzo", [link("NUC", "BRP1", share="25.00")]), units=units)
    assert result.rows("units", "participant", "brp", "share") == owners


def test_a_unit_that_ree_shares_between_two_brps_gets_a_row_for_each(tmp_path):
    links = [link("GEN1", "BRP1", share="40"), link("GEN1", "BRP2", share="60")]
    result = load_zip(tmp_path, party_member("suliunzo", links))
    assert result.rows("units", "brp", "share") == [("BRP1", "40.000"), ("BRP2", "60.000")]


@pytest.mark.parametrize(
    ("rows", "problem"),
    [
        (["generation,A,60", "generation,B,50"], "add up to 110%"),
        (["generation,A,", "generation,B,50"], "also holds for NUC"),
        (["generation,A,50", "pumping,B,50"], "the same kind"),
        (["generation,A,0"], "above zero"),
    ],
)
def test_shares_that_cannot_be_are_refused(tmp_path, rows, problem):
    units = "unit,kind,participant,share\n" + "".join(f"NUC,{row}\n" for row in rows)
    with pytest.raises(InputError, match=problem):
        load_zip(tmp_path, IMBALANCE, units=units)


@pytest.mark.parametrize(
    ("system", "is_island"),
    [
        *(
            (name, True)
            for name in ("BALEARES", "Gran Canaria", "LA PALMA", "CEUTA", "SEIE", "No peninsular")
        ),
        *((name, False) for name in ("PENINSULA", "Peninsular", "SEPE", "")),
    ],
)
def test_an_islands_unit_is_left_out_of_every_table(tmp_path, system, is_island):
    register = member("uprogram", [(*registered("SHOP", "Compra", "Comercializadora")[:-1], system)])
    entries = party_member("reganecu", [entry(1, "CAD", "SHOP")], day=DAY)
    units = "unit,kind,participant\nGEN1,generation,ACME\nSHOP,demand,ACME\n"
    schedules = "programme,unit,date,period,minutes,energy_mwh\nPHFC,SHOP,2025-10-02,1,15,-1\n"
    members = register, brps("GEN1", "SHOP"), measured(1), entries
    result = load_zip(tmp_path, *members, units=units, schedules=schedules, meters=meters("2,15,-1"))
    for table in ("units", "schedules", "meters", "operator_meters"):
        assert (("SHOP",) in result.rows(table, "unit")) != is_island
    assert result.rows("statement", "component") == [("not_settled" if is_island else "adjustment_cost",)]
    assert len(result.notes("island_units")) == is_island


def test_an_exports_losses_are_read_and_are_no_meter(tmp_path):
    rows = [("GEN1", WRITTEN_DAY, 1, 1, "6.4TD", *cells) for cells in (("PRF_EXP", 10), ("PER_EXP", 0.2))]
    result = load_zip(tmp_path, party_member("medperqh", rows))
    assert result.rows("export_losses", "unit", "period", "export_losses_mwh") == [("GEN1", 1, "-0.200")]
    assert result.tables["meters"].is_empty()


@pytest.mark.parametrize("sign", ["-", ""])
def test_meters_and_losses_add_up_to_consumption_whatever_their_sign(tmp_path, sign):
    hourly = [
        ("SHOP", day, "2.0TD", "BT", concept, sign + mwh)
        for day in (WRITTEN_DAY, "03/10/2025")
        for concept, mwh in (("MED_CLE", "4.000"), ("PER_CLE", "0.400"))
    ]
    result = load_zip(tmp_path, measured(1, sign=sign), party_member("medperup", hourly))
    assert result.rows("meters", "date", "minutes", "energy_mwh") == [
        (DAY, 15, "-1.100000"),
        (date(2025, 10, 3), 60, "-4.400000"),
    ]


def test_the_users_meter_stands_and_rees_fills_the_holes(tmp_path):
    result = load_zip(tmp_path, measured(1, 2, 3), meters=meters("1,15,-1.1", "2,15,-0.9"))
    assert result.rows("meters", "period", "energy_mwh") == [
        (1, "-1.100000"),
        (2, "-0.900000"),
        (3, "-1.100000"),
    ]
    assert set(result.rows("operator_meters", "settled_mwh", "metered_mwh")) == {("-1.100", "-1.000")}


def test_rees_quarters_detail_a_users_hour_only_if_they_add_up_to_it(tmp_path):
    result = load_zip(tmp_path, measured(*range(1, 9)), meters=meters("1,60,-4.4", "2,60,-4.2"))
    assert result.rows("meters", "minutes", "period") == [
        (15, 1),
        (15, 2),
        (15, 3),
        (15, 4),
        (60, 1),
        (60, 2),
    ]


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
