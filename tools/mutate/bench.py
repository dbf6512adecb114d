"""A month of scenarios in memory, on which changed models are run and then rolled back."""

import threading
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any

import duckdb

from cuadre.pricing.scratch import connect_scratch, create_sources, scratch_path
from cuadre.workbench.reading import records
from tests.scenarios.comparison import differences
from tests.scenarios.months import CHECK_ONLY_FOLDERS, read_month
from tests.scenarios.notation import read_sections
from tools.mutate.project import Project, read

# A planted error can make a join or a recursion endless.
_PATIENCE_SECONDS = 30


@dataclass
class Outcome:
    """`failed` names the first scenario or dbt test that fails. `changed` are the models that differ."""

    failed: str | None = None
    changed: set[str] = field(default_factory=set)


class Bench:
    def __init__(self, project: Project, folder: Path, work: Path) -> None:
        self.name = folder.name
        self._project = project
        self._scenarios = {path.stem: read_sections(path) for path in sorted(folder.glob("given_*.txt"))}
        settling = [
            name for name, path in project.models.items() if path.parent.name not in CHECK_ONLY_FOLDERS
        ]
        self._findings = [name for name in settling if "'findings'" in read(project.models[name])]
        self._money = project.upstream("ledger")
        self._others = [
            name for name in project.upstream(*settling, *project.tests) if name not in self._money
        ]
        draft = read_month(folder, work)
        with connect_scratch(draft) as connection:
            create_sources(connection, draft)
        self._connection = duckdb.connect(config={"threads": 1})
        self._connection.execute(f"set TimeZone = 'UTC'; attach '{scratch_path(draft)}' as given")
        listed = (
            "select table_schema, table_name from information_schema.tables where table_catalog = 'given'"
        )
        for schema, table in self._connection.sql(listed).fetchall():
            self._connection.execute(
                f"create schema if not exists {schema}; "
                f"create table {schema}.{table} as from given.{schema}.{table}"
            )
        self._connection.execute("detach given")
        paths = [str(path) for path in draft.findings_paths()]
        self._connection.execute("create table stages.earlier_findings as from read_parquet(?)", [paths])
        self._digests = {
            name: self._build(name, project.nodes[name].sql) for name in self._money + self._others
        }
        self.failing = self._first_failure(None) or self._failing_test(set(project.tests))

    def run(self, changed_sql: Mapping[str, str]) -> Outcome:
        """Raises duckdb.Error if the SQL does not run."""
        timer = threading.Timer(_PATIENCE_SECONDS, self._connection.interrupt)
        timer.start()
        self._connection.begin()
        try:
            outcome = Outcome()
            self._rebuild(self._money, changed_sql, outcome.changed)
            if "ledger" in outcome.changed:
                outcome.failed = self._first_failure("ledger")
            if outcome.failed is None:
                self._rebuild(self._others, changed_sql, outcome.changed)
                if outcome.changed:
                    outcome.failed = self._first_failure(None) or self._failing_test(outcome.changed)
            return outcome
        finally:
            timer.cancel()
            self._connection.rollback()

    def _rebuild(self, names: list[str], changed_sql: Mapping[str, str], changed: set[str]) -> None:
        """A model whose rows come out as before does not make those after it run."""
        for name in names:
            node = self._project.nodes[name]
            is_touched = name in changed_sql or node.refs & changed
            if is_touched and self._build(name, changed_sql.get(name, node.sql)) != self._digests[name]:
                changed.add(name)

    def _build(self, name: str, sql: str) -> object:
        self._connection.execute(f"create or replace table main.{name} as\n{sql}")
        return self._connection.execute(
            f"select count(*), sum(hash(built)) from main.{name} as built"
        ).fetchall()

    def _first_failure(self, only: str | None) -> str | None:
        result = cache(self._result)
        for name, sections in self._scenarios.items():
            if any(differences(sections, result, only)):
                return f"{self.name}/{name}"
        return None

    def _failing_test(self, names: set[str]) -> str | None:
        return next((name for name in self._project.tests if name in names and self._result(name)), None)

    def _result(self, name: str) -> list[dict[str, Any]] | None:
        if name == "findings":
            parts = ["stages.earlier_findings", *self._findings]
            return records(self._connection, " union all by name ".join(f"from {part}" for part in parts))
        columns = "* exclude (terms)" if name == "ledger" else "*"
        return (
            records(self._connection, f"select {columns} from main.{name}") if name in self._digests else None
        )
