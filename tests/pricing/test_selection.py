"""A settlement leaves out the models of the services that have no inputs, so those must have no rows then."""

import polars as pl
import pytest

from cuadre.core.links import link_or_copy
from cuadre.core.services import services
from cuadre.pipeline.redraft import redraft
from cuadre.pipeline.stages import STAGES
from cuadre.pricing.nodes import read_nodes
from cuadre.pricing.runner import project_manifest
from cuadre.pricing.scratch import connect_scratch
from cuadre.pricing.selection import deciding_rows
from cuadre.warehouse import Warehouse
from tests.compiled import price_compiled

GROUPS = [{"constraints"}, {"tertiary", "reserve", "rr", "secondary", "srad"}, {"imbalance", "shared_costs"}]


def tagged_models(group):
    nodes = read_nodes(project_manifest()).values()
    return [node for node in nodes if node.tags & group and node.kind in ("table", "view")]


def test_these_are_all_the_groups():
    assert all(node.tags & services().keys() in GROUPS for node in tagged_models(services().keys()))


@pytest.mark.parametrize("group", GROUPS, ids=min)
def test_a_groups_models_are_empty_in_a_month_that_has_everything_else(party_warehouse, tmp_path, group):
    run = Warehouse(party_warehouse).find_run("2025-11")
    draft = redraft(run, tmp_path, link_or_copy)
    for name in (name for stage in STAGES for name in stage.results):
        link_or_copy(run.result_path(name), draft.result_path(name))
    removed = 0
    for rows in (rows for code in group for rows in deciding_rows(services()[code])):
        given = draft.scan_input(rows.table).collect()
        kept = given.filter(pl.col(rows.column) != rows.value) if rows.value else given.clear()
        for path in draft.input_paths(rows.table):
            path.unlink()
        draft.write_input(rows.table, kept)
        removed += given.height - kept.height
    assert removed
    models = [node.name for node in tagged_models(group)]
    price_compiled(draft, models, idle=True)
    with connect_scratch(draft) as connection:
        assert [name for name in models if connection.sql(f"from {name} limit 1").fetchall()] == []
