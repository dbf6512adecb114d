"""Prices a draft with the SQL that dbt compiled once for the test run.

The tests of the law price a hundred small months, and dbt's own work on each would take three times as long
as the SQL. The tests that settle a month through the command run dbt itself.
"""

import json
import shutil
from functools import cache
from pathlib import Path
from types import SimpleNamespace

from filelock import FileLock

from cuadre.core.resources import DBT_PROJECT_DIR
from cuadre.core.sqltext import literal
from cuadre.pipeline.stages import STAGES
from cuadre.pricing.build import build_models, save_findings
from cuadre.pricing.cache import cache_root
from cuadre.pricing.nodes import GRAIN, read_nodes
from cuadre.pricing.runner import project_manifest
from cuadre.pricing.scratch import connect_scratch, create_sources, scratch_path
from cuadre.pricing.selection import needless_nodes
from tests.scenarios.months import CHECK_ONLY_FOLDERS, month_folders, read_month

EVERY_FOLDER = tuple(path.name for path in sorted((DBT_PROJECT_DIR / "models").iterdir()) if path.is_dir())
SETTLEMENT_FOLDERS = tuple(name for name in EVERY_FOLDER if name not in CHECK_ONLY_FOLDERS)


@cache
def first_build():
    """The database of a real build, every node, and the SQL of those that ran, parents first."""
    folder = cache_root() / "compiled"
    with FileLock(folder.with_suffix(".lock")):
        if not (folder / "order.json").exists():
            draft = read_month(min(month_folders()), folder)
            for stage in (stage for stage in STAGES if not stage.judged_table):
                stage.run(draft)
            # It is the first build of this selection, so it leaves nothing out.
            order = list(build_models(draft, "package:cuadre", grains=True))
            # dbt holds the database itself open, which would lock the other workers out.
            shutil.copyfile(scratch_path(draft), folder / "first.duckdb")
            (folder / "order.json").write_text(json.dumps(order))
    sql = {path.stem: path.read_text(encoding="utf-8") for path in folder.glob("**/target/compiled/**/*.sql")}
    manifest = project_manifest()
    # dbt shortens the file name of a test with a long name.
    stems = {node["name"]: Path(node["path"]).stem for node in json.loads(manifest)["nodes"].values()}
    order = json.loads((folder / "order.json").read_text())
    return folder / "first.duckdb", read_nodes(manifest), {name: sql.get(stems[name]) for name in order}


def selected(nodes, models):
    """These models and folders with all that they read, and the tests that need nothing else."""
    waiting = [node.name for node in nodes.values() if node.kind != "test" and is_named(node, models)]
    assert waiting, models
    names = set()
    while waiting:
        if (name := waiting.pop()) not in names:
            names.add(name)
            waiting += nodes[name].parents if name in nodes else ()
    return names | {node.name for node in nodes.values() if node.kind == "test" and node.parents <= names}


def is_named(node, models):
    return node.name in models or (node.path.parts[0] == "models" and node.path.parts[1] in models)


def price_compiled(draft, models=SETTLEMENT_FOLDERS, *, grains=False, idle=False):
    """dbt's tests must pass. `grains` adds those of each key, and `idle` the services with no inputs."""
    database, every_node, steps = first_build()
    names = selected(every_node, models)
    nodes = [every_node[name] for name in steps if name in names]
    with connect_scratch(draft) as connection:
        create_sources(connection, draft)
        needless = needless_nodes(connection, draft, nodes)
        connection.execute(f"attach {literal(database)} as first (read_only); begin")
        for node in nodes:
            sql = steps[node.name]
            if node.kind == "test":
                if grains or GRAIN not in node.tags:
                    assert connection.execute(sql).fetchall() == [], node.name
                continue
            if node.kind == "seed" or (node.name in needless and node.kind != "view" and not idle):
                sql = f"from first.{node.name} where {node.kind == 'seed'}"
            connection.execute(f"create table {node.name} as\n{sql}")
            if "stored" in node.tags:
                connection.execute(f"copy {node.name} to {literal(draft.result_path(node.name))}")
        save_findings(connection, draft, nodes)
        connection.execute("commit; pragma disable_checkpoint_on_shutdown")


class NoHelpers:
    """Stands for a settlement's two helper processes, in tests of what comes before and after them."""

    offers = None
    use_cache = True

    def __init__(self, *_, **__):
        first_build()
        self.dbt = SimpleNamespace(call=self._price, close=self.close)

    def _price(self, function, draft, **_):
        assert function is build_models
        price_compiled(draft, EVERY_FOLDER)
        return {}

    def close(self):
        pass

    start_offers = close_offers = close
