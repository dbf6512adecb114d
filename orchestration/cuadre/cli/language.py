"""The option `--lang`, which every command has."""

import os

import click

from cuadre.language import LANGUAGE_VARIABLE, LANGUAGES
from cuadre.messages import Message


def _choose(context: click.Context, parameter: click.Parameter, chosen: str | None) -> None:
    # In the environment, so that the command's threads and processes follow it too.
    if chosen:
        os.environ[LANGUAGE_VARIABLE] = chosen


language_option = click.option(
    "--lang",
    type=click.Choice(LANGUAGES),
    is_eager=True,
    expose_value=False,
    callback=_choose,
    help=Message("The language. By default, that of CUADRE_LANG or of the system."),
)
