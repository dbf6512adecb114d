"""Prices a draft with the SQL that dbt compiled once for the test run.

The tests of the law price a hundred small months, and dbt's own work on each would take three times as long
as the SQL. Every test that settles a month, and each that names a selection, runs dbt itself.
"""

import json
import shutil
from functools import cache

from filelock import FileLock

from cuadre.core.resources import DBT_PROJECT_DIR
from cuadre.core.sqltext import literal
from cuadre.pricing.build import build_models, save_findings
from cuadre.pricing.cache import cache_root
from cuadre.pricing.nodes import GRAIN, read_nodes
from cuadre.pricing.runner import project_manifest
from cuadre.pricing.scratch import connect_scratch, create_sources, scratch_path
from cuadre.pricing.selection import needless_nodes
from tests.scenarios.months import CHECK_ONLY_FOLDERS, month_folders, read_month

SETTLEMENT_MODELS = " ".join(
    f"+cuadre.{folder.name}"
    for folder in sorted((DBT_PROJECT_DIR / "models").iterdir())
    if folder.is_dir() and folder.name not in CHECK_ONLY_FOLDERS
)


@cache
def first_build():
    """The database of a real build, its nodes with their SQL, parents first, and its tests of grain."""
    folder = cache_root() / "compiled"
    with FileLock(folder.with_suffix(".lock")):
        if not (folder / "order.json").exists():
            draft = read_month(min(month_folders()), folder)
            # It is the first build of this selection, so it leaves nothing out.
            order = list(build_models(draft, SETTLEMENT_MODELS, grains=True))
            # dbt holds the database itself open, which would lock the other workers out.
            shutil.copyfile(scratch_path(draft), folder / "first.duckdb")
            (folder / "order.json").write_text(json.dumps(order))
    order = json.loads((folder / "order.json").read_text())
    sql = {path.stem: path.read_text(encoding="utf-8") for path in folder.glob("**/target/compiled/**/*.sql")}
    nodes = read_nodes(project_manifest())
    steps = [(nodes[name], sql.get(nodes[name].path.stem)) for name in order if GRAIN not in nodes[name].tags]
    return (
        folder / "first.duckdb",
        steps,
        {name: sql[name] for name in sql if name.startswith("one_row_per")},
    )


def price_compiled(draft, grains=False):
    """dbt's tests must pass. `grains` adds those of each model's key."""
    database, steps, grain_tests = first_build()
    nodes = [node for node, _ in steps]
    with connect_scratch(draft) as connection:
        create_sources(connection, draft)
        needless = needless_nodes(connection, draft, nodes)
        connection.execute(f"attach {literal(database)} as first (read_only); begin")
        for node, sql in steps:
            if node.kind == "test":
                assert connection.execute(sql).fetchall() == [], node.name
                continue
            if node.name in needless and node.kind != "view":
                sql = f"from first.{node.name} where {node.kind == 'seed'}"
            connection.execute(f"create table {node.name} as\n{sql}")
            if "stored" in node.tags:
                connection.execute(f"copy {node.name} to {literal(draft.result_path(node.name))}")
        for name, sql in grain_tests.items() if grains else ():
            assert connection.execute(sql).fetchall() == [], name
        save_findings(connection, draft, nodes)
        connection.execute("commit; pragma disable_checkpoint_on_shutdown")
