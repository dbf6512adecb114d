"""One month serves every scenario of the programme checks and the reconciliation."""

from decimal import Decimal

import pytest

from cuadre.core.settings import Settings
from cuadre.offers import judge_offers
from cuadre.warehouse import Warehouse
from tests.compiled import price_compiled
from tests.conftest import made_once
from tests.pricing.checks import imbalance_scenarios, programme_scenarios, telemetry_scenarios
from tests.pricing.checks.scenario import MONTH, OPERATION_KINDS, Scenarios, publish_results


def build(folder):
    scenarios = Scenarios()
    telemetry_scenarios.add_to(scenarios)
    programme_scenarios.add_to(scenarios)
    imbalance_scenarios.add_to(scenarios)
    draft = scenarios.draft(folder / "draft", Settings(scope="system", none_assigned=OPERATION_KINDS))
    for table in ("constraint_offers", "tertiary_offers", "reserve_offers"):
        judge_offers(draft, table)
    price_compiled(draft, ["programmes", "reconcile", "ledger", "checks_not_made"], grains=True)
    publish_results(draft, folder / "warehouse")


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
