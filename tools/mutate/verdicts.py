"""The verdict scenarios in memory, on which a changed step of sql/compare is run and then rolled back."""

import re
from pathlib import Path

import click
import duckdb

from cuadre.workbench.compare.comparison import steps
from tests.verdicts.runs import compare, mismatches, scenario_files

_CREATED = re.compile(r"^create or replace (?:table|view) (\w+)", re.MULTILINE)


class VerdictBench:
    def __init__(self, work: Path) -> None:
        self._scenarios = [(path, compare(path, work / path.stem)) for path in scenario_files()]
        self._digests = {}
        for path, connection in self._scenarios:
            connection.execute("set threads = 1")
            if any(mismatches(path, connection)):
                raise click.ClickException(f"{path.name} must pass before any error is planted")
            self._digests[path] = {name: _digest(connection, step) for name, step in steps().items()}

    def judge(self, name: str, text: str) -> tuple[str, str]:
        """Moves the scenario that kills the mutant to the front, as the likeliest to kill the next."""
        reached = []
        for place, (path, connection) in enumerate(self._scenarios):
            connection.begin()
            try:
                connection.execute(text)
                # A step of functions alone has no rows by which to tell that nothing changed.
                if (digest := _digest(connection, text)) and digest == self._digests[path][name]:
                    continue
                reached.append(path.stem)
                for other, step in steps().items():
                    if other > name:
                        connection.execute(step)
                failed = next(mismatches(path, connection), None)
            except (duckdb.ParserException, duckdb.BinderException) as error:
                return "not valid SQL", str(error).splitlines()[0]
            except duckdb.Error as error:
                failed = str(error).splitlines()[0]
            finally:
                connection.rollback()
            if failed:
                self._scenarios.insert(0, self._scenarios.pop(place))
                return "killed", f"{path.stem}: {failed}"
        if reached:
            return "survived", f"it changes rows of {reached[0]}, where the scenario does not look"
        return "survived", "it changes no row of any scenario"


def _digest(connection: duckdb.DuckDBPyConnection, step: str) -> list[object]:
    queries = (f"select count(*), sum(hash(made)) from {table} as made" for table in _CREATED.findall(step))
    return [connection.execute(query).fetchall() for query in queries]
