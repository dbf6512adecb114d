"""What `cuadre settle` prints: its progress, and then the run."""

import time
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from cuadre.cli.output import command_line, print_table, printable

if TYPE_CHECKING:
    from cuadre.settlement.request import Outcome

_PARTICIPANTS_SHOWN = 12
# Every kind is shown, and sizes are added without their signs, so that no costly one hides or cancels.
_FINDING_KINDS = """
select check_id, severity, count(*), sum(abs(amount_eur)) as at_stake_eur from findings group by 1, 2
order by list_position(['error', 'warning', 'info'], severity), at_stake_eur desc, count(*) desc, check_id
"""


class StepPrinter:
    """Prints each step once, with the time since the start, on standard error."""

    def __init__(self, prefix: str = "") -> None:
        self._prefix = prefix
        self._start = time.monotonic()
        self._seen: set[str] = set()

    def __call__(self, step: str) -> None:
        if step not in self._seen:
            self._seen.add(step)
            click.echo(f"[{time.monotonic() - self._start:5.1f} s] {self._prefix}{step}", err=True)


def headline(outcome: "Outcome") -> str:
    run = outcome.run
    marks = [f"label {run.label}"] if run.label else []
    marks += [f"rules {run.manifest['edition']}", f"{run.manifest['scope']} scope"]
    marks += ["PROVISIONAL"] * run.provisional + ["WHAT-IF, not the month's latest"] * run.what_if
    state = "unchanged, already settled" if outcome.reused else "settled"
    line_count = run.manifest["tables"]["results/ledger"]["rows"]
    return f"{run.month} {state}: run {run.run_id}, {line_count:,} lines ({'; '.join(marks)})"


def print_summary(outcome: "Outcome", warehouse: Path) -> None:
    from cuadre.settlement.gaps import describe_gaps
    from cuadre.sqltext import read_parquet
    from cuadre.warehouse.views import connect_in_memory

    run = outcome.run
    click.echo(headline(outcome))
    with connect_in_memory() as connection:
        for name in ("ledger", "findings", "coverage"):
            connection.execute(f"create view {name} as from {read_parquet([run.result_path(name)])}")

        def rows(query: str) -> list[tuple[Any, ...]]:
            return connection.execute(query).fetchall()

        sums = """count(*), coalesce(sum(amount_eur) filter (amount_eur > 0), 0),
            coalesce(sum(amount_eur) filter (amount_eur < 0), 0), sum(amount_eur)"""
        totals = ["lines", "paid EUR", "charged EUR", "net EUR"]
        _section(["service", *totals], rows(f"select service, {sums} from ledger group by 1 order by 1"))
        by_participant = (
            f"select participant, {sums} from ledger group by 1 order by abs(sum(amount_eur)) desc, 1"
        )
        _section(["participant", *totals], rows(by_participant), _PARTICIPANTS_SHOWN)
        _section(["finding", "severity", "count", "EUR at stake"], rows(_FINDING_KINDS))
        coverage = connection.execute("from coverage order by all")
        _section([column[0].replace("_", " ") for column in coverage.description], coverage.fetchall())
        largest = rows("select line_id from ledger order by abs(amount_eur) desc, line_id limit 1")
    if run.provisional:
        click.echo("\n" + "\n".join(map(printable, describe_gaps(run.result_path("ledger")))))
    _print_next_steps(outcome, warehouse, largest[0][0] if largest else None)


def _section(columns: Sequence[str], rows: Sequence[Sequence[Any]], limit: int | None = None) -> None:
    if rows:
        click.echo()
        print_table(columns, rows[:limit], thousands=True)
        if limit is not None and len(rows) > limit:
            click.echo(f"... and {len(rows) - limit:,} more")


def _print_next_steps(outcome: "Outcome", warehouse: Path, line_id: str | None) -> None:
    from cuadre.warehouse import Warehouse

    run = outcome.run
    which = ["--run", run.run_id] if run.what_if else []
    real_runs = [other for other in Warehouse(warehouse).runs(run.month) if not other.what_if]
    steps: list[list[object]] = [["report", run.month, *which]]
    if line_id is not None:
        steps.append(["explain", line_id, *which])
    if run.what_if and real_runs:
        steps.append(["diff", run.month, real_runs[-1].run_id, run.run_id])
    elif not run.what_if:
        steps += [["diff", run.month]] * (len(real_runs) > 1)
        steps.append(["sql", "select check_id, unit, message from findings limit 20"])
    click.echo("\nNext:")
    for step in steps:
        click.echo(f"  {command_line(*step, warehouse=warehouse)}")
