"""`cuadre export`"""

from pathlib import Path

import click

from cuadre.cli.options import month_argument, overwrite_option, run_option, warehouse_option
from cuadre.core.files import rename
from cuadre.core.periods import Month
from cuadre.errors import UsageError
from cuadre.messages import Message, _, ngettext

_FOLDER_FORMATS = ("csv", "parquet")
_FORMATS = (*_FOLDER_FORMATS, "xlsx", "duckdb")


@click.command(short_help="Write a month as CSV, Parquet, Excel or DuckDB.")
@month_argument
@click.option(
    "--format",
    "file_format",
    type=click.Choice(_FORMATS),
    help="By default, what the name of --output ends in, else xlsx.",
)
@click.option(
    "-o",
    "--output",
    type=click.Path(path_type=Path),
    help="The file, or for CSV and Parquet the folder. By default cuadre-MONTH, here.",
)
@click.option("--view", "views", multiple=True, metavar="NAME", help="Write only this view. Repeatable.")
@run_option
@overwrite_option
@warehouse_option
def command(
    month: Month,
    file_format: str | None,
    output: Path | None,
    views: tuple[str, ...],
    run: str | None,
    overwrite: bool,
    warehouse: Path,
) -> None:
    """Write one run of MONTH as files that stand without the warehouse.

    CSV and Parquet give a folder with a file per view; an output named like ledger.csv gives one file,
    of the ledger or of the one --view. Excel and DuckDB give one file. Beside the views, line_values and
    line_inputs hold each line's formula values and input rows.
    """
    from cuadre.warehouse import Warehouse
    from cuadre.workbench.destination import staged
    from cuadre.workbench.export import export_run
    from cuadre.workbench.figures.totals import gap_count

    suffix = output.suffix.lower().lstrip(".") if output else ""
    if file_format is None and output is not None and suffix not in _FORMATS:
        raise UsageError(
            Message(
                "{output} does not say its format: add --format {formats}",
                output=output,
                formats="|".join(_FORMATS),
            )
        )
    file_format = file_format or suffix or "xlsx"
    if suffix in _FORMATS and suffix != file_format:
        raise UsageError(
            Message("{output} is not a name for --format {format}", output=output, format=file_format)
        )
    is_one_table = suffix in _FOLDER_FORMATS
    if is_one_table and len(views) > 1:
        raise UsageError(Message("{output} can hold one view: name a folder instead", output=output))
    if output is None:
        output = Path(f"cuadre-{month}" + ("" if file_format in _FOLDER_FORMATS else f".{file_format}"))

    found = Warehouse(warehouse).find_run(month, run)
    with staged(output, overwrite) as draft:
        if is_one_table:
            folder = draft.with_name("views")
            written = export_run(found, file_format, views or ["ledger"], folder)
            rename(next(folder.iterdir()), draft)
        else:
            written = export_run(found, file_format, views, draft)
    click.echo(
        _("Wrote {output} from run {run}: {views}", output=output, run=found.run_id, views=", ".join(written))
    )
    if gaps := gap_count(found):
        click.echo(
            ngettext(
                "The run is provisional. A sum of its amounts leaves out {count:,} gap.",
                "The run is provisional. A sum of its amounts leaves out {count:,} gaps.",
                count=gaps,
            )
        )
    if not views and not is_one_table and "line_inputs" not in written:
        click.echo(
            _(
                "The month has too many lines for a workbook to hold their values and input rows. The other "
                "formats hold them, as line_values and line_inputs."
            )
        )
