"""Every diagnosis, on synthetic faults; deviations and penalties are worked on paper."""

import csv
import io

import pytest

from tests.pricing.checks.scenario import MONTH
from tests.pricing.checks.telemetry_scenarios import CASES, DAY
from tests.scenarios.languages import untranslated


@pytest.fixture(scope="module")
def diagnosed(rows):
    return rows("select unit, diagnosis, count(*) from reconciliation where diagnosis != 'ok' group by all")


@pytest.mark.parametrize("unit", CASES)
def test_diagnosis(diagnosed, unit):
    assert {diagnosis: count for name, diagnosis, count in diagnosed if name == unit} == CASES[unit][0]


def test_each_fault_is_one_finding_a_day_and_clean_data_has_none(rows):
    expected = [
        (unit, "telemetry_" + diagnosis.removeprefix("telemetry_"))
        for unit, case in CASES.items()
        for diagnosis in case[0]
        if diagnosis != "deviation"
    ]
    found = rows("select unit, check_id from findings where starts_with(check_id, 'telemetry_')")
    assert sorted(found) == sorted(expected)


@pytest.mark.parametrize(
    ("unit", "words"),
    [
        ("hour_late", "stamped 60 minutes late in 99 quarter-hours"),
        ("quarter_early_steps", "stamped 15 minutes early"),
        ("kilowatts", "by a factor of 1000 in"),
        ("halved", "by a factor of 0.5 in"),
        ("frozen", "frozen at 280.000 MW in 16 quarter-hours from 09:00"),
    ],
)
def test_a_finding_says_what_to_mend(rows, unit, words):
    assert any(words in message for (message,) in rows(f"select message from findings where unit = '{unit}'"))


def test_findings_carry_their_size_and_no_stake_where_nothing_is_settled(rows):
    query = (
        "select unit, check_id, period, quantity, amount_eur from findings where unit in ('offset', 'real')"
    )
    assert sorted(rows(query)) == [
        ("offset", "telemetry_meter_mismatch", 41, "104", None),
        ("real", "deviation", 41, "800", None),
    ]


def test_every_finding_can_be_shown_in_either_language(rows):
    assert untranslated(rows("select message, message_parts from findings")) == set()


def quarters_of(rows, unit, columns):
    return rows(f"select {columns} from reconciliation where unit = $${unit}$$ order by start_utc")


def test_a_deviation_is_the_measure_less_the_schedule_at_pmd(rows):
    assert quarters_of(rows, "=1+1", "schedule_mwh, meter_mwh, deviation_mwh, deviation_eur, diagnosis") == [
        ("100", "102", "2", "100", "ok"),
        ("100", "102.001", "2.001", "100.05", "deviation"),
        ("100", "89.999", "-10.001", "-500.05", "deviation"),
        ("100", None, None, None, "no_measure"),
        ("0", "3", "3", "150", "deviation"),
        ("1", "1.1", "0.1", "5", "ok"),
    ]
    columns = "deviation_mwh, abs_deviation_mwh, deviation_eur, deviating_quarters, diagnosis"
    assert rows(f"select {columns} from reconciliation_days where unit = '=1+1'") == [
        ("-2.9", "17.102", "-145", 3, "deviation")
    ]


def test_an_hourly_meter_deviates_only_by_its_total(rows):
    assert quarters_of(rows, "a'b", "meter_mwh, diagnosis")[:6] == [
        *[("25", "ok")] * 4,
        ("20", "deviation"),
        ("20", "ok"),
    ]


def test_what_is_missing_is_not_zero(rows):
    assert quarters_of(rows, "unpriced", "deviation_mwh, deviation_eur") == [("-6", None)]
    assert rows("select deviation_eur from reconciliation_days where unit = 'unpriced'") == [(None,)]
    assert quarters_of(rows, "unprogrammed", "schedule_mwh, diagnosis") == [(None, "no_schedule")]


def test_without_a_p48_the_schedule_is_the_phfc_plus_balancing(rows):
    assert quarters_of(rows, "before_p48", "schedule_mwh, deviation_mwh") == [
        (mwh, "0") for mwh in ("25.001", "35.001", "25.001", "24.999")
    ]


@pytest.mark.parametrize(
    ("unit", "penalties"),
    [
        ("short_hour", ["-22.5"] * 4),
        ("zone_a", ["-33.33"]),
        ("zone_b", ["-66.67"]),
        ("zone_c", ["0"]),
        ("alone", ["-20"]),
        ("no_reserve", ["-2.5", "-2.51", "-2.5", "-2.5"]),
    ],
)
def test_a_penalty_falls_on_the_quarters_that_caused_it(rows, unit, penalties):
    assert quarters_of(rows, unit, "penalty_eur") == [(penalty,) for penalty in penalties]


def test_the_penalties_add_up_to_the_ledger(rows):
    in_ledger = rows("select sum(amount_eur) from ledger where component like '%non_delivery'")
    assert rows("select sum(penalty_eur) from reconciliation") == in_ledger == [("-220.01",)]


def test_the_command_sums_up_and_drills_down(cuadre, checked_warehouse):
    def reconcile(*arguments, expect=0):
        return cuadre("reconcile", MONTH, "--warehouse", checked_warehouse, *arguments, expect=expect)

    summary = reconcile().stdout
    assert all(word in summary for word in ("clock_shift", "chain_pdvp", "P.O. 3.1 §4.2", "Next: cuadre"))

    listed = reconcile("--unit", "a'b", "--day", DAY, "--diagnosis", "deviation", "--format", "csv").stdout
    assert [row["deviation_mwh"] for row in csv.DictReader(io.StringIO(listed))] == [
        "10.000",
        "-10.000",
        "-20.000",
    ]
    days = reconcile("--format", "csv").stdout
    assert "\n'=1+1,2024-10-27,deviation,3," in days
    assert "\nno_reserve,2024-10-20,no_measure,4," in days

    assert "The nearest are 'gap'" in reconcile("--unit", "GAP", expect=2).stderr
    assert "2024-11-01 is not a day of 2024-10" in reconcile("--day", "2024-11-01", expect=2).stderr


def test_each_penalty_names_its_line_whoever_it_is_booked_to(rows):
    query = """select distinct lines.unit, ledger.unit from reconciliation_lines as lines
        join ledger using (line_id) order by all"""
    assert rows(query) == [
        ("alone", "Q"),
        ("no_reserve", "no_reserve"),
        ("short_hour", "short_hour"),
        ("zone_a", "Z"),
        ("zone_b", "Z"),
    ]
