"""Chooses two runs and sets them side by side."""

import json
from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import Any

import duckdb

from cuadre.core.periods import Month
from cuadre.core.sqltext import read_parquet
from cuadre.errors import UsageError
from cuadre.messages import Message, _
from cuadre.warehouse import Run, Warehouse
from cuadre.warehouse.packing import read_unpacked
from cuadre.warehouse.views import connect_in_memory
from cuadre.workbench.diff.causes import tie_rows_to_lines
from cuadre.workbench.diff.inputs import find_changed_rows
from cuadre.workbench.diff.lines import find_changed_lines
from cuadre.workbench.reading import refuse_damaged, run_name, within_memory

# What a user can ask to see, largest first. Unknown amounts lead, since they may be the largest.
_TABLES = {
    "units": """
        from unit_changes order by gaps > 0 desc, abs(to_invoice_eur) desc, unit, component, participant
    """,
    "participants": """
        select participant, sum(lines) as lines, sum(gaps) as gaps, sum(to_invoice_eur) as to_invoice_eur
        from unit_changes group by participant
        order by abs(sum(to_invoice_eur)) desc nulls first, participant
    """,
    "lines": """
        select line_id, change, unit, component, delivery_date, period, minutes, old_quantity, new_quantity,
            old_price, new_price, old_eur, new_eur, change_eur, cause, start_utc, old_brp, new_brp,
            unknown_because {parts}
        from line_changes order by abs(change_eur) desc nulls first, start_utc, line_id
    """,
    "inputs": """
        select input_table, change, unit, delivery_date, period, item, difference, old_file, old_row,
            new_file, new_row, lines, lines_change_eur, from_utc as start_utc,
            datediff('minute', from_utc, to_utc) as minutes {parts}
        from input_changes
        order by lines > 0 desc, abs(lines_change_eur) desc nulls first, input_table, unit, from_utc, item,
            new_row, old_row
    """,
}
_PARTS = {"lines": ", first_row", "inputs": ", row_id, keys, differences"}
TABLES = {name: query.format(parts="") for name, query in _TABLES.items()}
# The same, with the parts from which `wording.in_words` makes the texts in any language.
DETAILED = {name: query.format(parts=_PARTS.get(name)) for name, query in _TABLES.items()}

_BASIS = {
    "edition": Message("edition"),
    "forced_edition": "--rules",
    "product_version": Message("version of Cuadre"),
    "rulebook_digest": Message("rulebook"),
    "code_digest": Message("program"),
}
_DIGEST_SHOWN = 12
_NOT_SET = Message("not set")
# A setting that one version of Cuadre lacks, and the other leaves empty, has not changed.
_UNUSED = {None, "[]", "false"}


def pick_runs(warehouse: Warehouse, month: Month, names: Sequence[str]) -> tuple[Run, Run]:
    """The two named runs, as they were named; else the month's last two that are not what-ifs."""
    if len(names) == 2:
        return warehouse.find_run(month, names[0]), warehouse.find_run(month, names[1])
    if names:
        raise UsageError(Message("name two runs, or none for the last two"))
    latest = warehouse.find_run(month)
    runs = warehouse.runs(month)
    earlier = [run for run in runs if not run.what_if and run != latest]
    if earlier:
        return earlier[-1], latest
    advice = Message("Settle it again with other inputs first")
    if what_ifs := [run for run in runs if run.what_if]:
        command = f"cuadre diff {month} {latest.run_id} {what_ifs[-1].run_id}"
        advice = Message("A what-if must be named: {command}", command=command)
    raise UsageError(
        Message("{month} has only one run, {run}. {advice}", month=month, run=latest.run_id, advice=advice)
    )


def in_order(runs: Sequence[Run], first: Run, second: Run) -> tuple[Run, Run, str | None]:
    """The earlier and the later of two of a month's `runs`, and a notice if they were not chosen so.

    The order of choosing must not decide who pays.
    """
    if first == second:
        return first, second, _("The same run was chosen twice, so nothing differs.")
    if runs.index(first) < runs.index(second):
        return first, second, None
    notice = _(
        "The later run was chosen first. The amounts are still the later run, {new}, "
        "less the earlier, {old}.",
        new=run_name(first),
        old=run_name(second),
    )
    return second, first, notice


def connect_diff(old: Run, new: Run) -> duckdb.DuckDBPyConnection:
    """A connection on which the queries of `TABLES` run."""
    connection = within_memory(connect_in_memory())
    for side, run in [("old", old), ("new", new)]:
        refuse_damaged(run)
        lines = read_unpacked(connection, run.result_path("ledger"))
        connection.execute(f"create view {side}_ledger as from {lines}")
    find_changed_lines(connection, old, new)
    find_changed_rows(connection, old, new)
    tie_rows_to_lines(connection, old, new)
    return connection


def setting_changes(
    connection: duckdb.DuckDBPyConnection, old: Run, new: Run
) -> list[tuple[str, object, object]]:
    """What changed that bears on every line: its name, old value and new value."""
    before, after = (dict(_basis_of(connection, run)) for run in (old, new))
    return [
        (name, before.get(name, _NOT_SET), after.get(name, _NOT_SET))
        for name in before | after
        if before.get(name) != after.get(name) and not {before.get(name), after.get(name)} <= _UNUSED
    ]


def _basis_of(connection: duckdb.DuckDBPyConnection, run: Run) -> Iterator[tuple[str, str | Decimal]]:
    for entry, name in _BASIS.items():
        if value := run.manifest.get(entry):
            yield name, value[:_DIGEST_SHOWN] if entry.endswith("_digest") else value
    yield from _flattened(run.manifest["settings"])
    overrides = read_parquet(run.input_paths("coefficient_overrides"))
    for name, value in connection.execute(f"select name, value from {overrides} order by name").fetchall():
        yield Message("override of {name}", name=name), Decimal(format(value.normalize(), "f"))


def _flattened(settings: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, str]]:
    for name, value in settings.items():
        if isinstance(value, dict):
            yield from _flattened(value, f"{prefix}{name}.")
        elif value is not None:
            yield prefix + name, value if isinstance(value, str) else json.dumps(value)
