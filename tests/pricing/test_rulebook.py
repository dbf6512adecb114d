from datetime import date
from decimal import Decimal

import duckdb
import jinja2
import pytest

from cuadre.core.resources import DBT_PROJECT_DIR
from cuadre.core.rulebook import Rulebook, edition_on, listed_names
from cuadre.errors import UsageError


def test_a_list_of_the_rules_seed_gives_its_names_without_their_conditions():
    assert listed_names("a b; c d if x > 0 and y is null; e") == ["a", "b", "c", "d", "e"]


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


def test_a_coefficient_takes_each_dated_value_from_its_first_day():
    template = (DBT_PROJECT_DIR / "models/rulebook/day_coefficients.sql").read_text(encoding="utf-8")
    model = jinja2.Template(template).render(ref=lambda name: name, source=lambda _, name: name)
    with duckdb.connect() as connection:
        connection.execute("""
            create table calendar as
                select date '2024-01-01' + day::integer as delivery_date, delivery_date as rule_date
                from range(4) as days (day);
            create table coefficients as
                from (values ('k', date '2024-01-02', 1), ('k', date '2024-01-04', 2))
                    as dated (name, valid_from, value);
            create table coefficient_overrides (name varchar, value integer)
        """)
        assert [value for _, value in sorted(connection.execute(model).fetchall())] == [1, 1, 1, 2]
