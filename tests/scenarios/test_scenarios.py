"""Settles each month's scenarios in one dbt run, and sets the result against the paper."""

import re
from collections import Counter
from functools import cache, partial
from pathlib import Path

import pytest

from cuadre.core.rulebook import seed_rows
from cuadre.workbench.figures.finding_texts import stored_text
from tests.compiled import price_compiled
from tests.language.support import english_in, in_spanish
from tests.scenarios.comparison import differences
from tests.scenarios.languages import untranslated
from tests.scenarios.months import month_folders, read_month
from tests.scenarios.notation import read_sections

HERE = Path(__file__).parent
MONTHS = [folder.name for folder in month_folders()]
ABOUT_SHARES = ("payer_not_measured", "reserve_cost_without_programme")
# The first has a scenario of its own. tests/pricing/test_checks_seed.py holds the others.
MARKED_ELSEWHERE = (
    "text_not_held",
    *("telemetry_clock_shift", "telemetry_frozen", "telemetry_inverted_sign", "telemetry_scale_error"),
)


@pytest.fixture(scope="module")
def settled(tmp_path_factory):
    """A function from a month and a stored result's name to that result's rows."""

    @cache
    def draft(month):
        read = read_month(HERE / month, tmp_path_factory.mktemp(month))
        price_compiled(read, grains=True)
        return read

    @cache
    def result(month, name):
        is_stored = draft(month).result_path(name).exists()
        return draft(month).scan_result(name).collect().to_dicts() if is_stored else None

    return result


@pytest.mark.xdist_group("scenarios")
@pytest.mark.parametrize(
    "path", sorted(HERE.glob("*/given_*.txt")), ids=lambda path: f"{path.parent.name}-{path.stem}"
)
def test_scenario(settled, path):
    sections = read_sections(path)
    assert sections["then", "ledger"]
    assert list(differences(sections, partial(settled, path.parent.name))) == []


@pytest.mark.xdist_group("scenarios")
def test_every_rule_has_a_scenario(settled):
    used = {line["rule_id"].split(".", 1)[1] for month in MONTHS for line in settled(month, "ledger")}
    assert {rule["rule"] for rule in seed_rows("rule_texts")} - used == set()


@pytest.mark.xdist_group("scenarios")
def test_every_finding_can_be_shown_in_either_language_and_has_no_negative_stake(settled):
    found = [one for month in MONTHS for one in settled(month, "findings")]
    # Those of `[when findings]` stand for a reader's, and have no words.
    assert untranslated((one["message"], one["message_parts"]) for one in found if one["message"]) == set()
    assert min(one["amount_eur"] or 0 for one in found) == 0


@pytest.mark.xdist_group("scenarios")
def test_the_coverage_and_the_checks_not_made_can_be_shown_in_either_language(settled):
    columns = [("coverage", "item"), ("coverage", "note"), ("checks_not_made", "missing")]
    texts = {row[name] for month in MONTHS for table, name in columns for row in settled(month, table)}
    spanish = {text: in_spanish(stored_text(text)) for text in texts - {None}}
    assert {text for text in spanish if spanish[text] == text} <= {"PDBF", "PDVP", "PHFC", "max_mw"}
    assert english_in("\n".join(spanish.values())) == []


def test_every_mark_has_a_scenario():
    sections = map(read_sections, HERE.glob("*/given_*.txt"))
    expected = {
        name for one in sections for row in one["then", "ledger"] for name in row.get("marks", "").split()
    }
    assert {text["id"] for text in seed_rows("marks_texts")} == expected


@pytest.mark.xdist_group("scenarios")
def test_a_check_that_relies_on_a_rules_assumption_has_it_on_a_line_of_each_finding(settled):
    texts = {row["assumption_id"]: row["text"] for row in seed_rows("assumptions")}
    relying = {
        check["check_id"]: {texts[name] for name in check["assumptions"].split()}
        for check in seed_rows("checks")
        if check["assumptions"] and not check["whose"] and check["check_id"] not in MARKED_ELSEWHERE
    }
    found = [
        (month, one) for month in MONTHS for one in settled(month, "findings") if one["check_id"] in relying
    ]
    for month, finding in found:
        unshared = {
            one["delivery_date"]
            for one in settled(month, "findings")
            if one["check_id"] == "nobody_to_charge"
        }
        if finding["check_id"] in ABOUT_SHARES and finding["delivery_date"] in unshared:
            continue  # There is no share to mark.
        # These two name a unit, and mark the shares of others or the lines of its BRP.
        place = ["delivery_date"] + ["unit"] * (
            finding["check_id"] not in ("payer_not_measured", "meter_differs")
        )
        lines = [
            line
            for line in settled(month, "ledger")
            if all(finding[name] in (None, line[name]) for name in place)
        ]
        assert any(relying[finding["check_id"]] & set(line["assumptions"]) for line in lines), finding
    assert {finding["check_id"] for _, finding in found} == set(relying)


@pytest.mark.xdist_group("scenarios")
@pytest.mark.parametrize("month", MONTHS)
def test_a_line_stores_every_value_that_its_formulas_name(settled, month):
    rules = {rule["rule_id"]: rule for rule in settled(month, "rules")}
    described = {term["name"] for term in seed_rows("terms")}
    for line in settled(month, "ledger"):
        stored = {term["name"] for term in line["terms"] or []}
        assert stored <= described
        if line["gap"] is None:
            rule = rules[line["rule_id"]]
            named = set(re.findall(r"[a-z][a-z0-9_]*", f"{rule['formula']} {rule['quantity_formula']}"))
            # An activation gives either its power or its energy.
            assert (named & described) - stored <= {"signed_mw", "start_minute", "energy_mwh"}, line[
                "rule_id"
            ]


@pytest.mark.xdist_group("scenarios")
def test_a_line_cites_a_published_price_only_if_it_takes_it(settled):
    """Hour 6 of UNSAID has two prices, and its redispatch does not say which one is its own."""
    cited = {
        line["period"]: sum(one["input_table"] == "redispatch_prices" for one in line["evidence"])
        for line in settled("2022-01", "ledger")
        if line["unit"] == "UNSAID"
    }
    assert cited == {5: 1, 6: 0, 7: 1}


@pytest.mark.parametrize("month", MONTHS)
def test_scenarios_that_are_settled_together_declare_different_units(month):
    declared = Counter(
        unit
        for path in (HERE / month).glob("*.txt")
        for unit in {row["unit"] for row in read_sections(path)["when", "units"]}
    )
    assert [unit for unit, count in declared.items() if count > 1] == []
