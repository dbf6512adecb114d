"""Inputs that do not say whose an energy is, or that give a zone's energy twice."""

import pytest

from cuadre.reading.starting.inspection import inspect_paths
from tests.reading.support import METERS
from tests.support import SHARED, needs_shared

DAY = "2024-04-02"
ZONE = "unit,kind,participant,zone\nA,generation,P,Z\nB,generation,P,Z\nC,generation,P,Z\n"
REPRESENTED = "unit,kind,participant,representative,brp\nA,generation,P,R,\nB,generation,Q,R,R\n"
IMBALANCE_PRICE = f"product,date,period,minutes,price\nimbalance,{DAY},1,60,40\n"


def with_energy(inputs, rows, kind="secondary"):
    """Each row is `unit period minutes energy`."""
    lines = "".join("{},{},{},{},{},{}\n".format(kind, row.split()[0], DAY, *row.split()[1:]) for row in rows)
    return inputs.write("units.csv", ZONE).write("other_energy.csv", f"kind,{METERS}{lines}")


@pytest.mark.parametrize(
    ("kind", "rows"),
    [
        ("secondary", ["A 1 15 3.333", "B 1 15 3.333", "C 1 15 3.333", "Z 1 15 10"]),
        ("tracking", ["A 1 15 -3.33", "B 1 15 -3.33", "C 1 15 -3.33", "Z 1 15 -10"]),
        ("secondary", ["A 1 15 7.001", "A 4 15 3", "Z 1 60 10"]),
        ("secondary", ["A 1 60 10", "Z 2 15 4", "Z 3 15 6"]),
        ("secondary", ["A 1 15 10", "Z 1 15 10", "Z 2 15 4"]),
        ("secondary", ["A 1 15 10", "B 1 15 -3", "Z 1 15 7"]),
    ],
    ids=["thirds", "two decimals", "hourly zone", "hourly unit", "one quarter of the hour", "net"],
)
def test_a_zones_total_beside_its_units_is_refused(inputs, kind, rows):
    refusal = with_energy(inputs, rows, kind).refusal()

    assert refusal.startswith("other_energy.csv, row 2: other_energy.csv, row ")
    assert "gives zone Z the same total, within rounding" in refusal
    assert inputs.load(needs_units=False).findings() == []


@pytest.mark.parametrize(
    ("rows", "doubts"),
    [
        (["A 1 15 3.333", "B 1 15 3.333", "C 1 15 3.331", "Z 1 15 9.999"], 1),
        (["A 1 15 0.1", "B 1 15 0.1", "Z 1 15 0.3"], 1),
        (["A 1 15 10", "Z 2 15 10"], 0),
        (["A 1 15 10", "Z 1 15 -10"], 0),
    ],
)
def test_other_totals_both_count(inputs, rows, doubts):
    assert len(with_energy(inputs, rows).load().messages("zone_and_units_both_count")) == doubts


def test_a_unit_is_set_against_its_zone_of_that_day(inputs):
    with_energy(inputs, ["A 1 15 10", "Z 1 15 10"])
    units = "A,generation,P,Z,,2024-04-01\nA,generation,P,Y,2024-04-02,\nB,generation,P,Z,,\n"

    assert (
        not inputs.write("units.csv", f"unit,kind,participant,zone,valid_from,valid_to\n{units}")
        .load()
        .findings()
    )


def test_a_zone_has_one_brp_on_each_day(inputs):
    header = "unit,kind,participant,zone,brp,valid_from,valid_to\nA,generation,P,Z,,,2024-04-10\n"
    inputs.write("meters.csv", f"{METERS}A,{DAY},1,60,5\n")

    refusal = inputs.write("units.csv", f"{header}B,generation,Q,Z,,2024-04-10,\n").refusal(to_settle=True)
    assert refusal.startswith(
        "units.csv, row 3: on 2024-04-10 zone Z has several BRPs: Q for B, and P for A (units.csv, row 2)"
    )
    inputs.write("units.csv", f"{header}B,generation,Q,Z,,2024-04-11,\n").load(to_settle=True)
    inputs.write("units.csv", f"{header}B,generation,Q,Z,P,,\n").load(to_settle=True)


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("balancing_prices.csv", IMBALANCE_PRICE),
        ("cuadre.toml", 'services = ["imbalance"]\n'),
        ("tertiary_activations.csv", f"unit,kind,direction,date,period,power_mw\nA,scheduled,up,{DAY},1,8\n"),
    ],
)
def test_a_represented_unit_needs_its_brp_only_where_a_line_is_booked_to_it(inputs, name, content):
    inputs.write("units.csv", REPRESENTED).write("meters.csv", f"{METERS}A,{DAY},1,60,5\nB,{DAY},1,60,5\n")
    inputs.load(to_settle=True)

    (refusal,) = inputs.write(name, content).refusal(to_settle=True).splitlines()
    assert refusal.startswith("units.csv, row 2: A has a representative and no BRP")
    assert "Put R or P in the column brp" in refusal


def test_a_skipped_imbalance_books_nothing_to_a_brp(inputs):
    inputs.write("units.csv", REPRESENTED).write("meters.csv", f"{METERS}A,{DAY},1,60,5\n")
    inputs.write("balancing_prices.csv", IMBALANCE_PRICE)

    assert inputs.write("cuadre.toml", 'skip_services = ["imbalance"]\n').load(to_settle=True).meters()


def test_a_unit_may_have_several_brps_but_not_in_a_zone(inputs):
    owners = "unit,kind,participant,share,zone\nA,generation,P,25,{0}\nA,generation,Q,75,{0}\n".format
    inputs.write("meters.csv", f"{METERS}A,{DAY},1,60,5\n").write("units.csv", owners("")).load(
        to_settle=True
    )

    assert "zone Z has several BRPs" in inputs.write("units.csv", owners("Z")).refusal(to_settle=True)


def test_a_month_before_imbalances_are_settled_books_nothing_to_a_brp(inputs):
    inputs.write("units.csv", REPRESENTED).write("meters.csv", f"{METERS}A,2022-03-02,1,60,5\n")

    assert inputs.write("cuadre.toml", 'services = ["imbalance"]\n').load("2022-03", to_settle=True).meters()


def test_a_programme_or_a_meter_needs_a_unit_on_its_day(inputs):
    inputs.write(
        "units.csv", "unit,kind,participant,valid_to\nA,generation,P,\nLEFT,generation,P,2024-04-01\n"
    )
    inputs.write("schedules.csv", f"programme,{METERS}PHFC,OLD,2024-03-31,1,60,5\nPHFC,NEW,{DAY},1,60,5\n")
    inputs.write("meters.csv", f"{METERS}LEFT,{DAY},1,60,0\nLEFT,2024-04-03,1,60,5\na,{DAY},1,60,5\n")

    assert [line.partition(", so its BRP")[0] for line in inputs.refusal(to_settle=True).splitlines()] == [
        "meters.csv, row 3: LEFT has a meter on 2024-04-03, but none of its rows in the units table "
        "holds that day",
        f"meters.csv, row 4: a has a meter on {DAY}, but the units table spells it A",
        f"schedules.csv, row 3: NEW has a programme on {DAY}, but no row in the units table",
    ]
    assert len(inspect_paths([inputs.folder]).report.faults) == 3
    inputs.write("cuadre.toml", 'scope = "system"\n').load(to_settle=True)


def test_a_publishers_file_of_the_whole_system_may_name_other_units(inputs):
    hours = "".join(f"2024;04;02;{hour};RIVAL;5.0;;1;2;\n" for hour in range(1, 25))
    inputs.write("pdbf_20240402.1", f"PDBF;\n{hours}*\n")

    assert "RIVAL" in inputs.load(to_settle=True).rows("schedules", "unit")


@needs_shared
@pytest.mark.parametrize(
    ("folder", "cause"),
    [
        ("zone-total-doubled", "gives zone ZR1 the same total"),
        ("zone-of-several-owners", "zone ZR1 has several BRPs"),
        ("representative-not-netted", "EOL1 has a representative and no BRP"),
        ("unlisted-plant", "EOL3 has a programme"),
    ],
)
def test_known_faults(inputs, folder, cause):
    assert cause in inputs.refusal(
        "2025-11", paths=[SHARED / "faults/claims" / folder / "inputs"], to_settle=True
    )
