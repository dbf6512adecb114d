"""Arguments and options that several commands share."""

import re
from decimal import Decimal
from pathlib import Path
from typing import Any

import click

from cuadre.core.periods import Month
from cuadre.errors import UsageError
from cuadre.messages import _
from cuadre.pipeline.request import DEFAULT_MEMORY, parse_memory


class _MonthType(click.ParamType[Month]):
    name = "month"

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Month:
        try:
            return Month.parse(str(value))
        except UsageError as error:
            self.fail(error.message.translated(), param, ctx)


MONTH = _MonthType()

month_argument = click.argument("month", type=MONTH)

warehouse_option = click.option(
    "--warehouse",
    type=click.Path(file_okay=False, path_type=Path),
    default=Path("warehouse"),
    show_default=True,
    metavar="DIR",
    help="The warehouse folder.",
)

run_option = click.option(
    "--run", metavar="RUN", help="A run's id or label. By default, the month's latest run."
)

memory_option = click.option(
    "--memory",
    default=DEFAULT_MEMORY,
    show_default=True,
    metavar="SIZE",
    callback=lambda context, parameter, text: parse_memory(text),
    help="The memory to aim for. With less, more is spilled to disk.",
)

format_option = click.option(
    "--format",
    "output_format",
    type=click.Choice(["table", "csv", "json"]),
    default="table",
    show_default=True,
    help="How to print the rows.",
)

overwrite_option = click.option("--overwrite", is_flag=True, help="Replace files that exist.")


def tolerance(context: click.Context, parameter: click.Parameter, text: str) -> Decimal:
    if not re.fullmatch(r"[0-9]{1,9}(\.[0-9]{1,6})?", text):
        raise click.BadParameter(_("{text!r} is not a number from zero up, written like 0.05", text=text))
    return Decimal(text)
