"""Repeats, conflicts, versions, and the rules of single rows."""

import random

import pytest

from cuadre.reading.grids import delimited, sheets
from cuadre.reading.loader import feeds
from tests.reading.support import METERS

PRICES = "market,date,period,minutes,price_eur_mwh\n"
REDISPATCHES = "unit,code,date,period,minutes,energy_mwh\n"
ACTIVATIONS = "unit,kind,direction,date,period,power_mw,energy_mwh,start_minute\n"


def quarter_prices(day, *prices):
    return PRICES + "".join(f"day_ahead,{day},{n},15,{price}\n" for n, price in enumerate(prices, start=5))


def omie_prices(price):
    return "MARGINALPDBC;\n" + "".join(f"2024;04;01;{n};1;{price};\n" for n in range(1, 25)) + "*\n"


def test_a_repeat_counts_once_and_the_fuller_row_is_kept(inputs):
    row = "A,UPOMER,2024-04-01,1,60,5"
    inputs.write(
        "redispatches_a.csv", f"{REDISPATCHES}{row}\nA,ECO,2024-04-01,1,60,1\nA,ECO,2024-04-01,1,60,-1\n"
    )
    inputs.write("redispatches_b.csv", f"{REDISPATCHES.strip()},price\n{row}.0,70\n").load()

    rows = inputs.rows("redispatches", "code", "energy_mwh", "price_eur_mwh")
    assert rows == ["ECO -1.000 ", "ECO 1.000 ", "UPOMER 5.000 70.00"]


def test_a_conflict_names_both_places(inputs):
    inputs.write("meters_a.csv", METERS + "A,2024-04-01,1,60,5\n")
    refusal = inputs.write("meters_b.csv", METERS + "A,2024-04-01,2,60,5\nA,2024-04-01,1,60,6\n").refusal()

    assert refusal.startswith(
        "meters_b.csv, row 3, column energy_mwh, value '6.000': "
        "meters_a.csv, row 2 gives 5.000 for the same unit A, date 2024-04-01, period 1"
    )


def test_an_empty_key_column_is_the_same_key_as_its_default(inputs):
    rows = "unit,date,period,minutes,max_mw,process\nA,2024-04-01,1,60,5,\nA,2024-04-01,1,60,6,day_ahead\n"

    assert "limits.csv, row 2 gives 5.000" in inputs.write("limits.csv", rows).refusal()


def test_the_same_row_twice_in_one_file_is_refused_only_where_rows_add_up(inputs):
    inputs.write("meters.csv", METERS + "A,2024-04-01,1,60,5\n" * 2).load()
    assert (len(inputs.meters()), inputs.findings()) == (1, [("info", "repeated_rows", "meters.csv")])

    refusal = inputs.write("redispatches.csv", REDISPATCHES + "A,UPOMER,2024-04-01,1,60,5\n" * 2).refusal()
    assert refusal.startswith("redispatches.csv, row 3: is the same as row 2")


def test_a_later_version_may_turn_an_energy_round_or_correct_one_of_two(inputs):
    header = "kind,unit,date,period,minutes,energy_mwh\n"
    rows = "secondary,Z,2024-04-01,{},15,{}\n".format
    inputs.write("other_energy.csv", header + rows(1, 5) + rows(2, 5) + rows(2, -1))
    inputs.write("other_energy_v2.csv", header + rows(1, -3) + rows(2, -2)).load()

    assert inputs.rows("other_energy", "period", "energy_mwh") == ["1 -3.000", "2 -2.000", "2 5.000"]


def test_a_users_later_version_wins_key_by_key(inputs):
    inputs.write("meters.csv", METERS + "A,2024-04-01,1,60,5\nA,2024-04-01,2,60,5\n")
    inputs.write("late/Meters_v2.tsv", METERS + "A,2024-04-01,2,60,7\n").load()

    assert inputs.rows("meters", "period", "energy_mwh") == ["1 5.000", "2 7.000"]
    assert inputs.findings() == [("warning", "file_partly_superseded", "meters.csv")]


@pytest.mark.parametrize("held_rows", [0, 1000], ids=["spilled", "in memory"])
def test_a_publishers_highest_version_wins(inputs, monkeypatch, held_rows):
    monkeypatch.setattr(feeds, "HELD_ROWS", held_rows)
    monkeypatch.setattr(feeds, "_FEW_ROWS", 0)
    for version in (1, 2, 10):
        inputs.write(f"marginalpdbc_20240401.{version}", omie_prices(version))

    assert inputs.load().rows("prices", "price_eur_mwh") == ["10.00"] * 24
    assert [name for _, _, name in inputs.findings()] == [
        "marginalpdbc_20240401.1",
        "marginalpdbc_20240401.2",
    ]


def test_every_earlier_version_names_the_one_that_counts(inputs):
    for version in (1, 2, 3):
        inputs.write(f"marginalpdbc_20240401.{version}", omie_prices(version))

    assert inputs.load().messages("file_superseded") == [
        f"marginalpdbc_20240401.{version}: gives way to the later version in marginalpdbc_20240401.3"
        for version in (1, 2)
    ]


@pytest.mark.parametrize(
    ("day", "has_hour", "quarters", "expected"),
    [
        ("2025-09-30", True, [7] * 4, ["2 60 7.00"]),
        ("2025-09-30", False, [7] * 4, ["2 60 7.00"]),
        ("2025-10-01", True, [7], ["2 60 7.00"]),
        ("2025-10-01", True, [7] * 4, [f"{n} 15 7.00" for n in range(5, 9)]),
        ("2025-09-30", False, [7, 7, 7, 8], ["5 15 7.00", "6 15 7.00", "7 15 7.00", "8 15 8.00"]),
    ],
)
def test_a_price_at_two_resolutions_counts_once(inputs, day, has_hour, quarters, expected):
    inputs.write("prices_hourly.csv", PRICES + f"day_ahead,{day},2,60,7\n" * has_hour)
    inputs.write("prices_quarterly.csv", quarter_prices(day, *quarters)).load("2025-10")

    assert inputs.rows("prices", "period", "minutes", "price_eur_mwh") == expected


def test_overlapping_resolutions_are_refused_but_for_meters_and_equal_prices(inputs):
    both = "A,2024-04-01,2,60,4\nA,2024-04-01,8,15,1\n"
    assert len(inputs.write("meters.csv", METERS + both).load().meters()) == 2

    inputs.write("schedules.csv", "programme," + METERS + both.replace("A,", "P48,A,"))
    inputs.write("prices_hourly.csv", PRICES + "day_ahead,2024-04-01,2,60,7\n")
    refusal = inputs.write("prices_quarterly.csv", quarter_prices("2024-04-01", 7, 8)).refusal()

    assert (
        "prices_quarterly.csv, row 3, column price_eur_mwh, value '8.00': prices_hourly.csv, row 2" in refusal
    )
    assert "lies within the hour given in schedules.csv, row 2" in refusal


def test_repeats_are_found_across_batches_in_any_order(inputs, monkeypatch):
    monkeypatch.setattr(sheets, "BATCH_ROWS", 60)
    monkeypatch.setattr(delimited, "BLOCK_BYTES", 2000)
    rows = [f"{unit},2024-04-01,{n},15,{n}\n" for unit in "ABCD" for n in range(1, 97)]
    repeats = random.Random(4).sample(rows, 150)
    inputs.write("meters_a.csv", METERS + "".join(rows)).write(
        "meters_b.csv", METERS + "".join(repeats)
    ).load()

    assert sorted(inputs.meters()) == sorted(row.strip().replace(",", " ") + ".000" for row in rows)
    refusal = inputs.write("meters_c.csv", METERS + "D,2024-04-01,96,15,0\n").refusal()
    assert "meters_a.csv, row 385 gives 96.000" in refusal


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        (
            "redispatches",
            REDISPATCHES + "A,upomer,2024-04-01,1,60,-5",
            "UPOMER is upward, so its energy must be positive",
        ),
        ("redispatches", REDISPATCHES + "A,UPLTROR,2024-04-01,1,60,5", "UPLTROR is downward"),
        (
            "redispatches",
            "sentido," + REDISPATCHES + "Subir,A,ECO,2024-04-01,1,60,-5",
            "contradicts the row's direction",
        ),
        ("activaciones", ACTIVATIONS + "A,mer,up,2024-04-01,1,4,1,", "either power_mw or energy_mwh"),
        ("activaciones", ACTIVATIONS + "A,mer,up,2024-04-01,1,,,", "either power_mw or energy_mwh"),
        ("activaciones", ACTIVATIONS + "A,mer,up,2024-04-01,1,,-1,", "contradicts the row's direction"),
        ("activaciones", ACTIVATIONS + "A,mer,down,2024-04-01,1,-4,,", "expected at least 0"),
        ("activaciones", ACTIVATIONS + "A,direct,up,2024-04-01,1,4,,", "needs its start_minute"),
        (
            "activaciones",
            ACTIVATIONS + "A,direct,up,2024-04-01,1,4,,15",
            "expected at least 0 and at most 14",
        ),
        ("activaciones", ACTIVATIONS + "A,scheduled,up,2024-04-01,1,4,,3", "only a direct activation has"),
        (
            "unavailability",
            "unit,desde,hasta,available_mw\nA,2024-04-02,2024-04-02,0",
            "a time after from_time",
        ),
        (
            "units_new",
            "unit,kind,participant,valid_from\nA,demand,Q,2024-04-10",
            "units.csv, row 2 also holds for A",
        ),
    ],
    ids=range(12),
)
def test_row_rules(inputs, name, content, cause):
    refusal = inputs.write(f"{name}.csv", content).refusal()

    assert refusal.startswith(f"{name}.csv, row 2, column ")
    assert cause in refusal


def test_the_rules_of_balancing_and_srap_rows(inputs):
    day = "2024-04-01,1"
    broken = {
        "other_energy": f"kind,unit,date,period,minutes,energy_mwh,flow_control\nsrad,A,{day},15,-20.0,\n"
        f"transfer,A,{day},15,1,true",
        "shared_costs": f"cost,date,period,minutes,amount_eur,base_mwh\nadjustment,{day},15,1,1\n"
        f"other,{day},60,,\nsrad,{day},15,1,0",
        "srad_capacity": f"unit,date,period,assigned_mw,price_eur_mw,unavailable_mw\nA,{day},5,1,6",
        "balancing_prices": f"product,direction,date,period,minutes,price\nrr,up,{day},15,1",
        "srap_activations": "unit,activated_at,speed,released_at\nA,2024-04-01 10:00,fast,2024-04-01 09:59",
    }
    for table, text in broken.items():
        inputs.write(f"{table}.csv", f"{text}\n")

    assert [line.split(": ")[0] for line in inputs.refusal().splitlines()] == [
        "balancing_prices.csv, row 2, column direction, value 'up'",
        "other_energy.csv, row 2, column energy_mwh, value '-20'",
        "other_energy.csv, row 3, column flow_control, value 'True'",
        "shared_costs.csv, row 2, column minutes, value '15'",
        "shared_costs.csv, row 3, column amount_eur",
        "shared_costs.csv, row 4, column price_eur_mwh",
        "srad_capacity.csv, row 2, column unavailable_mw, value '6'",
        "srap_activations.csv, row 2, column released_at, value '2024-04-01 07:59:00 UTC'",
    ]


def test_a_unit_may_change_hands_and_a_bad_offer_is_left_for_validation(inputs):
    inputs.write(
        "units.csv", "unit,kind,participant,desde,hasta\nA,demand,P,,2024-04-09\nA,demand,Q,2024-04-10,\n"
    )
    inputs.write(
        "reserve_offers.csv", "unit,date,period,block,power_mw,price_eur_mw\nA,2024-04-01,25,11,-1,1\n"
    ).load()

    assert inputs.rows("units", "participant") == ["P", "Q"]
    assert inputs.rows("reserve_offers", "period", "block", "power_mw") == ["25 11 -1.000"]
