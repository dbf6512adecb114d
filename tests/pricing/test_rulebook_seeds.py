"""What all seeds and models must hold, so that a line can be traced, and claimed in either language."""

import re
from collections import Counter

import pytest
import yaml

from cuadre.core.components import components
from cuadre.core.resources import DBT_PROJECT_DIR
from cuadre.core.rulebook import editions, listed_names, seed_rows
from cuadre.core.tables import input_tables

MODELS = {path.stem for path in DBT_PROJECT_DIR.glob("models/**/*.sql")}
RULES = seed_rows("rule_texts")
# Each kind of text, with the columns of its id, its English and its Spanish.
TEXTS = {
    "terms": ("name", "description", "description_es"),
    "readings": ("reading_id", "text", "text_es"),
    "assumptions": ("assumption_id", "text", "text_es"),
    "gaps": ("id", "text", "text_es"),
    "evidence": ("id", "text", "text_es"),
}


def repeated(names):
    return [name for name, count in Counter(names).items() if count > 1]


def test_every_model_documents_its_grain_and_its_section():
    documented = {
        model["name"]
        for path in DBT_PROJECT_DIR.glob("models/**/*.yml")
        for model in yaml.safe_load(path.read_text(encoding="utf-8")).get("models", [])
        if model.get("description", "").startswith("One row")
        and re.match(r"none$|P\.O\. ", model.get("config", {}).get("meta", {}).get("section", ""))
    }
    assert documented == MODELS


@pytest.mark.parametrize("kind", TEXTS)
def test_rules_name_only_texts_that_exist_once(kind):
    ids = [row[TEXTS[kind][0]] for row in seed_rows(kind)]
    assert repeated(ids) == []
    assert {name for rule in RULES for name in listed_names(rule[kind])} - set(ids) == set()


@pytest.mark.parametrize("kind", TEXTS)
def test_every_text_has_a_spanish_twin_with_the_same_placeholders(kind):
    name, english, spanish = TEXTS[kind]
    for row in seed_rows(kind):
        assert row[spanish], row[name]
        assert sorted(re.findall(r"\{\w+\}", row[english])) == sorted(re.findall(r"\{\w+\}", row[spanish]))


def test_every_rule_is_in_spanish_too():
    for rule in RULES:
        assert rule["branch_es"], rule["rule"]
        for column in ("formula", "quantity_formula"):
            spanish = rule[f"{column}_es"] or rule[column]
            assert not re.search(r"\b(the|of|or|and|where|if|what|with)\b", spanish), rule["rule"]


def test_an_assumption_is_a_sentence_of_its_own_and_says_which_input_settles_it():
    assumptions = seed_rows("assumptions")
    assert repeated(row["text"] for row in assumptions) == []
    for row in assumptions:
        assert row["input_table"] in input_tables() or row["assumption_id"] == "text_not_held", row
        assert row["remedy"] and row["remedy_es"], row["assumption_id"]


def test_a_rule_belongs_to_a_model_and_to_a_component_of_its_service():
    assert repeated(rule["rule"] for rule in RULES) == []
    for rule in RULES:
        assert rule["model"] in MODELS, rule["rule"]
        assert components()[rule["component"]].service == rule["service"], rule["rule"]


def test_a_rule_cites_its_sections_by_edition_and_in_order():
    for rule in RULES:
        entries = [entry.split(": ") for entry in rule["sections"].split("; ")]
        named = [edition for edition, _ in entries]
        assert named == [edition for edition in editions() if edition in named], rule["rule"]
        assert entries[0][1] != "none", rule["rule"]
        for _, reference in entries:
            assert re.match(r"none$|P\.O\. [\d.]+ (of \d{4},? )?(§\d|Annex )", reference), rule["rule"]
