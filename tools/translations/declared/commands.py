"""Every command's help, click's own texts, and what `init`, `inspect` and `sql --list` take from data."""

from collections.abc import Iterator

import click

from cuadre.cli import cuadre
from cuadre.cli.help import translated_copy
from cuadre.core.services import services
from cuadre.language import speaking
from cuadre.reading.starting.templates import section_description, setting_entries
from cuadre.reading.starting.workbook import sheets_for
from cuadre.warehouse.view_files import named_queries
from tools.translations.sources import MessageId

# Those of click's own texts that Cuadre's commands can show. click looks them up in Cuadre's catalog.
CLICK_TEXTS: tuple[MessageId, ...] = (
    "Usage:",
    "Options",
    "Show this message and exit.",
    "default: {default}",
    "env var: {var}",
    "Aborted!",
    "Error: {message}",
    "Try '{command} {option}' for help.",
    "Missing command.",
    "Missing argument",
    "Missing option",
    "No such command {name!r}.",
    "No such option {name!r}.",
    ("Did you mean {possibility}?", "(Did you mean one of: {possibilities}?)"),
    ("Got unexpected extra argument ({args})", "Got unexpected extra arguments ({args})"),
    "Option {name!r} does not take a value.",
    ("Option {name!r} requires an argument.", "Option {name!r} requires {nargs} arguments."),
    "Invalid value: {message}",
    "Invalid value for {param_hint}: {message}",
    ("{value!r} is not {choice}.", "{value!r} is not one of {choices}."),
    ("{value!r} does not match the format {format}.", "{value!r} does not match the formats {formats}."),
    "{value!r} is not a valid {number_type}.",
    "{value} is not in the range {range}.",
    "{name} {filename!r} does not exist.",
    "{name} {filename!r} is a file.",
    "{name} {filename!r} is a directory.",
    "{name} {filename!r} is not readable.",
)


def texts() -> Iterator[MessageId]:
    yield from CLICK_TEXTS
    yield from _help()
    yield from (need.purpose for service in services().values() for need in service.needs)
    yield from (sheet.help for party in ("generator", "retailer") for sheet in sheets_for(party))
    for entry in setting_entries():
        yield from [section_description(entry.section)] if entry.section else []
        yield entry.description
    yield from (query.question for query in named_queries().values())


def _help() -> list[str]:
    found: list[str] = []

    def note(text: str) -> str:
        found.append(text)
        return text

    context = click.Context(cuadre)
    with speaking("en"):
        commands = [cuadre.get_command(context, name) for name in cuadre.list_commands(context)]
    for command in filter(None, [cuadre, *commands]):
        translated_copy(command, note)
    return found
