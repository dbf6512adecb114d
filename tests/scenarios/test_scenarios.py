"""Settles each month's scenarios in one dbt run, and sets the result against the paper."""

import re
from decimal import Decimal, InvalidOperation
from pathlib import Path

import pytest

from cuadre.rulebook import seed_rows
from tests.scenarios.notation import read_sections, write_inputs
from tests.support import settle_models

HERE = Path(__file__).parent
MONTHS = sorted(folder.name for folder in HERE.glob("20*"))


@pytest.fixture(scope="module")
def settled(tmp_path_factory):
    months = {}

    def results(month):
        if month not in months:
            root = tmp_path_factory.mktemp(month)
            for path in (HERE / month).glob("*.txt"):
                write_inputs(path, root / "inputs" / path.stem)
            workspace = settle_models(root / "work", month, [root / "inputs"])
            names = ("ledger", "findings", "rules")
            months[month] = {name: workspace.scan_result(name).collect().to_dicts() for name in names}
        return months[month]

    return results


def agrees(row, expected):
    return all(_same(row[name], cell) for name, cell in expected.items())


def _same(value, cell):
    if cell.startswith("*"):
        return value is not None and value.endswith(cell[1:])
    if value is None or cell == "":
        return value is None and cell == ""
    try:
        return Decimal(str(value)) == Decimal(cell)
    except InvalidOperation:
        return str(value) == cell


def assert_same_rows(rows, expected_rows):
    unmatched, missing = list(rows), []
    for expected in expected_rows:
        match = next((row for row in unmatched if agrees(row, expected)), None)
        if match is None:
            missing.append(expected)
        else:
            unmatched.remove(match)
    shown = ("unit", "component", "code", "period", "quantity", "price", "amount_eur", "gap", "message")
    surplus = [{name: str(row[name]) for name in shown if row.get(name) is not None} for row in unmatched]
    assert (missing, surplus) == ([], [])


@pytest.mark.xdist_group("scenarios")
@pytest.mark.parametrize("path", sorted(HERE.glob("*/given_*.txt")), ids=lambda path: path.stem)
def test_scenario(settled, path):
    results = settled(path.parent.name)
    sections = read_sections(path)
    units = {row["unit"] or None for rows in sections.values() for row in rows if "unit" in row}
    assert sections["then", "ledger"]
    for (kind, subject), expected_rows in sections.items():
        if (kind, subject) == ("then", "ledger"):
            assert_same_rows([line for line in results["ledger"] if line["unit"] in units], expected_rows)
        elif (kind, subject) == ("then", "findings"):
            for expected in expected_rows:
                assert any(agrees(finding, expected) for finding in results["findings"]), expected
        elif kind == "then":
            found = [
                row for row in results["findings"] if row["check_id"] == subject and row["unit"] in units
            ]
            assert_same_rows(found, expected_rows)


@pytest.mark.xdist_group("scenarios")
def test_every_rule_has_a_scenario(settled):
    used = {line["rule_id"].split(".", 1)[1] for month in MONTHS for line in settled(month)["ledger"]}
    assert {rule["rule"] for rule in seed_rows("rule_texts")} - used == set()


@pytest.mark.xdist_group("scenarios")
@pytest.mark.parametrize("month", MONTHS)
def test_a_line_stores_every_value_that_its_formulas_name(settled, month):
    results = settled(month)
    rules = {rule["rule_id"]: rule for rule in results["rules"]}
    described = {term["name"] for term in seed_rows("terms")}
    for line in results["ledger"]:
        stored = {term["name"] for term in line["terms"] or []}
        assert stored <= described
        if line["gap"] is None:
            rule = rules[line["rule_id"]]
            named = set(re.findall(r"[a-z][a-z0-9_]*", f"{rule['formula']} {rule['quantity_formula']}"))
            # An activation gives either its power or its energy.
            assert (named & described) - stored <= {"signed_mw", "start_minute", "energy_mwh"}, line[
                "rule_id"
            ]


def test_a_forced_edition_and_an_override_reach_the_prices(tmp_path):
    for name in ("common", "given_every_code_in_2022"):
        write_inputs(HERE / "2022-01" / f"{name}.txt", tmp_path / "inputs" / name)
    overrides = tmp_path / "what-if.csv"
    overrides.write_text("name,value\nkmay,1.2\n")
    workspace = settle_models(tmp_path / "work", "2022-01", [tmp_path / "inputs"], overrides, "2013")
    lines = workspace.scan_result("ledger").filter(code="UPOMER").sort("period").collect()
    # 1.2 x PMD, with no branch for the negative price.
    assert lines["price"].to_list() == [Decimal("57.00"), 0, Decimal("-12.12")]
    assert set(lines["rule_id"]) == {"2013.real_time.mer_up"}
