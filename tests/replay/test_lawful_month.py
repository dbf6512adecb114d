"""Seeded properties of every check of conduct: a lawful month accuses nobody, nor does any part of it."""

import random

import polars as pl
import pytest

from cuadre.core.tables import input_tables
from tests.compiled import price_compiled
from tests.replay.lawful_month import DAYS, PARTIES, LawfulMonth, as_draft
from tests.replay.support import lines, run_stages

SEED = 1
CHECKING_MODELS = ["replay", "programmes", "marginal_price_findings", "offer_findings", "reserve_findings"]
# Warnings about the inputs. Any other is against someone, and so is a finding on the order of arming.
ABOUT_INPUTS = [
    *("replay_limit_unchecked", "replay_not_run", "replay_not_compared", "replay_need_not_met"),
    *("srap_undetermined", "marginal_price_assumed_absent"),
]
# In system scope, these are what shows that a unit's rows are missing. They name no unit.
SHOW_A_MISSING_UNIT = ("phases_unbalanced", "marginal_price_differs")
# Without these, a block that was lawfully left out cannot be told from one that was passed over.
TELLS_AN_EXCEPTION = {"reserve_reductions", "tertiary_offers.technical_link", "reserve_offers.condition"}
# Left blank, these state something else: the day-ahead market or process.
HAS_A_MEANING_WHEN_BLANK = {"session", "process"}
REFUSED_IF_ABSENT = {"units", "tertiary_activations.power_mw", "tertiary_activations.start_minute"}
KEPT = TELLS_AN_EXCEPTION | REFUSED_IF_ABSENT


def conduct(root, tables, scope="system"):
    """The findings against someone, and the draft."""
    draft = as_draft(root, tables, scope)
    run_stages(draft)
    price_compiled(draft, CHECKING_MODELS)
    is_against = (pl.col("severity") != "info") | (pl.col("check_id") == "srap_priority")
    found = draft.scan_result("findings").filter(is_against, ~pl.col("check_id").is_in(ABOUT_INPUTS))
    return lines(found.collect(), "check_id unit delivery_date period message"), draft


def without_units(tables, units):
    return {name: [row for row in rows if row.get("unit") not in units] for name, rows in tables.items()}


def of_party(tables, party):
    """Its own rows, and what the operator publishes: prices, needs, zones and candidates."""
    rivals = {row["unit"] for row in tables["units"] if row["participant"] != party}
    public = {name: tables[name] for name in ("curtailment_factors", "redispatch_candidates")}
    return without_units(tables, rivals) | public


def removals(tables):
    """Each table, programme, unit, day and optional column, as its kind and its name."""
    yield from (("table", name) for name in tables if name not in KEPT)
    yield from (("programme", name) for name in ("PDBF", "PDVP", "PHFC", "P48"))
    yield from (("unit", row["unit"]) for row in tables["units"])
    yield from (("day", day) for day in DAYS)
    for name, rows in tables.items():
        given = {column for row in rows for column in row} - HAS_A_MEANING_WHEN_BLANK
        for column in input_tables()[name].columns.values():
            place = f"{name}.{column.name}"
            if column.optional and column.name in given and place not in KEPT:
                yield "column", place


def without(tables, kind, what):
    if kind == "table":
        return tables | {what: []}
    if kind == "unit":
        return without_units(tables, {what})
    if kind == "column":
        name, column = what.split(".")
        return tables | {name: [row | {column: None} for row in tables[name]]}
    key = {"day": "date", "programme": "programme"}[kind]
    return {name: [row for row in rows if row.get(key) != what] for name, rows in tables.items()}


@pytest.fixture(scope="module")
def month(tmp_path_factory):
    return dict(LawfulMonth(SEED, tmp_path_factory.mktemp("lawful")).tables)


def test_a_lawful_month_has_no_finding_against_anyone(month, tmp_path):
    found, draft = conduct(tmp_path, month)
    assert found == []
    # Silence proves something only if every allocation was compared in full.
    for service in ("tertiary", "reserve", "rebalancing", "curtailment"):
        assert set(lines(draft.scan_result(f"{service}_replay").collect(), "standing")) == {"exact"}


@pytest.mark.parametrize("party", PARTIES[:1])
def test_one_partys_files_create_no_finding(month, tmp_path, party):
    found, draft = conduct(tmp_path, of_party(month, party), "portfolio")
    assert found == []
    assert "due" in draft.scan_result("tertiary_replay").collect()["standing"]


@pytest.mark.parametrize("seed", range(3))
def test_removing_inputs_creates_no_finding(month, tmp_path, seed):
    draw = random.Random(seed)
    tables, scope = (of_party(month, draw.choice(PARTIES)), "portfolio") if seed % 2 else (month, "system")
    removed = draw.sample(list(removals(tables)), 5)
    for removal in removed:
        tables = without(tables, *removal)
    excused = SHOW_A_MISSING_UNIT if scope == "system" and "unit" in dict(removed) else ()
    found, _ = conduct(tmp_path, tables, scope)
    assert [finding for finding in found if not finding.startswith(excused)] == [], removed
