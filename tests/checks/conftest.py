"""One dbt build serves every scenario of the programme checks and the reconciliation."""

from decimal import Decimal

import pytest

from cuadre.settings import Settings
from cuadre.transform import build_models
from cuadre.validation import judge_offers
from cuadre.warehouse import Warehouse
from tests.checks import programme_scenarios, telemetry_scenarios
from tests.checks.scenario import MONTH, Scenarios, publish_results
from tests.conftest import made_once


def build(folder):
    scenarios = Scenarios()
    telemetry_scenarios.add_to(scenarios)
    programme_scenarios.add_to(scenarios)
    workspace = scenarios.workspace(folder / "workspace", Settings(scope="system"))
    for table in ("constraint_offers", "tertiary_offers", "reserve_offers"):
        judge_offers(workspace, table)
    build_models(workspace, "+programme_findings +reconciliation_findings +ledger")
    publish_results(workspace, folder / "warehouse")


@pytest.fixture(scope="session")
def checked_warehouse(tmp_path_factory):
    return made_once(tmp_path_factory, "checks", build) / "warehouse"


@pytest.fixture(scope="session")
def rows(checked_warehouse):
    """Runs a query on the published views. Decimals come as text without trailing zeros."""

    def plain(value):
        return format(value.normalize(), "f") if isinstance(value, Decimal) else value

    with Warehouse(checked_warehouse).find_run(MONTH).connect() as connection:
        yield lambda query: [tuple(map(plain, row)) for row in connection.execute(query).fetchall()]
