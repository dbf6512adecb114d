"""Translates a command's help, which is declared in plain English, as click expects it."""

import inspect
import re
from collections.abc import Callable
from copy import copy
from typing import TypeVar

import click

from cuadre.messages import _

AnyCommand = TypeVar("AnyCommand", bound=click.Command)
Translate = Callable[[str], str]

# Such as MONTH in `[MONTH]`, or INTEGER RANGE.
_PLACEHOLDER = re.compile(r"\b[A-Z]{2,}(?: [A-Z]{2,})*\b")
# click leaves the lines of a paragraph that starts with this as they are.
_UNWRAPPED = "\b\n"


def translated_copy(command: AnyCommand, translate: Translate = _) -> AnyCommand:
    """The catalog's tools find the messages of the help by giving a `translate` of their own."""
    command, context = copy(command), click.Context(command)
    command.help = command.help and _paragraphs(command.help, translate)
    command.short_help = command.short_help and _paragraphs(command.short_help, translate)
    command.options_metavar = _placeholders(command.options_metavar or "", translate)
    if isinstance(command, click.Group):
        command.subcommand_metavar = _placeholders(command.subcommand_metavar, translate)
    command.params = [_parameter(parameter, context, translate) for parameter in command.params]
    return command


def _parameter(parameter: click.Parameter, context: click.Context, translate: Translate) -> click.Parameter:
    parameter = copy(parameter)
    if isinstance(parameter, click.Option):
        parameter.help = parameter.help and _paragraphs(parameter.help, translate)
        if parameter.is_flag:
            return parameter
    parameter.metavar = _placeholders(parameter.make_metavar(context), translate)
    # These name themselves when they refuse a value.
    if isinstance(parameter.type, click.Path | click.types.IntParamType | click.types.FloatParamType):
        parameter.type = copy(parameter.type)
        parameter.type.name = translate(parameter.type.name)
    return parameter


def _paragraphs(text: str, translate: Translate) -> str:
    """Each is a message on one line, so that wrapping a docstring anew keeps its translation."""
    return "\n\n".join(
        _UNWRAPPED + translate(paragraph.removeprefix(_UNWRAPPED))
        if paragraph.startswith(_UNWRAPPED)
        else translate(" ".join(paragraph.split()))
        for paragraph in inspect.cleandoc(text).split("\n\n")
    )


def _placeholders(metavar: str, translate: Translate) -> str:
    return _PLACEHOLDER.sub(lambda word: translate(word[0]), metavar)
