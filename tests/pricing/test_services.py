"""The declaration of the services, and what dbt must repeat of it because it parses before it loads seeds."""

import re

import duckdb
import jinja2
import polars as pl
import pytest

from cuadre.core.components import components
from cuadre.core.resources import DBT_PROJECT_DIR
from cuadre.core.rulebook import seed_rows
from cuadre.core.services import Rows, optional_services, services
from cuadre.core.settings import Settings
from cuadre.core.tables import input_tables
from cuadre.reading.storing.switches import is_switched_on
from tests.support import draft_with

SWITCHES = [(code, rows) for code, one in services().items() for rows in one.switched_on_by]


def wanted_by_sql(draft):
    settings = draft.settings.model_dump()
    names = {
        "ref": lambda seed: f"'{next(DBT_PROJECT_DIR.glob(f'seeds/*/{seed}.csv')).as_posix()}'",
        "source": lambda _, table: f"'{draft.input_paths(table)[0].as_posix()}'",
        "setting": lambda name: f"{list(settings[name])}::varchar[]",
    }
    macros = jinja2.Template((DBT_PROJECT_DIR / "macros/switches.sql").read_text(encoding="utf-8"))
    return {row[0] for row in duckdb.sql(macros.make_module(names).wanted_services()).fetchall()}


@pytest.mark.parametrize(
    ("rows", "settings", "expected"),
    [
        *((rows, {}, {code}) for code, rows in SWITCHES),
        (Rows("balancing_prices", "product", "avoided_activation"), {}, set()),
        (Rows("other_energy", "kind", "rr"), {}, set()),
        (Rows("other_energy", "kind", "rr"), {"services": ["rr"]}, {"rr"}),
        (Rows("system_balance"), {"skip_services": ["imbalance"]}, set()),
    ],
    ids=str,
)
def test_one_row_switches_on_the_same_services_in_sql_and_in_python(tmp_path, rows, settings, expected):
    draft = draft_with(tmp_path, "2025-01", Settings(**settings))
    row = {"source_row": 2} | ({rows.column: rows.value} if rows.column else {})
    draft.write_input(rows.table, pl.DataFrame([row], schema=input_tables()[rows.table].stored_schema))
    assert wanted_by_sql(draft) == expected
    assert {code for code in optional_services() if is_switched_on(draft, services()[code])} == expected


@pytest.mark.parametrize(
    ("month", "forced_edition", "expected"),
    [
        ("2022-03", None, False),
        ("2022-04", None, True),
        ("2022-03", "2024", True),
        ("2025-01", "2013", False),
    ],
)
def test_imbalances_are_settled_under_the_rules_from_april_2022(tmp_path, month, forced_edition, expected):
    draft = draft_with(tmp_path, month, Settings(services=["imbalance"]), forced_edition)
    assert is_switched_on(draft, services()["imbalance"]) == expected


def test_the_seeds_name_only_services_tables_and_columns_that_exist():
    assert {one.service for one in components().values()} == set(services())
    assert {code for need in seed_rows("service_needs") for code in need["services"].split()} <= set(
        services()
    )
    for one in services().values():
        needed = (rows for need in one.needs for rows in (*need.any_of, *need.on_days_of))
        for rows in (*one.settles, *one.also_checks, *one.switched_on_by, *needed):
            assert (rows.column or "source_row") in input_tables()[rows.table].stored_schema, rows


def test_the_ledger_gathers_exactly_the_models_that_the_rules_name():
    paths = [*DBT_PROJECT_DIR.glob("macros/areas/*.sql"), *DBT_PROJECT_DIR.glob("models/ledger/*.sql")]
    text = "".join(path.read_text(encoding="utf-8") for path in paths)
    gathered = set(re.findall(r"'(\w+_lines)'", text)) - {"priced_lines"}
    assert gathered == {rule["model"] for rule in seed_rows("rule_texts")}
