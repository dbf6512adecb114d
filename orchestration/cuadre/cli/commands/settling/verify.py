"""`cuadre verify`"""

from pathlib import Path

import click

from cuadre.cli.options import MONTH, memory_option, run_option, warehouse_option
from cuadre.cli.summary import StepPrinter
from cuadre.core.periods import Month
from cuadre.errors import SCREENFUL, CuadreError, UsageError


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
        raise UsageError("--run needs its month: cuadre verify MONTH --run RUN")
    else:
        _verify_warehouse(warehouse)


def _verify_warehouse(path: Path) -> None:
    from cuadre.warehouse import Warehouse
    from cuadre.warehouse.register import MENDED, command_on
    from cuadre.warehouse.upkeep import warehouse_faults
    from cuadre.workbench.reading import counted

    warehouse = Warehouse(path)
    warehouse.require()
    if faults := list(warehouse_faults(warehouse)):
        raise CuadreError("\n".join([f"{path} fails verification:", *(f"  {fault}" for fault in faults)]))
    entries = warehouse.entries()
    click.echo(
        f"The warehouse is verified: the files of its {counted(len(warehouse.runs()), 'run')} are whole."
    )
    if entries and not entries[-1].folder.is_dir():
        click.echo(
            "It has no register yet, so a deleted run would not show. The next settlement gives it one, and "
            f"so does: {command_on(warehouse.path, 'mend')}"
        )
    elif entries:
        click.echo(f"The register ends at entry {entries[-1].number}, with the hash {entries[-1].sha256}.")
    for entry in (entry for entry in entries if entry.kind == MENDED):
        click.echo(f"Entry {entry.number} was lost. The register was mended on {entry.at:%Y-%m-%d}.")


def _verify_run(month: Month, run: str | None, warehouse: Path, memory: int) -> None:
    from cuadre.pipeline.verify import verify_run, version_note
    from cuadre.warehouse import Warehouse

    found = Warehouse(warehouse).find_run(month, run)
    faults = verify_run(found, memory, StepPrinter())
    damage = found.damage() if faults else []
    if not damage and (note := version_note(found)):
        click.echo(note, err=True)
    if faults:
        lines = [f"  {fault}" for fault in faults[:SCREENFUL]]
        if hidden := faults[SCREENFUL:]:
            lines.append(f"  ... and {len(hidden)} more")
        lines += [found.remedy] * bool(damage)
        raise CuadreError("\n".join([f"Run {found.run_id} of {month} fails verification:", *lines]))
    click.echo(
        f"Run {found.run_id} of {month} is verified: its files are whole, and it settles the same again."
    )
