"""How `participant_ledger` splits lines, worked on paper. tests/owners/company.py gives the figures."""

from collections import Counter
from decimal import Decimal

import pytest

from cuadre.warehouse import Warehouse
from tests.compiled import price_compiled
from tests.owners.company import DAY, MONTH, QUARTERS, UNITS, write_inputs, write_table
from tests.pricing.checks.scenario import publish_results
from tests.scenarios.months import read_and_judge

OFF_MWH = {
    # The BRP is 3 short.
    ("EOL1", 1): -5,
    ("SOL3", 1): 2,
    # The owners cancel out, so the BRP has no line.
    ("EOL2", 2): 3,
    ("SOL3", 2): -3,
    # SORIA's two plants cancel out, and the BRP is 3 long.
    ("EOL1", 3): 5,
    ("EOL2", 3): -2,
    ("SOL3", 4): None,
}


def split(folder):
    """A function from a component and a quarter-hour to each owner's parts."""
    draft = read_and_judge(folder / "draft", MONTH, [folder / "inputs"], None, None)
    price_compiled(draft, ["owners", "ledger"], grains=True)
    publish_results(draft, folder / "warehouse")
    with Warehouse(folder / "warehouse").find_run(MONTH).connect() as connection:
        totals = "select component, sum(amount_eur) from {} group by all order by all"
        assert connection.sql(totals.format("participant_ledger")).fetchall() == (
            connection.sql(totals.format("ledger")).fetchall()
        )
        rows = connection.sql("""
            select component, 1 + datediff('minute', timestamp '2025-11-09 23:00', start_utc) // 15,
                participant || ' ' || unit || ' ' || basis, amount_eur
            from participant_ledger""").fetchall()
    assert max(Counter(row[:3] for row in rows).values()) == 1
    return lambda *line: {who: amount for *its_line, who, amount in rows if tuple(its_line) == line}


@pytest.fixture(scope="module")
def netted(tmp_path_factory):
    folder = tmp_path_factory.mktemp("netted")
    inputs = write_inputs(folder / "inputs", OFF_MWH)
    # Three owners of a third each, and a unit of which only a quarter is listed. Neither is measured.
    thirds = "".join(f"HID4,generation,{owner},OTHER,33.33,\n" for owner in "ABC")
    (inputs / "units.csv").write_text(UNITS + thirds + "NUC5,generation,DUERO,OTHER,25,\n")
    redispatches = [f"{unit},UPOPVPV,{DAY},9,15,1,100" for unit in ("EOL1", "HID4", "NUC5", "SOL3")]
    write_table(
        inputs, "redispatches", "unit,code,date,period,minutes,energy_mwh,price_eur_mwh", redispatches
    )
    return split(folder)


@pytest.mark.xdist_group("netted")
class TestNetted:
    def test_each_unit_takes_the_price_of_the_brps_side(self, netted):
        assert netted("imbalance", 1) == {
            "DUERO EOL1 netted": -300,  # 60% of -5 × 100
            "SORIA EOL1 netted": -200,
            "TERA SOL3 netted": 200,
        }
        assert netted("imbalance", 3) == {
            "DUERO EOL1 netted": 120,  # 60% of 5 × 40
            "SORIA EOL1 netted": 80,
            "SORIA EOL2 netted": -80,
        }

    def test_energy_that_offsets_is_credited_its_part_of_the_capacity_cost(self, netted):
        assert netted("secondary_cost", 1) == {
            "DUERO EOL1 netted": -6,
            "SORIA EOL1 netted": -4,
            "TERA SOL3 netted": 4,
        }

    def test_without_a_line_nobody_is_charged(self, netted):
        assert netted("imbalance", 2) == {}

    def test_a_gap_is_every_owners(self, netted):
        owners = ["DUERO EOL1", "SORIA EOL1", "SORIA EOL2", "TERA SOL3"]
        assert netted("imbalance", 4) == {f"{owner} gap": None for owner in owners}

    def test_a_units_own_line_goes_by_shares_to_the_cent(self, netted):
        assert netted("redispatch", 9) == {
            "DUERO EOL1 share": 60,
            "SORIA EOL1 share": 40,
            "A HID4 share": Decimal("33.33"),
            "B HID4 share": Decimal("33.34"),  # 66.67 so far, less 33.33
            "C HID4 share": Decimal("33.33"),
            "DUERO NUC5 share": 25,
            "NUC5 NUC5 share": 75,
            "TERA SOL3 whole": 100,
        }


def test_owners_who_stand_alone_take_their_own_side_and_the_brp_keeps_the_rest(tmp_path):
    write_inputs(tmp_path / "inputs", OFF_MWH, "owners_stand_alone = true")
    alone = split(tmp_path)
    assert alone("imbalance", 1) == {
        "DUERO EOL1 alone": -300,
        "SORIA EOL1 alone": -200,
        "TERA SOL3 alone": 80,  # 2 × 40
        "REPRE REPRE kept": 120,  # 2 × (100 - 40)
    }
    assert alone("secondary_cost", 1) == {
        "DUERO EOL1 alone": -6,
        "SORIA EOL1 alone": -4,
        "TERA SOL3 alone": -4,
        "REPRE REPRE kept": 8,
    }
    assert alone("imbalance", 2) == {
        "SORIA EOL2 alone": 120,
        "TERA SOL3 alone": -300,
        "REPRE REPRE kept": 180,
    }
    assert alone("imbalance", 3) == {
        "DUERO EOL1 alone": 120,
        "SORIA EOL1 alone": 0,
        "SORIA EOL2 alone": 0,
        "REPRE REPRE kept": 0,
    }
    assert set(alone("imbalance", 4).values()) == {None}


def test_a_zones_lines_follow_the_unit_that_the_row_names_or_else_the_installed_power(tmp_path):
    """EOL1 and EOL2 form the zone, so its weights are 60 and 40 in EOL1, and 50 in EOL2."""
    off_mwh = {("EOL1", 1): 2, ("EOL2", 1): -2, ("EOL2", 2): 3, ("EOL1", 3): 4}
    inputs = write_inputs(tmp_path / "inputs", off_mwh)
    header, *units = UNITS.splitlines()
    write_table(
        inputs, "units", f"{header},zone", [f"{row},{'' if 'SOL3' in row else 'ZR'}" for row in units]
    )
    energies = [f"secondary,ZR,{DAY},1,15,3,70", f"secondary,EOL2,{DAY},2,15,3,70"]
    write_table(inputs, "other_energy", "kind,unit,date,period,minutes,energy_mwh,price_eur_mwh", energies)
    prices = [f"secondary_energy,up,70,{DAY},{quarter},15" for quarter in QUARTERS]
    write_table(inputs, "balancing_prices_secondary", "product,direction,price,date,period,minutes", prices)
    activations = [f"{unit},scheduled,up,{DAY},3,16" for unit in ("EOL1", "EOL2")]
    write_table(inputs, "tertiary_activations", "unit,kind,direction,date,period,power_mw", activations)
    write_table(
        inputs, "tertiary_prices", "kind,direction,date,period,price_eur_mwh", [f"scheduled,up,{DAY},3,90"]
    )
    zone = split(tmp_path)

    assert zone("secondary_energy", 1) == {
        "DUERO EOL1 zone": 84,
        "SORIA EOL1 zone": 56,
        "SORIA EOL2 zone": 70,
    }
    assert zone("secondary_energy", 2) == {"SORIA EOL2 share": 210}
    # Of the zone's 3 MWh, EOL1 owed 2 and gave them. EOL2 owed 1, and was 2 below its PHFC.
    assert zone("imbalance", 1) == {"DUERO EOL1 netted": 0, "SORIA EOL1 netted": 0, "SORIA EOL2 netted": -300}
    # Each was to add 4 MWh, and EOL2 did not: 4 × 0.2 × 90.
    assert zone("tertiary_non_delivery", 3) == {"SORIA EOL2 shortfall": -72}
