"""`cuadre init` writes blank templates of the inputs."""

from pathlib import Path

import click

from cuadre.core.output import command_line
from cuadre.errors import UsageError

_CSV_STEPS = (
    "Fill in units.csv and the tables that you have; the others may stay empty or be deleted.",
    "If Excel shows a header in one cell, split it at the commas with Data > Text to Columns.",
    "Put OMIE's and Red Eléctrica's downloads beside them, as they are. Then:",
)
_WORKBOOK_STEPS = (
    "Fill in the first sheet of {name}, and the others that you have figures for; the rest may stay empty.",
    "Write below the header in row 3. The help and the example above it are not read.",
    "Put OMIE's and Red Eléctrica's downloads beside the workbook, as they are. Then:",
)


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
@click.option("--lang", type=click.Choice(["en", "es"]), help="The workbook's language. By default, English.")
def command(folder: Path, excel: bool, party: str | None, lang: str | None) -> None:
    """Write cuadre.toml and blank input tables into DIR. Files that exist are left alone.

    With --excel the tables are the sheets of one workbook. Without it, each input table is an empty CSV.
    """
    from cuadre.reading.starting.templates import csv_templates, settings_template
    from cuadre.reading.starting.workbook import workbook, workbook_name

    if (party or lang) and not excel:
        raise UsageError("--for and --lang choose the workbook's sheets and language; add --excel")
    name = workbook_name(lang or "en")
    files = settings_template() | (
        {name: workbook(party or "generator", lang or "en")} if excel else csv_templates()
    )
    try:
        folder.mkdir(parents=True, exist_ok=True)
        kept = [name for name in files if (folder / name).exists()]
        for new in files.keys() - kept:
            (folder / new).write_bytes(files[new])
    except OSError as error:
        raise UsageError(f"cannot write to {folder}: {error.strerror}") from error
    count = len(files) - len(kept)
    click.echo(f"Wrote {count} {'file' if count == 1 else 'files'} to {folder}.")
    if kept:
        click.echo(f"Left as they were: {', '.join(kept)}.")
    click.echo("\n".join(_WORKBOOK_STEPS if excel else _CSV_STEPS).format(name=name))
    click.echo(f"  {command_line('inspect', folder, warehouse=Path('warehouse'))}")
