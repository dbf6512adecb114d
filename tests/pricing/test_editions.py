"""An edition inherits all that it does not replace, and no code asks for one by its name or its first day."""

import re
import shutil
from datetime import date
from itertools import groupby
from pathlib import Path

import polars as pl
import pytest
from polars.testing import assert_frame_equal

import cuadre
from cuadre.core import rulebook
from cuadre.core.resources import DATA_DIR, DBT_PROJECT_DIR, SQL_DIR
from cuadre.core.rulebook import edition_on, editions, holds, seed_rows
from tests.support import settle_models

PACKAGE = Path(cuadre.__file__).parent
# It sorts before the real names, and is the start of each.
NEW_EDITION = "20"
# The publishers changed their files on the days on which the law changed. Those dates choose no rule.
ABOUT_FILES = (PACKAGE / "reading" / "publishers", PACKAGE / "fetching")


@pytest.fixture
def add_edition(tmp_path, monkeypatch):
    """Adds a row to `editions.csv` in a copy of the project, which Python then reads too."""

    def add(first_day):
        project = shutil.copytree(DBT_PROJECT_DIR, tmp_path / "project")
        with (project / "seeds/editions.csv").open("a", encoding="utf-8", newline="") as seed:
            seed.write(f"{NEW_EDITION},{first_day},The same texts\n")
        monkeypatch.setattr(rulebook, "DBT_PROJECT_DIR", project)
        seed_rows.cache_clear()
        return project

    yield add
    seed_rows.cache_clear()


def test_a_copy_of_the_latest_edition_gives_the_same_ledger(tmp_path, add_edition):
    first_day = date(2025, 11, 3)
    before = settle_models(tmp_path / "before", "2025-11", [DATA_DIR / "demo_party"])
    project = add_edition(first_day)
    after = settle_models(tmp_path / "after", "2025-11", [DATA_DIR / "demo_party"], project_dir=project)

    rule_id = pl.col("rule_id")
    renamed = rule_id.str.replace(r"^2024\.", f"{NEW_EDITION}.")
    expected = before.scan_result("ledger").with_columns(
        rule_id=pl.when(pl.col("delivery_date") >= first_day).then(renamed).otherwise(rule_id)
    )
    ledger = after.scan_result("ledger").sort("line_id").collect()
    assert ledger["rule_id"].str.starts_with(f"{NEW_EDITION}.").any()
    assert_frame_equal(ledger, expected.sort("line_id").collect())

    rules = after.scan_result("rules").sort("rule_id").collect()
    latest, copied = (rules.filter(edition=name).drop("rule_id", "edition") for name in ("2024", NEW_EDITION))
    assert_frame_equal(copied, latest)


def test_an_edition_takes_its_place_by_its_date_and_inherits_from_the_one_before(add_edition):
    add_edition(date(2023, 1, 1))
    days = [date(2022, 12, 31), date(2023, 1, 1), date(2024, 12, 1)]
    assert [edition_on(day) for day in days] == ["2022", NEW_EDITION, "2024"]
    assert holds("has_complex_price", date(2025, 6, 1), forced_edition=NEW_EDITION)
    assert holds("has_negative_offer_prices", date(2015, 6, 1), forced_edition=NEW_EDITION)


def edition_tests(code):
    """Quoted names of editions, rule ids that start with one, and comparisons of `edition` with any text."""
    names = "|".join(map(re.escape, editions()))
    quoted = rf"""\\?['"](?:{names})(?:\\?['"]|\.[a-z%_]|\.['"]|%)"""
    compared = r"""edition(?:['"]?[\])]| *)? *(?:[=!]=|<>|[<>]=?|=(?= )|(?:not )?(?:in|like)\b) *[(\[]?['"]"""
    return re.findall(f"{quoted}|{compared}", code)


def first_days(code):
    spelled = [rf"""['"]{day}['" ]|\({day.year}, *{day.month}, *{day.day}\b""" for day in editions().values()]
    return re.findall("|".join(spelled), code)


@pytest.mark.parametrize(
    "code",
    [
        "where edition = '2024'",
        "where calendar.edition >= 'later'",
        "where edition not in ('a', 'b')",
        "where rule_id not like '2024.%'",
        "case edition when '2013' then 1 end",
        "no_real_time_limit if edition != '2013'",
        '_OLD = "2013"',
        'pl.col("edition") == "later"',
        "where delivery_date >= date '2024-12-01'",
        "if day < date(2022, 1, 26):",
    ],
)
def test_the_guard_sees(code):
    assert edition_tests(code) or first_days(code)


def test_no_code_asks_for_an_edition():
    paths = [
        *DBT_PROJECT_DIR.rglob("*.sql"),
        *DBT_PROJECT_DIR.glob("seeds/*/*_rules.csv"),
        *SQL_DIR.rglob("*.sql"),
        *PACKAGE.rglob("*.py"),
    ]
    found = {}
    for path in paths:
        code = path.read_text(encoding="utf-8")
        days = [] if any(map(path.is_relative_to, ABOUT_FILES)) else first_days(code)
        if faults := edition_tests(code) + days:
            found[path.name] = faults
    assert found == {}, "Ask for a provision: see docs/engineering/add-an-edition.md"


def test_an_editions_name_can_start_a_rule_id_and_its_day_is_its_own():
    rows = seed_rows("editions")
    assert all(re.fullmatch(r"[\w-]+", row["edition"]) for row in rows)
    assert len(set(editions().values())) == len(rows)


def test_a_provision_has_one_value_of_its_kind_on_every_day():
    """A provision that began late would be null in SQL before that, and lines would vanish without a gap."""
    rows = sorted(seed_rows("provisions"), key=lambda row: (row["name"], row["valid_from"]))
    for name, group in groupby(rows, lambda row: row["name"]):
        dated = list(group)
        days = [date.fromisoformat(row["valid_from"]) for row in dated]
        assert days[0] == min(editions().values()) and len(set(days)) == len(days), name
        assert dated[0]["description"] and all(row["reference"] for row in dated), name
        kinds = {"^(is|has)_": {"true", "false"}, "_minutes$": {"15", "60"}, "_section$": {""}}
        [values] = [values for pattern, values in kinds.items() if re.search(pattern, name)]
        assert {row["value"] for row in dated} <= values, name


def test_every_provision_is_asked_for():
    """A misspelt name would otherwise be a new provision, and the old one would hold on in silence."""
    paths = [*DBT_PROJECT_DIR.rglob("*.sql"), *PACKAGE.rglob("*.py")]
    words = {word for path in paths for word in re.findall(r"\w+", path.read_text(encoding="utf-8"))}
    assert {row["name"] for row in seed_rows("provisions")} - words == set()
