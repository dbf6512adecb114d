from datetime import date
from decimal import Decimal

import pytest

from cuadre.errors import UsageError
from cuadre.rulebook import Rulebook, edition_on, seed_rows
from tools.generate import GENERATED, ROOT


@pytest.mark.parametrize("name", GENERATED)
def test_generated_files_are_current(name):
    path, render = GENERATED[name]
    assert (ROOT / path).read_text(encoding="utf-8") == render(), "run python -m tools.generate"


def test_rules_cite_only_readings_that_exist():
    cited = {name for rule in seed_rows("rule_texts") for name in rule["readings"].split()}
    assert cited <= {reading["reading_id"] for reading in seed_rows("readings")}


@pytest.mark.parametrize(
    ("day", "forced", "edition"),
    [
        (date(2022, 1, 25), None, "2013"),
        (date(2022, 1, 26), None, "2022"),
        (date(2024, 11, 30), None, "2022"),
        (date(2024, 12, 1), None, "2024"),
        (date(2010, 1, 1), "2022", "2022"),
        (date(2026, 1, 1), "2013", "2013"),
    ],
)
def test_the_edition_follows_the_day_unless_forced(day, forced, edition):
    assert edition_on(day, forced) == edition


def test_a_day_before_every_edition_needs_one_forced():
    with pytest.raises(UsageError, match="--rules"):
        edition_on(date(2013, 8, 9))


def test_an_override_replaces_only_its_own_coefficient():
    rulebook = Rulebook({"kmay": Decimal("1.3")})
    assert [rulebook.coefficient(name, date(2024, 4, 1)) for name in ("kmay", "kmin")] == [
        Decimal("1.3"),
        Decimal("0.85"),
    ]
