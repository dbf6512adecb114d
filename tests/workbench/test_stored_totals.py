"""A page adds up a run's stored totals. They must give what its lines give."""

from dataclasses import replace
from datetime import date

import pytest

from cuadre.warehouse import Warehouse
from cuadre.workbench.figures import VIEWS
from cuadre.workbench.figures.selection import Selection
from cuadre.workbench.figures.totals import totals_of


@pytest.mark.parametrize(
    "selection",
    [
        Selection(),
        Selection(only=("charged", "assumed")),
        Selection(only=("penalties",)),
        Selection(service="imbalance", day=date(2025, 11, 12), only=("paid",)),
    ],
)
def test_the_stored_totals_give_what_the_lines_give(party_warehouse, selection):
    run = Warehouse(party_warehouse).find_run("2025-11")
    assert run.table_paths("results/ledger_totals")
    early_run = replace(run, facts=run.facts | {"has_totals": False})
    del early_run.manifest["tables"]["results/ledger_totals"]
    with run.connect(VIEWS) as connection, early_run.connect(VIEWS) as early:
        totals = totals_of(connection, selection)
        assert totals == totals_of(early, selection)
        query = f"select count(*), sum(amount_eur) from ledger where {selection.condition}"
        assert connection.execute(query).fetchall() == [(totals.whole["lines"], totals.whole["amount_eur"])]
    assert totals.whole["lines"] > 0
