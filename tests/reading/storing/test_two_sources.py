"""One energy that two sources give is stored once, or refused. Two energies are both stored."""

from tests.reading.support import Inputs
from tests.support import SHARED, needs_shared

REDISPATCHES = "unit,code,date,period,minutes,energy_mwh,reason,price_eur_mwh\n"
ACTIVATIONS = "unit,kind,direction,date,period,power_mw,energy_mwh,start_minute,quarter,price_eur_mwh\n"
DAY = "2024-04-01"


def redispatches(unit, minutes, energies, reason="", price=""):
    """Rows from 01:00 on."""
    first = 2 if minutes == 60 else 5
    return "".join(
        f"{unit},UPOTROR,{DAY},{period},{minutes},{energy},{reason},{price}\n"
        for period, energy in enumerate(energies, first)
    )


def two_files(inputs, table, header, *pairs):
    for side, letter in enumerate("ab"):
        inputs.write(f"{table}_{letter}.csv", header + "".join(pair[side] for pair in pairs))
    return inputs


def test_a_redispatch_counts_once_from_the_source_that_says_more(inputs):
    two_files(
        inputs,
        "redispatches",
        REDISPATCHES,
        (redispatches("HOUR", 60, [100]), redispatches("HOUR", 15, [10, 20, 30, 40], "RSI")),
        (redispatches("HALF", 15, [50, 50]), redispatches("HALF", 60, [100])),
        (redispatches("REASON", 60, [7], "RSI", 90), redispatches("REASON", 60, [7])),
    ).load()

    assert inputs.rows("redispatches", "unit", "energy_mwh", "source_file") == [
        *["HALF 50.000 redispatches_a.csv"] * 2,
        *(f"HOUR {energy}.000 redispatches_b.csv" for energy in (10, 20, 30, 40)),
        "REASON 7.000 redispatches_a.csv",
    ]
    assert inputs.findings() == [("info", "counted_once", f"redispatches_{letter}.csv") for letter in "ab"]


def test_sources_that_disagree_or_each_say_something_are_both_named(inputs):
    refusal = two_files(
        inputs,
        "redispatches",
        REDISPATCHES,
        (redispatches("TOTAL", 60, [100]), redispatches("TOTAL", 60, [101], "RSI")),
        (redispatches("PRICE", 60, [100], "", 90), redispatches("PRICE", 15, [100], "RSI")),
        (redispatches("REASON", 60, [100], "SCB"), redispatches("REASON", 15, [100], "RSI")),
    ).refusal()

    total, price, reason = refusal.splitlines()
    assert total.startswith("redispatches_b.csv, row 2: redispatches_a.csv, row 2 gives another figure")
    assert total.endswith("fill in reason in both")
    assert price.startswith("redispatches_b.csv, row 3: redispatches_a.csv, row 3 gives the same total")
    assert reason.startswith("redispatches_b.csv, row 4: redispatches_a.csv, row 4 gives the same total")


def test_energies_that_something_tells_apart_all_count(inputs):
    listed_together = redispatches("BOTH", 60, [5]) + redispatches("BOTH", 60, [3], "RSI")
    two_files(
        inputs,
        "redispatches",
        REDISPATCHES,
        (listed_together, redispatches("BOTH", 60, [5])),
        (redispatches("EQUAL", 60, [5], "RSI"), redispatches("EQUAL", 60, [5], "RTT")),
        (redispatches("OTHER", 60, [5], "RSI"), redispatches("OTHER", 60, [6], "RTT")),
    ).load()

    stored = ["BOTH 3.000", "BOTH 5.000", "EQUAL 5.000", "EQUAL 5.000", "OTHER 5.000", "OTHER 6.000"]
    assert inputs.rows("redispatches", "unit", "energy_mwh") == stored
    assert inputs.findings() == [("warning", "possible_double_count", "redispatches_b.csv")]
    assert inputs.draft.scan_findings("reading").collect()["unit"].to_list() == ["EQUAL"]


def test_an_activation_in_mw_and_in_mwh_counts_once(inputs):
    # 60 MW from minute 5 is 10 MWh in its own quarter-hour, and 15 MWh in the next.
    blocks = f"S,scheduled,down,{DAY},9,60,,,,20\nS,scheduled,down,{DAY},9,40,,,,10\n"
    direct_energy = f"D,direct,up,{DAY},4,,10,,q0,\nD,direct,up,{DAY},5,,15,,q1,\n"
    two_files(
        inputs,
        "tertiary_activations",
        ACTIVATIONS,
        (f"S,scheduled,down,{DAY},9,,-25,,,\n", blocks),
        (f"D,direct,up,{DAY},4,60,,5,,80\n", direct_energy),
        (f"NEXT,direct,up,{DAY},4,60,,5,,80\n", f"NEXT,direct,up,{DAY},5,60,,5,,80\n"),
    ).load()

    stored = ["D 4 60.000", "NEXT 4 60.000", "NEXT 5 60.000", "S 9 40.000", "S 9 60.000"]
    assert inputs.rows("tertiary_activations", "unit", "period", "power_mw") == stored


def test_a_later_version_that_changes_a_key_column_is_not_added_to_the_earlier(inputs):
    inputs.write("activaciones.csv", f"{ACTIVATIONS}A,scheduled,up,{DAY},9,60,,,,80\n")
    inputs.write("activaciones_v2.csv", f"{ACTIVATIONS}A,scheduled,up,{DAY},9,60,,,,81\n")

    assert inputs.refusal().startswith("activaciones_v2.csv, row 2: activaciones.csv, row 2 gives the same")


def test_capacity_is_a_power_and_counts_once_too(inputs):
    quarters = "".join(f"Z,up,{DAY},{period},15,30\n" for period in range(1, 5))
    header = "unit,direction,date,period,minutes,assigned_mw\n"
    two_files(inputs, "secondary_capacity", header, (f"Z,up,{DAY},1,60,30\n", quarters))
    header = "unit,date,period,assigned_mw,block\n"
    blocks = f"A,{DAY},1,20,1\nA,{DAY},1,30,2\n"
    two_files(inputs, "reserve_assignments", header, (blocks, f"A,{DAY},1,50,\n")).load()

    assert inputs.rows("secondary_capacity", "minutes", "assigned_mw") == ["15 30.000"] * 4
    assert inputs.rows("reserve_assignments", "assigned_mw") == ["20.000", "30.000"]


def test_a_zones_energy_is_not_also_paid_through_its_units(inputs):
    header = "kind,unit,date,period,minutes,energy_mwh\n"
    rows = f"secondary,{{}},{DAY},1,15,{{}}\n".format
    inputs.write("units.csv", "unit,kind,participant,zone\nA,generation,P,Z\nB,generation,P,Z\n")

    two_files(inputs, "other_energy", header, (rows("Z", 5), rows("A", 2) + rows("B", 3)))
    assert inputs.refusal().startswith(
        "other_energy_b.csv, row 2: other_energy_a.csv, row 2 gives zone Z the same"
    )
    two_files(inputs, "other_energy", header, (rows("Z", 5), rows("A", 2)))
    assert inputs.load().findings() == [("warning", "zone_and_units_both_count", "other_energy_b.csv")]


@needs_shared
def test_a_users_tables_beside_i90(tmp_path):
    inputs = Inputs(tmp_path).load("2025-10", [SHARED / "faults/money/two-sources-doubled/inputs"])

    assert inputs.rows("redispatches", "energy_mwh", "reason") == ["39.000 RSI"] * 4
    assert inputs.rows("tertiary_activations", "power_mw", "price_eur_mwh") == ["100.000 80.00"] * 4
