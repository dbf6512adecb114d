"""Keeps a warehouse to one company: no other's month, and no mix of the demo with real months."""

from collections.abc import Collection, Sequence
from contextlib import suppress
from pathlib import Path

import duckdb

from cuadre.core.sqltext import read_parquet
from cuadre.errors import UsageError
from cuadre.messages import Message, joined
from cuadre.warehouse.register import command_on
from cuadre.warehouse.run import Run, parquet_files
from cuadre.warehouse.views import connect_in_memory

_UNITS = "inputs/units"
# The units give away a changed copy of the demo too, and no real unit's code is like theirs.
_DEMO_PREFIX = "DEMO-"
_UNITS_SHOWN = 3


def units_in(run_dir: Path) -> set[str]:
    """Empty if they cannot be read."""
    if paths := parquet_files(run_dir, [_UNITS]).values():
        with suppress(duckdb.Error), connect_in_memory() as connection:
            return {
                unit for (unit,) in connection.execute(f"select unit from {read_parquet(paths)}").fetchall()
            }
    return set()


def is_demo(units: Collection[str]) -> bool | None:
    return any(unit.startswith(_DEMO_PREFIX) for unit in units) if units else None


def refuse_stranger(runs: Sequence[Run], month: str, units: set[str]) -> None:
    """`runs` are all the warehouse's, and `units` those of the run that would join them."""
    if not units:
        return
    refuse_mixing(runs, bool(is_demo(units)))
    # If the latest run's units are damaged, those of the run before it stand for them.
    real_runs = (run for run in reversed(runs) if run.month == month and not run.what_if)
    latest = next((run for run in real_runs if not run.damage(tables=[_UNITS])), None)
    if latest and (known := units_in(latest.path)) and not known & units:
        root = latest.path.parents[2]
        raise UsageError(
            Message(
                "These inputs ({units}) share no unit with run {run} of {month} ({known}), and {folder} is "
                "one company's warehouse. Give another company its own, with --warehouse DIR. "
                "If that run is the mistake: {command}",
                units=_some(units),
                run=latest.run_id,
                month=month,
                known=_some(known),
                folder=root,
                command=command_on(root, "remove", month, latest.run_id),
            )
        )


def refuse_mixing(runs: Sequence[Run], demo: bool) -> None:
    others = [run for run in runs if run.facts["demo"] not in (None, demo)]
    if not others:
        return
    root = others[0].path.parents[2]
    if demo:
        raise UsageError(
            Message(
                "{folder} holds real months, and the views would add the synthetic demo to them. "
                "Give the demo a warehouse of its own: add --warehouse demo",
                folder=root,
            )
        )
    removals = [f"  {command_on(root, 'remove', run.month, run.run_id)}" for run in others]
    advice = Message(
        "{folder} holds the synthetic demo, and the views would add it to your own months. "
        "Give them a warehouse of their own: add --warehouse DIR, or work in another folder. "
        "Or remove the demo first:",
        folder=root,
    )
    raise UsageError(joined("\n", [advice, *removals]))


def _some(units: set[str]) -> str:
    return ", ".join(sorted(units)[:_UNITS_SHOWN] + ["..."] * (len(units) > _UNITS_SHOWN))
