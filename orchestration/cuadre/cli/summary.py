"""What `cuadre settle` prints: its progress, and then the run."""

import textwrap
import time
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from cuadre.core.output import command_line, print_table, print_wrapped, printable
from cuadre.language import language, written
from cuadre.messages import Message, _, ngettext, translated

if TYPE_CHECKING:
    from cuadre.core.components import Component
    from cuadre.core.services import Service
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
    select distinct texts, lines, alike_eur, input_table, coalesce(remedy, text) as remedy,
        if(remedy is null, text_es, remedy_es) as remedy_es
    from (select *, unnest(texts) as text from alike)
    left join assumptions using (text)
)
select sum(lines), sum(alike_eur) as resting_eur, input_table, remedy, remedy_es from remedies
group by all order by resting_eur desc, input_table, remedy
"""
_CHECKS_NOT_MADE = """
select count(*), sum(at_stake_eur) as at_stake_eur, component, missing, count(*) - count(at_stake_eur)
from checks_not_made group by all order by at_stake_eur desc nulls first, component, missing
"""
# Where the run lists its checks not made, their rows of the coverage would only say the same again.
_LEFT_UNDONE = """
select service, item, unchecked, note from coverage
where unchecked > 0 and not (coalesce(note, '') like 'missing: %' and exists (from checks_not_made))
    and item not like '% reproduced'
order by unchecked desc, service, item
"""
_PRICES_REPRODUCED = "select note from coverage where item = 'published prices reproduced'"
_DEMAND_REPRODUCED = """
select settlement_run, demand_basis, note from coverage, stored.settlement_run
where item = 'measures of demand reproduced'
"""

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
            click.echo(
                f"[{written(time.monotonic() - self._start, '5.1f')} s] {self._prefix}{translated(step)}",
                err=True,
            )


def headline(outcome: "Outcome") -> str:
    from cuadre.workbench.figures.totals import gap_count
    from cuadre.workbench.reading import skipped_services

    run = outcome.run
    marks = [_("label {label}", label=run.label)] if run.label else []
    marks.append(_("rules {edition}", edition=run.manifest["edition"]))
    marks.append(_("system scope") if run.manifest["scope"] == "system" else _("portfolio scope"))
    if skipped := skipped_services(run):
        marks.append(_("skips {services}", services=", ".join(skipped)))
    if run.provisional:
        marks.append(
            ngettext(
                "PROVISIONAL, its totals leave out {count:,} gap",
                "PROVISIONAL, its totals leave out {count:,} gaps",
                count=gap_count(run),
            )
        )
    marks += [_("WHAT-IF, not the month's latest")] * run.what_if
    line_count = run.manifest["tables"]["results/ledger"]["rows"]
    lines = ngettext("{count:,} line", "{count:,} lines", count=line_count)
    facts = {"month": run.month, "run": run.run_id, "lines": lines, "marks": "; ".join(marks)}
    if outcome.reused:
        return _("{month} unchanged, already settled: run {run}, {lines} ({marks})", **facts)
    return _("{month} settled: run {run}, {lines} ({marks})", **facts)


def print_summary(outcome: "Outcome", warehouse: Path) -> None:
    from cuadre.core.services import service
    from cuadre.pipeline.gaps import describe_gaps
    from cuadre.workbench.figures.findings import finding_kinds
    from cuadre.workbench.reading import texts_lacking

    run = outcome.run
    click.echo(headline(outcome))
    with run.connect(_VIEWS) as connection:

        def rows(query: str) -> Rows:
            return connection.execute(query).fetchall()

        totals = rows(f"select service, {_SUMS} from ledger_totals group by 1 order by 1")
        _print_totals(Message("service"), [(_named(service(code)), *sums) for code, *sums in totals])
        parties = rows(
            f"select participant, {_SUMS} from ledger_totals group by 1 "
            "order by sum(gaps) > 0 desc, abs(sum(amount_eur)) desc nulls first, 1"
        )
        _print_totals(Message("participant"), parties[:_PARTICIPANTS_SHOWN])
        _print_rest(len(parties) - _PARTICIPANTS_SHOWN, "totals_by_participant", warehouse)
        if run.provisional:
            gaps = describe_gaps(run.result_path("ledger"))
            click.echo("\n" + "\n".join(printable(line.translated()) for line in gaps))
        _print_assumptions(rows(_ASSUMED), rows(_REMEDIES), warehouse)
        _print_checks_not_made(rows(_CHECKS_NOT_MADE), warehouse)
        _print_findings(finding_kinds(connection))
        _print_reproduced(rows(_PRICES_REPRODUCED), rows(_DEMAND_REPRODUCED))
        _print_coverage(rows(_LEFT_UNDONE), warehouse)
        largest = rows("select line_id from ledger order by abs(amount_eur) desc, line_id limit 1")
    if sentences := texts_lacking(run):
        click.echo()
        _print_sentence(" ".join(sentences))
    _print_next_steps(outcome, warehouse, largest[0][0] if largest else None)


def _named(item: "Service | Component") -> str:
    """The codes are English, and are what a query needs. A reader of Spanish gets the name."""
    return item.code if language() == "en" else item.title


def _table(columns: Sequence[str], rows: Rows) -> None:
    if rows:
        click.echo()
        print_table(columns, rows, thousands=True)


def _print_totals(key: Message, rows: Rows) -> None:
    """The gaps have a column only if there are any."""
    has_gaps = any(row[2] for row in rows)
    columns = [key, Message("lines"), *[Message("gaps left out")] * has_gaps]
    columns += [Message("paid EUR"), Message("charged EUR"), Message("net EUR")]
    cells = [
        (name, lines, *[gaps] * has_gaps, *(_("unknown") if eur is None else eur for eur in amounts))
        for name, lines, gaps, *amounts in rows
    ]
    _table(columns, cells)


def _print_rest(hidden: int, query: str, warehouse: Path) -> None:
    if hidden > 0:
        command = command_line("sql", query, warehouse=warehouse)
        click.echo(_("... and {count:,} more: {command}", count=hidden, command=command))


def _print_sentence(text: str) -> None:
    click.echo(textwrap.fill(printable(text), _LINE_WIDTH, subsequent_indent="  ", break_on_hyphens=False))


def _print_assumptions(assumed: Rows, remedies: Rows, warehouse: Path) -> None:
    from cuadre.workbench.reading import euros, in_language

    [(lines, gaps, resting_eur)] = assumed
    if lines:
        total = ngettext(
            "Resting on assumptions: {amount} paid or charged, in {count:,} line",
            "Resting on assumptions: {amount} paid or charged, in {count:,} lines",
            count=lines,
            amount=euros(resting_eur),
        )
        click.echo(f"\n{total}" + (_(" ({count:,} with no amount)", count=gaps) if gaps else ""))
        rows = [
            (
                count,
                _("unknown") if eur is None else eur,
                table,
                in_language({"text": en, "text_es": es}, "text"),
            )
            for count, eur, table, en, es in remedies[:_ROWS_SHOWN]
        ]
        print_wrapped(
            [Message("lines"), "EUR", Message("input table"), Message("what would settle it")], rows
        )
        _print_rest(len(remedies) - _ROWS_SHOWN, "money_by_assumption", warehouse)


def _print_checks_not_made(kinds: Rows, warehouse: Path) -> None:
    from cuadre.core.components import component
    from cuadre.workbench.figures.finding_texts import stored_text

    if kinds:
        click.echo("\n" + _("Not worked out for lack of an input, and so not in the ledger"))
        rows = [
            (
                count,
                at_most_eur,
                _named(component(code)),
                stored_text(missing)
                + (_(" (the stake of {count:,} is unknown)", count=unknown) if unknown else ""),
            )
            for count, at_most_eur, code, missing, unknown in kinds[:_ROWS_SHOWN]
        ]
        columns = [
            Message("periods"),
            Message("EUR at most"),
            Message("component"),
            Message("what is missing"),
        ]
        print_wrapped(columns, rows)
        _print_rest(len(kinds) - _ROWS_SHOWN, "from checks_not_made", warehouse)


def _print_findings(kinds: list[dict[str, Any]]) -> None:
    """Every kind is named: the gaps, the costliest and any errors in a table, and the rest after it."""
    from cuadre.core.vocabulary import word

    rows, others = [], []
    for place, kind in enumerate(kinds):
        title, count, stake_eur = kind["title"], kind["findings"], kind["at_stake_eur"]
        if place < _ROWS_SHOWN or kind["severity"] == "error":
            rows.append((count, stake_eur, word(kind["severity"]), title + f" ({kind['check_id']})"))
        else:
            stake = f", {written(stake_eur, ',')} EUR" if stake_eur else ""
            others.append(f"{title.translated()} ({written(count, ',')}{stake})")
    if rows:
        click.echo()
        print_wrapped(
            [Message("how many"), Message("EUR at stake"), Message("severity"), Message("finding")], rows
        )
    if others:
        _print_sentence(_("Other findings: {kinds}.", kinds="; ".join(others)))


def _print_reproduced(prices: Rows, demand: Rows) -> None:
    from cuadre.workbench.figures.finding_texts import stored_text

    sentences = [_("Imbalance prices: {note}.", note=stored_text(note)) for (note,) in prices]
    for run, basis, note in demand:
        subject = _("Demand in run {run}", run=run) if run else _("The demand")
        if basis == "estimate":
            sentences.append(
                _("{demand} is settled on REE's estimate, and not on its meters.", demand=subject)
            )
        else:
            sentences.append(_("{demand} is settled on its measures.", demand=subject))
        sentences.append(f"{stored_text(note).translated()}.")
    if sentences:
        click.echo()
        _print_sentence(" ".join(sentences))


def _print_coverage(undone: Rows, warehouse: Path) -> None:
    from cuadre.core.services import service
    from cuadre.workbench.figures.finding_texts import stored_text

    if undone:
        click.echo()
    for code, item, count, note in undone[:_ROWS_SHOWN]:
        name = _("inputs") if code == "inputs" else _named(service(code))
        sentence = _(
            "{service}, {item}: {count:,} not done", service=name, item=stored_text(item), count=count
        )
        _print_sentence(sentence + (f" ({stored_text(note).translated()})" if note else ""))
    _print_rest(len(undone) - _ROWS_SHOWN, "from coverage", warehouse)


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
        steps.append(
            ["sql", "select check_id, unit, message from findings limit 20"]
            if language() == "en"
            else ["serve"]
        )
    click.echo("\n" + _("Next:"))
    for step in steps:
        click.echo(f"  {command_line(*step, warehouse=warehouse)}")
