"""`cuadre init` writes blank templates of the inputs."""

from pathlib import Path

import click

from cuadre.core.os_errors import reason
from cuadre.core.output import command_line
from cuadre.errors import UsageError
from cuadre.messages import Message, _, ngettext


@click.command(short_help="Start an input folder, with settings and blank tables.")
@click.argument("folder", metavar="DIR", type=click.Path(file_okay=False, path_type=Path))
@click.option(
    "--excel", is_flag=True, help="Write one workbook with help and examples, in place of the CSVs."
)
@click.option(
    "--for",
    "party",
    type=click.Choice(["generator", "retailer"]),
    help="Whose sheets the workbook has. By default, a generator's.",
)
def command(folder: Path, excel: bool, party: str | None) -> None:
    """Write cuadre.toml and blank input tables into DIR. Files that exist are left alone.

    With --excel the tables are the sheets of one workbook. Without it, each input table is an empty CSV.
    """
    from cuadre.reading.starting.templates import csv_templates, settings_template
    from cuadre.reading.starting.workbook import workbook, workbook_name

    if party and not excel:
        raise UsageError(Message("--for chooses the workbook's sheets; add --excel"))
    name = workbook_name()
    files = settings_template() | ({name: workbook(party or "generator")} if excel else csv_templates())
    try:
        folder.mkdir(parents=True, exist_ok=True)
        kept = [name for name in files if (folder / name).exists()]
        for new in files.keys() - kept:
            (folder / new).write_bytes(files[new])
    except OSError as error:
        raise UsageError(
            Message("cannot write to {folder}: {reason}", folder=folder, reason=reason(error))
        ) from error
    count = len(files) - len(kept)
    click.echo(
        ngettext(
            "Wrote {count} file to {folder}.", "Wrote {count} files to {folder}.", count=count, folder=folder
        )
    )
    if kept:
        click.echo(_("Left as they were: {files}.", files=", ".join(kept)))
    click.echo("\n".join(_workbook_steps(name) if excel else _csv_steps()))
    click.echo(f"  {command_line('inspect', folder, warehouse=Path('warehouse'))}")


def _csv_steps() -> list[str]:
    return [
        _("Fill in units.csv and the tables that you have; the others may stay empty or be deleted."),
        _("If Excel shows a header in one cell, split it at the commas with Data > Text to Columns."),
        _("Put OMIE's and Red Eléctrica's downloads beside them, as they are. Then:"),
    ]


def _workbook_steps(name: str) -> list[str]:
    return [
        _(
            "Fill in the first sheet of {name}, and the others that you have figures for; "
            "the rest may stay empty.",
            name=name,
        ),
        _("Write below the header in row 3. The help and the example above it are not read."),
        _("Put OMIE's and Red Eléctrica's downloads beside the workbook, as they are. Then:"),
    ]
