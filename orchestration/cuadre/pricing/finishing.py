"""After a build: saves what the run keeps, counts the rows, and offers the files to later runs."""

from concurrent.futures import ThreadPoolExecutor

import duckdb

from cuadre.core import reuse
from cuadre.core.draft import DraftRun
from cuadre.core.footers import count_rows
from cuadre.pricing import results
from cuadre.pricing.blueprint import Node
from cuadre.pricing.layout import Layout
from cuadre.pricing.plan import Plan, step_of
from cuadre.pricing.scratch import Connect


def finish_build(connect: Connect, draft: DraftRun, nodes: list[Node], plan: Plan, layout: Layout) -> None:
    def finish_in_order(some: list[Node]) -> None:
        with connect() as connection:
            for node in some:
                _finish(connection, draft, node, plan, layout)

    # Writing the ledger takes one core for as long as all the rest.
    with connect() as connection, ThreadPoolExecutor(1, "ledger") as beside:
        gathered = beside.submit(finish_in_order, [node for node in nodes if "gathered" in node.tags])
        finish_in_order([node for node in nodes if "gathered" not in node.tags])
        results.save_findings(connection, draft, nodes)
        gathered.result()


def _finish(
    connection: duckdb.DuckDBPyConnection, draft: DraftRun, node: Node, plan: Plan, layout: Layout
) -> None:
    way, path = plan.ways[node.name], results.kept_path(draft, node)
    is_passing = node.name in layout.by_days and node.name not in layout.folders
    if way in ("reused", "unneeded") or (way == "built" and is_passing):
        return
    if path and not path.is_dir():
        row_count = results.save_result(connection, node, path, is_computed=node.relation not in plan.empty)
    elif node.is_test or way == "empty":
        row_count = 0
    elif files := layout.files(draft, node):
        row_count = count_rows(files)
    elif node.materialized == "view":
        return
    else:
        row_count = connection.sql(f"select count(*) from {node.relation}").fetchall()[0][0]
    plan.row_counts[node.name] = row_count
    if way == "built" and ((files := layout.files(draft, node)) or node.is_test):
        reuse.keep(draft, step_of(node), plan.keys[node.name], files, {"rows": row_count})
