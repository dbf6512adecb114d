"""The runs and the register's entries on which the position rests. It reads few runs of a month."""

from collections.abc import Mapping, Sequence

import duckdb

from cuadre.errors import CuadreError
from cuadre.messages import Message
from cuadre.warehouse import Run, Warehouse
from cuadre.warehouse.history import runs_of
from cuadre.warehouse.register import Entry
from cuadre.warehouse.run import latest_of
from cuadre.warehouse.stored_views import recorded_columns
from cuadre.warehouse.views import connect_in_memory, create_views
from cuadre.workbench.compare import connect_comparison, has_statement
from cuadre.workbench.compare.recording import COMPARISON, outcome_queries

# The rows that the register would keep of a comparison, by the name of their table; or why there are none.
Outcome = dict[str, list[tuple[object, ...]]] | Message

_TABLES = ("results/ledger", "results/ledger_totals", "inputs/statement", "inputs/settlement_calendar")
_VIEWS = ("ledger_totals", "claims", "statement_history", "stored_inputs.settlement_calendar")


def outcome_rows(connection: duckdb.DuckDBPyConnection) -> Outcome:
    return {name: connection.execute(query).fetchall() for name, query in outcome_queries(connection).items()}


class Sources:
    """Of the months that start with `prefix`: a year, a month, or nothing for all.

    `uncompared` has the runs with a month's last statement, if `cuadre compare` has not been run on it.
    With the first `entries` of the register, it is the position as it was then.
    """

    def __init__(
        self, warehouse: Warehouse, prefix: str = "", entries: Sequence[Entry] | None = None
    ) -> None:
        warehouse.require()
        entries = warehouse.entries() if entries is None else entries
        every_run = [run for run in runs_of(entries) if not run.what_if]
        own = [run for run in every_run if run.month.startswith(prefix)]
        self.latest = latest_of(own)
        self._entries = [entry for entry in entries if entry.month in self.latest]
        compared = {entry.facts["run_id"] for entry in self._entries if entry.kind == COMPARISON}
        last_of_each = {(run.month, run.settlement_run): run for run in own}.values()
        # The newest month has the calendar that reaches furthest, whichever months are asked for.
        wanted = {*last_of_each, *(run for run in own if run.run_id in compared), *every_run[-1:]}
        self.damage = {
            run: run.damage_notice(faults) for run in wanted if (faults := run.damage(tables=_TABLES))
        }
        self._runs = [run for run in every_run if run in wanted and run not in self.damage]
        stating = latest_of([run for run in self._runs if run.month in self.latest and has_statement(run)])
        self.uncompared = [run for run in stating.values() if run.run_id not in compared]

    def compare_now(self) -> dict[Run, Outcome]:
        outcomes: dict[Run, Outcome] = {}
        for run in self.uncompared:
            try:
                with connect_comparison(run) as connection:
                    outcomes[run] = outcome_rows(connection)
            except CuadreError as error:
                outcomes[run] = not_compared(error.message)
        return outcomes

    def connect(self, outcomes: Mapping[Run, Outcome]) -> duckdb.DuckDBPyConnection:
        """On the published views. The `outcomes` stand beside those of the register, as its entry 0."""
        for entry in self._entries:
            for name in entry.files.keys() & recorded_columns().keys() - {"differences"}:
                entry.file(name)  # it refuses a damaged one
        connection = connect_in_memory()
        latest_ids = {run.run_id for run in latest_of(self._runs).values()}
        create_views(connection, self._runs, latest_ids, only=_VIEWS, entries=self._entries)
        for name in ("comparisons", "claim_progress"):
            connection.execute(f"create table kept as from recorded.{name}; drop view recorded.{name}")
            connection.execute(f"create table recorded.{name} as from kept; drop table kept")
            for run, outcome in outcomes.items():
                for row in [] if isinstance(outcome, str) else outcome.get(name, []):
                    places = ", ".join("?" * len(row))
                    connection.execute(
                        f"insert into recorded.{name} values (0, ?, {places})", [run.month, *row]
                    )
        return connection


def not_compared(problem: Message) -> Message:
    """With only the first line of a refusal that has several."""
    while problem.values.get("separator") == "\n" and isinstance(problem.values["p0"], Message):
        problem = problem.values["p0"]
    return Message("Its statement could not be compared: {problem}", problem=problem)
