"""`cuadre init`"""

from pathlib import Path

import click

from cuadre.cli.output import command_line
from cuadre.errors import UsageError


@click.command(short_help="Start an input folder, with settings and blank tables.")
@click.argument("folder", metavar="DIR", type=click.Path(file_okay=False, path_type=Path))
def command(folder: Path) -> None:
    """Write cuadre.toml and an empty CSV of each input table into DIR. Files that exist are left alone."""
    from cuadre.readers.templates import templates

    files = templates()
    try:
        folder.mkdir(parents=True, exist_ok=True)
        kept = [name for name in files if (folder / name).exists()]
        for name in files.keys() - kept:
            (folder / name).write_text(files[name], encoding="utf-8")
    except OSError as error:
        raise UsageError(f"cannot write to {folder}: {error.strerror}") from error
    click.echo(f"Wrote {len(files) - len(kept)} files to {folder}.")
    if kept:
        click.echo(f"Left as they were: {', '.join(kept)}.")
    click.echo("Fill in units.csv and the tables that you have; the others may stay empty or be deleted.")
    click.echo("If Excel shows a header in one cell, split it at the commas with Data > Text to Columns.")
    click.echo("Put OMIE's and Red Eléctrica's downloads beside them, as they are. Then:")
    click.echo(f"  {command_line('inspect', folder, warehouse=Path('warehouse'))}")
