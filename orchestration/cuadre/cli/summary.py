"""What `cuadre settle` prints: its progress, and then the run."""

import textwrap
import time
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from cuadre.core.output import command_line, print_table, print_wrapped, printable

if TYPE_CHECKING:
    from cuadre.pipeline.request import Outcome

# With these limits a month of all eight services fits on about one screen.
_PARTICIPANTS_SHOWN = 5
_ROWS_SHOWN = 4
_LINE_WIDTH = 110

_VIEWS = (
    *("ledger", "ledger_totals", "assumptions", "checks_not_made", "findings", "coverage"),
    "stored.settlement_run",
)
_SUMS = """
sum(lines), sum(gaps), sum(greatest(amount_eur, 0)) filter (amount_eur is not null),
sum(least(amount_eur, 0)) filter (amount_eur is not null), sum(amount_eur)
"""
_ASSUMED = "select sum(lines), sum(gaps), sum(resting_eur) from ledger_totals where len(assumptions) > 0"
# A line counts once under a remedy, however many of its assumptions that would settle.
_REMEDIES = """
with alike as (
    select assumptions as texts, sum(lines) as lines, sum(resting_eur) as alike_eur
    from ledger_totals group by 1
),
remedies as (
    select distinct texts, lines, alike_eur, input_table, coalesce(remedy, text) as remedy
    from (select *, unnest(texts) as text from alike)
    left join assumptions using (text)
)
select sum(lines), sum(alike_eur) as resting_eur, input_table, remedy from remedies
group by all order by resting_eur desc, input_table, remedy
"""
_CHECKS_NOT_MADE = """
select count(*), sum(at_stake_eur) as at_stake_eur, component, missing, count(*) - count(at_stake_eur)
from checks_not_made group by all order by at_stake_eur desc nulls first, component, missing
"""
# Sizes are added without their signs, so that no costly finding cancels another.
_FINDING_KINDS = """
select check_id, severity, count(*), sum(abs(amount_eur)) as at_stake_eur from findings group by 1, 2
order by list_position(['error', 'warning', 'info'], severity), at_stake_eur desc, count(*) desc, check_id
"""
# Where the run lists its checks not made, their rows of the coverage would only say the same again.
_LEFT_UNDONE = """
select concat(service, ', ', item, ': ', format('{:,}', unchecked), ' not done', ' (' || note || ')')
from coverage
where unchecked > 0 and not (coalesce(note, '') like 'missing: %' and exists (from checks_not_made))
    and item not like '% reproduced'
order by unchecked desc, service, item
"""
_REPRODUCED = """
select concat('Imbalance prices: ', note, '.') from coverage where item = 'published prices reproduced'
union all
select concat(
    'Demand', ' in run ' || settlement_run, ' is settled on ',
    if(demand_basis = 'estimate', 'REE''s estimate, and not on its meters. ', 'its measures. '), note, '.'
)
from coverage, stored.settlement_run where item = 'measures of demand reproduced'
"""
_IDLE = "select note from coverage where checked + unchecked = 0 and note is not null order by service"

Rows = list[tuple[Any, ...]]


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
    from cuadre.workbench.figures.totals import gap_count
    from cuadre.workbench.reading import counted, skipped_services

    run = outcome.run
    marks = [f"label {run.label}"] if run.label else []
    marks += [f"rules {run.manifest['edition']}", f"{run.manifest['scope']} scope"]
    if skipped := skipped_services(run):
        marks.append(f"skips {', '.join(skipped)}")
    if run.provisional:
        marks.append(f"PROVISIONAL, its totals leave out {counted(gap_count(run), 'gap')}")
    marks += ["WHAT-IF, not the month's latest"] * run.what_if
    state = "unchanged, already settled" if outcome.reused else "settled"
    line_count = run.manifest["tables"]["results/ledger"]["rows"]
    return f"{run.month} {state}: run {run.run_id}, {line_count:,} lines ({'; '.join(marks)})"


def print_summary(outcome: "Outcome", warehouse: Path) -> None:
    from cuadre.pipeline.gaps import describe_gaps
    from cuadre.workbench.reading import texts_lacking

    run = outcome.run
    click.echo(headline(outcome))
    with run.connect(_VIEWS) as connection:

        def rows(query: str) -> Rows:
            return connection.execute(query).fetchall()

        _print_totals("service", rows(f"select service, {_SUMS} from ledger_totals group by 1 order by 1"))
        parties = rows(
            f"select participant, {_SUMS} from ledger_totals group by 1 "
            "order by sum(gaps) > 0 desc, abs(sum(amount_eur)) desc nulls first, 1"
        )
        _print_totals("participant", parties[:_PARTICIPANTS_SHOWN])
        _print_rest(len(parties) - _PARTICIPANTS_SHOWN, "totals_by_participant", warehouse)
        _print_assumptions(rows(_ASSUMED), rows(_REMEDIES), warehouse)
        _print_checks_not_made(rows(_CHECKS_NOT_MADE), warehouse)
        _print_findings(rows(_FINDING_KINDS))
        if reproduced := rows(_REPRODUCED):
            click.echo()
            _print_sentence(" ".join(sentence for (sentence,) in reproduced))
        _print_coverage(rows(_LEFT_UNDONE), rows(_IDLE), warehouse)
        largest = rows("select line_id from ledger order by abs(amount_eur) desc, line_id limit 1")
    if run.provisional:
        click.echo("\n" + "\n".join(map(printable, describe_gaps(run.result_path("ledger")))))
    if sentences := texts_lacking(run):
        click.echo()
        _print_sentence(" ".join(sentences))
    _print_next_steps(outcome, warehouse, largest[0][0] if largest else None)


def _table(columns: Sequence[str], rows: Rows) -> None:
    if rows:
        click.echo()
        print_table(columns, rows, thousands=True)


def _print_totals(key: str, rows: Rows) -> None:
    """The gaps have a column only if there are any."""
    has_gaps = any(gaps for _, _, gaps, *_ in rows)
    columns = [key, "lines", *["gaps left out"] * has_gaps, "paid EUR", "charged EUR", "net EUR"]
    cells = [
        (name, lines, *[gaps] * has_gaps, *("unknown" if eur is None else eur for eur in amounts))
        for name, lines, gaps, *amounts in rows
    ]
    _table(columns, cells)


def _print_rest(hidden: int, query: str, warehouse: Path) -> None:
    if hidden > 0:
        click.echo(f"... and {hidden:,} more: {command_line('sql', query, warehouse=warehouse)}")


def _print_sentence(text: str) -> None:
    click.echo(textwrap.fill(printable(text), _LINE_WIDTH, subsequent_indent="  ", break_on_hyphens=False))


def _print_assumptions(assumed: Rows, remedies: Rows, warehouse: Path) -> None:
    from cuadre.workbench.reading import counted, euros

    [(lines, gaps, resting_eur)] = assumed
    if lines:
        total = f"{euros(resting_eur)} paid or charged, in {counted(lines, 'line')}"
        click.echo(f"\nResting on assumptions: {total}" + (f" ({gaps:,} with no amount)" if gaps else ""))
        rows = [(count, "unknown" if eur is None else eur, *rest) for count, eur, *rest in remedies]
        print_wrapped(["lines", "EUR", "input table", "what would settle it"], rows[:_ROWS_SHOWN])
        _print_rest(len(remedies) - _ROWS_SHOWN, "money_by_assumption", warehouse)


def _print_checks_not_made(kinds: Rows, warehouse: Path) -> None:
    if kinds:
        click.echo("\nNot worked out for lack of an input, and so not in the ledger")
        rows = [
            (
                count,
                at_most_eur,
                component,
                missing + (f" (the stake of {unknown:,} is unknown)" if unknown else ""),
            )
            for count, at_most_eur, component, missing, unknown in kinds[:_ROWS_SHOWN]
        ]
        print_wrapped(["periods", "EUR at most", "component", "what is missing"], rows)
        _print_rest(len(kinds) - _ROWS_SHOWN, "from checks_not_made", warehouse)


def _print_findings(kinds: Rows) -> None:
    """Every kind is named with its euros: the gravest in a table, and the others in a sentence."""
    shown = max(_ROWS_SHOWN, sum(severity == "error" for _, severity, _, _ in kinds))
    _table(["finding", "severity", "count", "EUR at stake"], kinds[:shown])
    others = [
        f"{check_id} ({count:,}, {at_stake_eur:,} EUR)" if at_stake_eur else f"{check_id} ({count:,})"
        for check_id, _, count, at_stake_eur in kinds[shown:]
    ]
    if others:
        _print_sentence(f"Other findings: {', '.join(others)}.")


def _print_coverage(undone: Rows, idle: Rows, warehouse: Path) -> None:
    if undone or idle:
        click.echo()
    for (sentence,) in undone[:_ROWS_SHOWN]:
        _print_sentence(sentence)
    _print_rest(len(undone) - _ROWS_SHOWN, "from coverage", warehouse)
    if idle:
        _print_sentence(f"The inputs hold {'; '.join(note for (note,) in idle)}.")


def _print_next_steps(outcome: "Outcome", warehouse: Path, line_id: str | None) -> None:
    from cuadre.warehouse import Warehouse
    from cuadre.workbench.compare import has_statement

    run = outcome.run
    real_runs = [other for other in Warehouse(warehouse).runs(run.month) if not other.what_if]
    is_latest = real_runs[-1:] == [run]
    which = [] if is_latest else ["--run", run.run_id]
    steps: list[list[object]] = [["compare", run.month, *which]] if has_statement(run) else []
    steps.append(["report", run.month, *which])
    if line_id is not None:
        steps.append(["explain", line_id, *which])
    if real_runs and not is_latest:
        steps.append(["diff", run.month, real_runs[-1].run_id, run.run_id])
    elif is_latest:
        steps += [["diff", run.month]] * (len(real_runs) > 1)
        steps.append(["sql", "select check_id, unit, message from findings limit 20"])
    click.echo("\nNext:")
    for step in steps:
        click.echo(f"  {command_line(*step, warehouse=warehouse)}")
