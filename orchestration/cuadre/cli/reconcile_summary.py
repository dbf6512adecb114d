"""What `cuadre reconcile` prints for people."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

import click
import duckdb

from cuadre.cli import reconcile_queries as queries
from cuadre.cli.reconcile_diagnoses import DIAGNOSES
from cuadre.core.output import columns_and_rows, print_rows, printable
from cuadre.core.periods import Month
from cuadre.core.vocabulary import word
from cuadre.errors import UsageError
from cuadre.messages import Message, _
from cuadre.stored_texts import gap_text
from cuadre.workbench.explain.words import citation
from cuadre.workbench.nearest import nearest_codes
from cuadre.workbench.reading import records

_PRICES = {"imbalance": Message("imbalance price"), "day_ahead": Message("day-ahead price")}
_IN_WORDS: dict[str, Callable[[str], str]] = {
    "effect": word,
    "reference": citation,
    "valued_at": _PRICES.__getitem__,
}


def require_unit(connection: duckdb.DuckDBPyConnection, unit: str, month: Month) -> None:
    known = [code for (code,) in connection.execute(queries.UNITS).fetchall()]
    if unit not in known:
        refusal = Message(
            "unit {unit!r} has no schedule, meter or telemetry in {month}.", unit=unit, month=month
        )
        raise UsageError(refusal + nearest_codes(unit, known))


def print_listing(result: duckdb.DuckDBPyConnection, output_format: str) -> None:
    columns, rows = columns_and_rows(result)
    if output_format == "table":
        _print_table(columns, rows)
    else:
        print_rows(columns, rows, output_format)


def _print_table(columns: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    """A column's name is its English heading."""

    def in_words(column: str, value: Any) -> Any:
        return _IN_WORDS[column](value) if value and column in _IN_WORDS else value

    print_rows(list(map(Message, columns)), (list(map(in_words, columns, row)) for row in rows))


def print_totals(connection: duckdb.DuckDBPyConnection, filters: str) -> None:
    columns, found = columns_and_rows(connection.execute(queries.BY_DIAGNOSIS.format(filters=filters)))
    totals = {row[0]: row for row in found}
    if not totals:
        click.echo(_("Nothing to reconcile: no schedule, meter or telemetry matches."))
        return
    rows = [(*totals[name], meaning) for name, meaning in DIAGNOSES.items() if name in totals]
    _print_table([*columns, "meaning"], rows)
    if connection.execute(queries.HAS_IMBALANCE_PRICES).fetchall()[0][0]:
        click.echo(
            _("deviation_eur is at the imbalance price, or at the day-ahead price where there is none.")
        )
    else:
        click.echo(_("deviation_eur is at the day-ahead price, because this run has no imbalance prices."))
    click.echo(
        _("penalty_eur is the non-delivery borne, with the units' parts of that of their zones and BRPs.")
    )


def print_imbalances(connection: duckdb.DuckDBPyConnection, place: str, on_day: str, top: int) -> bool:
    """Says whether there were any."""
    brps = records(connection, queries.IMBALANCES_BY_BRP.format(filters=place, day=on_day))
    if not brps:
        return False
    click.echo(
        "\n" + _("Imbalance by BRP. cost_eur is the loss against the day-ahead price; negative is a saving.")
    )
    _print_table(list(brps[0]), [list(brp.values()) for brp in brps[:top]])
    click.echo(_("imbalance_eur is the amount of the imbalance in the ledger; positive is paid to the BRP."))
    if estimated := sum(brp["estimated"] for brp in brps):
        click.echo(
            _(
                "This is an ESTIMATE of the month up to {day}. "
                "Periods that rest on telemetry or on a divided hourly meter: {count:,}.",
                day=max(brp["last_day"] for brp in brps),
                count=estimated,
            )
        )
    [left_out] = records(connection, queries.LEFT_OUT.format(filters=place, day=on_day))
    if count := left_out["periods"]:
        reason = printable(gap_text(left_out["gap"], left_out["gap_es"]).translated())
        if left_out["reasons"] > 1:
            said = _(
                "Periods left out as gaps: {count:,}. The commonest reason: {reason}.",
                count=count,
                reason=reason,
            )
        else:
            said = _("Periods left out as gaps: {count:,}. The reason: {reason}.", count=count, reason=reason)
        click.echo(said)
    by_unit = f"{queries.IMBALANCES_BY_UNIT.format(filters=place)} limit {top}"
    print_section(connection, _("Who caused the imbalance, and who offset it"), by_unit)
    days = f"{queries.COSTLIEST_DAYS.format(filters=place)} limit {top}"
    print_section(connection, _("Days whose imbalance cost most"), days)
    return True


def print_section(connection: duckdb.DuckDBPyConnection, title: str, query: str) -> Sequence[object]:
    """Returns the first row, which is empty if there is none."""
    columns, found = columns_and_rows(connection.execute(query))
    if not (rows := list(found)):
        click.echo("\n" + _("{title}: none found", title=title))
        return ()
    click.echo(f"\n{title}")
    _print_table(columns, rows)
    return rows[0]
