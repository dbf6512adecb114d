"""`cuadre verify`"""

from pathlib import Path

import click

from cuadre.cli.options import MONTH, memory_option, run_option, warehouse_option
from cuadre.cli.summary import StepPrinter
from cuadre.core.periods import Month
from cuadre.errors import SCREENFUL, CuadreError, UsageError
from cuadre.messages import Message, _, joined, ngettext


@click.command(short_help="Check the whole warehouse, or settle one run again.")
@click.argument("month", type=MONTH, required=False)
@run_option
@warehouse_option
@memory_option
def command(month: Month | None, run: str | None, warehouse: Path, memory: int) -> None:
    """Check the register, and every run's files against it.

    With MONTH, check one run's files, settle it again from its stored inputs, and compare every result.

    Exits with 1 on any damage or difference. Writes nothing into the warehouse.
    """
    if month is not None:
        _verify_run(month, run, warehouse, memory)
    elif run is not None:
        raise UsageError(Message("--run needs its month: cuadre verify MONTH --run RUN"))
    else:
        _verify_warehouse(warehouse)


def _verify_warehouse(path: Path) -> None:
    from cuadre.warehouse import Warehouse
    from cuadre.warehouse.register import MENDED, command_on
    from cuadre.warehouse.upkeep import warehouse_faults

    warehouse = Warehouse(path)
    warehouse.require()
    if faults := list(warehouse_faults(warehouse)):
        raise CuadreError(joined("\n  ", [Message("{folder} fails verification:", folder=path), *faults]))
    entries = warehouse.entries()
    click.echo(
        ngettext(
            "The warehouse is verified: the files of its {count:,} run are whole.",
            "The warehouse is verified: the files of its {count:,} runs are whole.",
            count=len(warehouse.runs()),
        )
    )
    if entries and not entries[-1].folder.is_dir():
        click.echo(
            _(
                "It has no register yet, so a deleted run would not show. The next settlement gives it one, "
                "and so does: {command}",
                command=command_on(warehouse.path, "mend"),
            )
        )
    elif entries:
        click.echo(
            _(
                "The register ends at entry {number}, with the hash {hash}.",
                number=entries[-1].number,
                hash=entries[-1].sha256,
            )
        )
    for entry in (entry for entry in entries if entry.kind == MENDED):
        click.echo(
            _(
                "Entry {number} was lost. The register was mended on {day}.",
                number=entry.number,
                day=entry.at.date(),
            )
        )


def _verify_run(month: Month, run: str | None, warehouse: Path, memory: int) -> None:
    from cuadre.pipeline.verify import verify_run, version_note
    from cuadre.warehouse import Warehouse

    found = Warehouse(warehouse).find_run(month, run)
    faults = verify_run(found, memory, StepPrinter())
    damage = found.damage() if faults else []
    if not damage and (note := version_note(found)):
        click.echo(note.translated(), err=True)
    if faults:
        lines = [Message("Run {run} of {month} fails verification:", run=found.run_id, month=month)]
        lines += faults[:SCREENFUL]
        if hidden := faults[SCREENFUL:]:
            lines.append(Message("... and {count:,} more", count=len(hidden)))
        refusal = joined("\n  ", lines)
        raise CuadreError(joined("\n", [refusal, found.remedy]) if damage else refusal)
    click.echo(
        _(
            "Run {run} of {month} is verified: its files are whole, and it settles the same again.",
            run=found.run_id,
            month=month,
        )
    )
