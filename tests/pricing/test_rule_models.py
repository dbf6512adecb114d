"""A rule model can be checked against its section of the law on one screen."""

import re

import pytest

from cuadre.core.resources import DBT_PROJECT_DIR
from cuadre.core.rulebook import seed_rows

MODELS = {path.stem: path.read_text(encoding="utf-8") for path in DBT_PROJECT_DIR.glob("models/**/*.sql")}
RULES = seed_rows("rule_texts")
RULE_MODELS = sorted({rule["model"] for rule in RULES})
SCREEN_LINES = 55
END_OF_FORMULA = "-- What the line keeps."


def code(sql):
    return re.sub(r"--.*", "", sql)


def wildcards(sql):
    return re.findall(r"(?:\b(?:select|distinct)\s+|,\s*|\.)\*|\bcolumns\(", code(sql))


@pytest.mark.parametrize(
    ("sql", "count"),
    [
        ("select\n    *,\n    1 as rule", 1),
        ("select rule,\n    -- all\n    * exclude (a), hours.*", 2),
        ("select columns('^a')", 1),
        ("select count(*), a * b -- select *", 0),
    ],
)
def test_a_wildcard_is_seen(sql, count):
    assert len(wildcards(sql)) == count


@pytest.mark.parametrize("model", RULE_MODELS)
def test_a_rule_model_names_its_columns_on_one_screen(model):
    assert wildcards(MODELS[model]) == []
    assert len(MODELS[model].splitlines()) <= SCREEN_LINES


@pytest.mark.parametrize("model", RULE_MODELS)
def test_a_rule_model_shows_its_formula_before_what_it_keeps(model):
    """A coefficient is applied there, or in a model to which the opening comment sends the reader."""
    formula, _ = MODELS[model].split(END_OF_FORMULA)
    words = set(re.findall(r"\w+", code(formula)))
    assert {"rule", "quantity"} <= words and words & {"price", "amount_eur"}

    for other in set(re.findall(r"`(\w+)`", formula.partition("\n\n")[0])) & MODELS.keys():
        words |= set(re.findall(r"\w+", code(MODELS[other])))
    stated = " ".join(rule["formula"] for rule in RULES if rule["model"] == model)
    coefficients = {row["name"] for row in seed_rows("coefficients")} & set(re.findall(r"\w+", stated))
    assert coefficients - words == set()
