"""Options of the commands that write files or take tolerances."""

import re
from decimal import Decimal

import click

overwrite_option = click.option("--overwrite", is_flag=True, help="Replace files that exist.")


def tolerance(context: click.Context, parameter: click.Parameter, text: str) -> Decimal:
    if not re.fullmatch(r"[0-9]{1,9}(\.[0-9]{1,6})?", text):
        raise click.BadParameter(f"{text!r} is not a number from zero up, written like 0.05")
    return Decimal(text)
