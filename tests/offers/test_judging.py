"""Which submission stands, what is reported, and what happens when a rule cannot be judged."""

import re
import shutil
import subprocess
import sys
from decimal import Decimal
from pathlib import Path

import pytest
from pydantic import ValidationError

from cuadre.core import rulebook
from cuadre.core.resources import ASSETS_DIR
from cuadre.core.settings import Settings
from cuadre.errors import CuadreError, UsageError
from cuadre.offers import judge_offers
from cuadre.offers.suites import OFFER_TABLES, offer_rules, read_suite
from tests.offers.support import DAY, UNIT, judged
from tests.reading.support import Inputs, workbook

CONSTRAINTS = "constraint_offers"


def sent(clock, **changes):
    return {"submitted_at": f"2024-04-09T{clock}:00"} | changes


def statuses(result):
    return result.blocks["status"].to_list()


def test_latest_valid_submission_stands(tmp_path):
    blocks = [sent("12:00"), sent("13:00", energy_mwh=-1), sent("11:00"), sent("11:00", process="real_time")]
    assert statuses(judged(tmp_path, CONSTRAINTS, blocks)) == ["valid", "rejected", "superseded", "valid"]


def test_tertiary_submission_replaces_both_directions_of_its_quarter(tmp_path):
    blocks = [
        sent("11:00"),
        sent("11:00", direction="down"),
        sent("11:00", period=42),
        sent("12:00", max_mw=0),
    ]
    link = {
        "offer_id": "A",
        "linked_offer_id": "Z",
        "condition": "unavailable_if_direct",
        "date": DAY,
        "period": 41,
    }
    result = judged(tmp_path, "tertiary_offers", blocks, conditional_links=[link])
    assert statuses(result) == ["superseded", "superseded", "valid", "valid"]


def test_the_last_reserve_submission_replaces_the_whole_day_even_if_it_is_rejected(tmp_path):
    next_day = [sent("11:00", date="2024-04-11"), sent("12:00", date="2024-04-11", power_mw=5)]
    result = judged(tmp_path, "reserve_offers", [sent("11:00"), sent("12:00", period=20), *next_day])
    assert statuses(result) == ["superseded", "valid", "superseded", "rejected"]


@pytest.mark.parametrize("senders", [["OWNER", "AGENT"], ["AGENT", "OWNER"]])
def test_simultaneous_submissions_go_by_sender_with_a_finding(tmp_path, senders):
    result = judged(tmp_path, CONSTRAINTS, [{"submitted_by": sender} for sender in senders])
    assert result.blocks.filter(status="valid")["submitted_by"].to_list() == ["OWNER"]
    assert len(result.found("offer_order_unknown")) == 1


def test_offer_keeps_each_broken_rule_with_one_finding_at_its_first_bad_block(tmp_path):
    blocks = [{}, {"block": 2, "energy_mwh": -1}, {"block": 3, "energy_mwh": -1, "price_eur_mwh": "49.5"}]
    result = judged(tmp_path, CONSTRAINTS, blocks)

    assert set(result.blocks["broken_rules"]) == {"constraint_offer_energy,constraint_offer_up_prices"}
    [energy], [price] = result.found("constraint_offer_energy"), result.found("constraint_offer_up_prices")
    assert (energy["source_file"], energy["source_row"], price["source_row"]) == (
        "constraint_offers.csv",
        3,
        4,
    )
    assert price["reference"] == "P.O. 3.2 §4.5 (§3.3.3 in 2013)"
    assert "falls from 50.00 to 49.50 EUR/MWh at block 3" in price["message"]


def test_more_rejections_than_great_expectations_lists_by_default(tmp_path):
    blocks = [{"unit": f"U{n}", "energy_mwh": -n} for n in range(1, 501)]
    assert set(statuses(judged(tmp_path, CONSTRAINTS, blocks))) == {"rejected"}


def test_rule_without_its_column_is_not_checked(tmp_path):
    bare = {"submitted_by": None, "submitted_at": None, "divisibility": "divisible"}
    result = judged(tmp_path, "tertiary_offers", [bare])

    assert statuses(result) == ["valid"]
    for rule, cause in {
        "sender": "submitted_by",
        "gate_closure": "submitted_at",
        "divisible_has_minimum": "min_mw",
        "price_limits": "offers.tertiary_max_price_eur_mwh",
    }.items():
        outcome = result.outcomes[f"tertiary_offer_{rule}"]
        assert (outcome.checked_offers, outcome.unchecked_offers) == (0, 1)
        assert cause in outcome.note
        assert any(outcome.note in finding["message"] for finding in result.found("offer_rule_not_checked"))


def test_unknown_unit_and_unknown_prices_reject_nothing(tmp_path):
    result = judged(tmp_path, CONSTRAINTS, [{"price_eur_mwh": -1}, {"unit": "UNKNOWN"}])
    assert statuses(result) == ["valid", "valid"]
    assert result.outcomes["constraint_offer_sender"].unchecked_offers == 1
    assert result.outcomes["constraint_offer_negative_price"].unchecked_offers == 1


def test_running_unit_not_known_to_be_single_shaft_is_not_rejected(tmp_path):
    pdvp = {"programme": "PDVP", "unit": "U", "date": DAY, "period": 11, "minutes": 60, "energy_mwh": 200}
    units = [UNIT | {"unit": "U", "multi_shaft": None}]
    result = judged(tmp_path, "reserve_offers", [{}], units=units, schedules=[pdvp])
    assert statuses(result) == ["valid"]
    assert result.outcomes["reserve_offer_unit_programme"].unchecked_offers == 1


def test_sender_is_judged_by_who_held_the_unit_that_day(tmp_path):
    units = [
        UNIT | {"unit": "U", "valid_to": DAY},
        UNIT | {"unit": "U", "participant": "BUYER", "valid_from": "2024-04-11"},
    ]
    result = judged(tmp_path, CONSTRAINTS, [{}, {"date": "2024-04-11"}], units=units)
    assert statuses(result) == ["valid", "rejected"]


def test_a_sender_is_a_stranger_only_if_the_inputs_name_representatives(tmp_path):
    owners = [UNIT | {"unit": "U", "participant": name, "representative": None, "share": 50} for name in "AB"]
    blocks = [{"submitted_by": sender, "period": hour} for hour, sender in enumerate("ABC", start=1)]
    result = judged(tmp_path, CONSTRAINTS, blocks, units=owners)

    assert statuses(result) == ["valid"] * 3
    outcome = result.outcomes["constraint_offer_sender"]
    assert (outcome.checked_offers, outcome.unchecked_offers) == (2, 1) and "representative" in outcome.note


def test_the_text_of_2013_rejects_no_price(tmp_path):
    days = [{"date": f"2022-01-{day}", "price_eur_mwh": -10000, "submitted_at": None} for day in (25, 26)]
    result = judged(tmp_path, CONSTRAINTS, days, "2022-01")
    assert statuses(result) == ["valid", "rejected"]
    assert "has no such rule" in result.outcomes["constraint_offer_price_floor"].note


def test_tertiary_rules_start_with_their_text_but_the_bar_on_testing_is_older(tmp_path):
    late = [{"date": f"2022-05-{day}", "submitted_at": f"2022-05-{day}T07:50:00"} for day in (23, 24)]
    repeated = late[0] | {"offer_id": "B"}
    units = [UNIT | {"unit": "U"}, UNIT | {"unit": "NEW", "testing": "true"}]
    blocks = [*late, repeated, late[0] | {"unit": "NEW"}]
    result = judged(tmp_path, "tertiary_offers", blocks, "2022-05", units=units)

    broken = [None, "tertiary_offer_gate_closure", None, "tertiary_offer_unit_testing"]
    assert result.blocks["broken_rules"].to_list() == broken
    assert "precedes" in result.outcomes["tertiary_offer_gate_closure"].note


def test_deadlines_are_settings(tmp_path):
    real_time = [
        {"process": "real_time", "submitted_at": f"{DAY}T{clock}"} for clock in ("06:59:59", "07:00:00")
    ]
    settings = {"constraint_day_ahead_deadline": "14:15", "constraint_real_time_notice_minutes": 60}
    result = judged(tmp_path, CONSTRAINTS, [sent("12:14"), sent("12:15"), *real_time], settings=settings)
    assert statuses(result) == ["valid", "rejected", "valid", "rejected"]
    assert "before 2024-04-09 14:15:00+02:00" in "".join(result.findings["message"])


def test_crossed_price_limits_are_refused():
    with pytest.raises(ValidationError, match="is above"):
        Settings(offers={"tertiary_min_price_eur_mwh": 1, "tertiary_max_price_eur_mwh": 0})


def test_overridden_coefficient_moves_the_limit(tmp_path):
    overrides = [{"name": "constraint_max_blocks", "value": 1}]
    result = judged(tmp_path, CONSTRAINTS, [{}, {"block": 2}], coefficient_overrides=overrides)
    assert (
        "it has 2 blocks, and the limit is 1." in result.found("constraint_offer_block_count")[0]["message"]
    )


def test_coefficient_that_changes_within_the_month(tmp_path, monkeypatch):
    seed_rows = rulebook.seed_rows
    later = {"name": "reserve_min_hour_mw", "valid_from": "2024-04-11", "value": "20"}
    monkeypatch.setattr(
        rulebook, "seed_rows", lambda seed: seed_rows(seed) + [later] * (seed == "coefficients")
    )
    assert statuses(judged(tmp_path, "reserve_offers", [{}, {"date": "2024-04-11"}])) == ["valid", "rejected"]


def test_a_verdict_holds_in_later_batches_which_bring_new_values_too(tmp_path, monkeypatch):
    monkeypatch.setattr("cuadre.offers.judge.BATCH_BLOCKS", 1)
    blocks = [{"date": f"2024-04-{day}", "energy_mwh": mwh} for day, mwh in enumerate([-2, 5, -2, -1, 5], 10)]
    expected = ["rejected", "valid", "rejected", "rejected", "valid"]
    assert statuses(judged(tmp_path, CONSTRAINTS, blocks)) == expected


def test_offer_of_the_day_before_is_judged_but_not_reported(tmp_path):
    result = judged(tmp_path, "tertiary_offers", [{"date": "2024-03-31"}])
    assert statuses(result) == ["rejected"]
    assert set(result.findings["check_id"]) <= {"offer_duty_not_checked"}


@pytest.mark.parametrize(
    "damage",
    [
        {"kwargs": {"column": "kind", "min_value": 0}},
        {"kwargs": {"column": "absent", "min_value": 0}},
        {"kwargs": {"column": "energy_mwh"}},
        {"kwargs": {"column": "energy_mwh", "min_value": {"$PARAMETER": "absent"}}},
        {"kwargs": {"column": "energy_mwh", "min_value": 99, "mostly": 0}},
        {"type": "expect_nothing_known"},
    ],
)
def test_internal_error_fails_the_run(tmp_path, monkeypatch, damage):
    suite = read_suite(CONSTRAINTS)
    [energy] = [one for one in suite["expectations"] if one["meta"]["check_id"] == "constraint_offer_energy"]
    energy.update(damage)
    monkeypatch.setattr("cuadre.offers.expectations.read_suite", lambda table: suite)
    with pytest.raises(CuadreError, match="Great Expectations failed") as raised:
        judged(tmp_path, CONSTRAINTS, [{}])
    assert raised.value.exit_code == 1


@pytest.mark.parametrize("cap", ["0.07", "180.30", "999999999999.98"])
def test_a_cent_decides_at_any_size(tmp_path, cap):
    prices = [Decimal(cap) + Decimal(cents) / 100 for cents in (-1, 0, 1)]
    blocks = [{"unit": f"U{n}", "price_eur_mw": price} for n, price in enumerate(prices)]
    result = judged(tmp_path, "reserve_offers", blocks, settings={"reserve_max_price_eur_mw": cap})
    assert statuses(result) == ["valid", "valid", "rejected"]


def test_one_price_limit_alone_leaves_the_other_side_open(tmp_path):
    blocks = [{"unit": f"U{n}", "price_eur_mwh": price} for n, price in enumerate(["-0.01", 0, 99999])]
    result = judged(tmp_path, "tertiary_offers", blocks, settings={"tertiary_min_price_eur_mwh": 0})
    assert statuses(result) == ["rejected", "valid", "valid"]
    assert "(lower 0, upper unset)" in result.found("tertiary_offer_price_limits")[0]["message"]


def test_a_limit_too_long_to_compare_exactly_is_refused(tmp_path):
    overrides = [{"name": "reserve_min_block_mw", "value": "100000000000.000001"}]
    with pytest.raises(UsageError, match="15 digits at most"):
        judged(tmp_path, "reserve_offers", [{}], coefficient_overrides=overrides)


def test_the_suites_open_in_a_users_own_project(tmp_path, monkeypatch):
    import great_expectations as gx

    monkeypatch.setenv("GX_ANALYTICS_ENABLED", "false")
    context = gx.get_context(mode="file", project_root_dir=tmp_path)
    shutil.copytree(ASSETS_DIR / "expectations", tmp_path / "gx" / "expectations", dirs_exist_ok=True)
    for table in OFFER_TABLES:
        loaded = [(one.meta["check_id"], one.column) for one in context.suites.get(table).expectations]
        assert loaded == [(rule.check_id, rule.column) for rule in offer_rules(table)]


def test_the_manuals_example_of_running_a_suite(request, monkeypatch, capsys):
    monkeypatch.setenv("GX_ANALYTICS_ENABLED", "false")
    monkeypatch.chdir(request.config.rootpath)
    [example] = re.findall(
        r"```python\n(.*?)```", Path("docs/engineering/add-a-rule.md").read_text("utf-8"), re.DOTALL
    )
    exec(example, {})
    assert capsys.readouterr().out == "constraint_offer_block_count [11]\n"


def test_judging_prints_nothing(tmp_path, capfd):
    judged(tmp_path, CONSTRAINTS, [{"energy_mwh": -1}])
    assert capfd.readouterr() == ("", "")


def test_no_offers_need_no_great_expectations(tmp_path, request):
    script = """
import sys
from cuadre.offers import OFFER_TABLES, judge_offers
from tests.support import draft_with
draft = draft_with(sys.argv[1], "2024-04")
for table in OFFER_TABLES:
    assert {outcome.note for outcome in judge_offers(draft, table)} == {"there are no offers"}
    assert draft.scan_result("judged_" + table).collect().columns[-2:] == ["status", "broken_rules"]
    assert draft.scan_findings(table).collect().is_empty()
assert "great_expectations" not in sys.modules
"""
    run = subprocess.run(
        [sys.executable, "-c", script, tmp_path], cwd=request.config.rootpath, capture_output=True
    )
    assert run.returncode == 0, run.stderr.decode()


DIVISIBLE = (
    "offer_id,unit,direction,date,period,max_mw,price_eur_mwh,activation,divisibility",
    f"X,A,up,{DAY},{{period}},10,50,direct,divisible",
)


def test_each_file_has_or_lacks_an_optional_column_whatever_its_cells_hold(tmp_path):
    header, row = DIVISIBLE
    inputs = Inputs(tmp_path)
    inputs.write("tertiary_offers_absent.csv", f"{header}\n{row.format(period=1)}\n")
    inputs.write("tertiary_offers_blank.csv", f"{header},min_mw\n{row.format(period=2)},\n")
    sheet = [[*header.split(","), "min_mw"], row.format(period=3).split(",")]
    inputs.write("book.xlsx", workbook({"tertiary_offers": sheet}))

    def verdicts():
        draft = inputs.load().draft
        judge_offers(draft, "tertiary_offers")
        return draft.scan_result("judged_tertiary_offers").sort("period").collect()["status"].to_list()

    assert verdicts() == ["valid", "rejected", "rejected"]
    inputs.write("tertiary_offers_filled.csv", f"{header},min_mw\n{row.format(period=4)},5\n")
    assert verdicts() == ["valid", "rejected", "rejected", "valid"]
