"""The runs and the register's entries on which the position rests. It reads few runs of a month."""

from collections.abc import Collection, Mapping, Sequence

import duckdb

from cuadre.core.sqltext import read_parquet
from cuadre.errors import CuadreError
from cuadre.messages import Message
from cuadre.warehouse import Run, Warehouse
from cuadre.warehouse.history import runs_of
from cuadre.warehouse.register import Entry
from cuadre.warehouse.run import damage_among, latest_of
from cuadre.warehouse.stored_views import recorded_columns
from cuadre.warehouse.views import connect_in_memory, create_views
from cuadre.workbench.compare import connect_comparison, has_statement
from cuadre.workbench.compare.recording import COMPARISON, outcome_queries
from cuadre.workbench.reading import Record, records

# The rows that the register would keep of a comparison, by the name of their table; or why there are none.
Outcome = dict[str, list[tuple[object, ...]]] | Message

_OF_EVERY_RUN = ("inputs/statement", "inputs/settlement_calendar")
_OF_THE_LATEST = ("results/ledger", "results/ledger_totals", *_OF_EVERY_RUN)
_VIEWS = ("ledger_totals", "claims", "statement_history", "stored_inputs.settlement_calendar")


def outcome_rows(connection: duckdb.DuckDBPyConnection) -> Outcome:
    return {name: connection.execute(query).fetchall() for name, query in outcome_queries(connection).items()}


class Sources:
    """Of the months that start with one of `prefixes`, which are years or months.

    `uncompared` has the runs with a month's last statement, if `cuadre compare` has not been run on it.
    With the first `entries` of the register, it is the position as it was then.
    """

    def __init__(
        self, warehouse: Warehouse, prefixes: Collection[str], entries: Sequence[Entry] | None = None
    ) -> None:
        warehouse.require()
        entries = warehouse.entries() if entries is None else entries
        every_run = [run for run in runs_of(entries) if not run.what_if]
        own = [run for run in every_run if run.month.startswith(tuple(prefixes))]
        self.latest = latest_of(own)
        self._entries = [entry for entry in entries if entry.month in self.latest]
        compared = {entry.facts["run_id"] for entry in self._entries if entry.kind == COMPARISON}
        last_of_each = {(run.month, run.settlement_run): run for run in own}.values()
        # The newest month has the calendar that reaches furthest, whichever months are asked for.
        wanted = {*last_of_each, *(run for run in own if run.run_id in compared), *every_run[-1:]}
        self._newest = {*self.latest.values(), *every_run[-1:]}
        read = {
            run: _OF_THE_LATEST if run in self._newest else _OF_EVERY_RUN
            for run in every_run
            if run in wanted
        }
        self.damage = {run: run.damage_notice(faults) for run, faults in damage_among(read).items()}
        self._runs = [run for run in read if run not in self.damage]
        stating = (
            next((run for run in reversed(self._runs) if run.month == month and has_statement(run)), None)
            for month in self.latest
        )
        self.uncompared = [run for run in stating if run and run.run_id not in compared]

    def recorded_states(self, connection: duckdb.DuckDBPyConnection) -> dict[Run, Record]:
        """The `statement_state` of each latest run whose own statement `cuadre compare` has compared."""
        runs = {run.run_id: run for run in self.latest.values() if run not in self.damage}
        states = {}
        for entry in self._entries:
            if entry.kind == COMPARISON and (run := runs.get(entry.facts["run_id"])):
                [row] = records(connection, f"from {read_parquet([entry.file('comparisons')])}")
                # An earlier release did not record the counts.
                if row["is_stored"] and "compared_items" in row:
                    is_known = row["differences"] > row["unknown_differences"]
                    states[run] = {
                        "compared": row["compared_items"],
                        "differences": row["differences"],
                        "gaps": row["unknown_differences"],
                        "difference_eur": row["difference_eur"] if is_known else None,
                    }
        return states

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
        latest_ids = {run.run_id for run in self._runs if run in self._newest}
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
