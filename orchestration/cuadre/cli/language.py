"""How a command gets its language: the option `--lang`, which every command has, or CUADRE_LANG."""

import gettext
import os
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import pairwise, takewhile

import click

from cuadre.errors import UsageError
from cuadre.language import DOMAIN, LANGUAGE_VARIABLE, LANGUAGES, LOCALE_DIR, language_of
from cuadre.messages import Message

_OPTION = "--lang"
_GETTEXT_VARIABLE = "LANGUAGE"


def _note(context: click.Context, parameter: click.Parameter, typed: str | None) -> None:
    if typed:
        context.meta[_OPTION] = typed


def typed_language() -> str | None:
    """That of `--lang`, before or after the command's name."""
    return click.get_current_context().meta.get(_OPTION)


language_option = click.option(
    _OPTION,
    type=click.Choice(LANGUAGES),
    expose_value=False,
    callback=_note,
    help="The language. By default, that of CUADRE_LANG or of the system.",
)


def choose_language(arguments: Sequence[str]) -> None:
    """Before click parses them, because it may show help or refuse a call before it reaches the option."""
    own = takewhile(lambda argument: argument != "--", arguments)
    words = [word for one in own for word in (one.split("=", 1) if one.startswith(_OPTION) else [one])]
    if chosen := [value for name, value in pairwise(words) if name == _OPTION and value in LANGUAGES]:
        # In the environment, so that the command's threads and processes follow it too.
        os.environ[LANGUAGE_VARIABLE] = chosen[-1]
    elif (value := os.environ.get(LANGUAGE_VARIABLE)) and not _is_spoken(value):
        del os.environ[LANGUAGE_VARIABLE]  # so that the refusal is in the system's language
        raise UsageError(Message("CUADRE_LANG is {value!r}: set it to en or es, or unset it", value=value))


def _is_spoken(name: str) -> bool:
    """A locale's name, such as `en_GB.UTF-8`, will do too."""
    return language_of(name) != "en" or bool(re.match(r"(en|english)(?![a-z])", name, re.IGNORECASE))


@contextmanager
def click_speaking(chosen: str) -> Iterator[None]:
    """click's own texts go through gettext's global domain, which takes its language from the environment."""
    gettext.bindtextdomain(DOMAIN, LOCALE_DIR)
    domain, before = gettext.textdomain(), os.environ.get(_GETTEXT_VARIABLE)
    gettext.textdomain(DOMAIN)
    os.environ[_GETTEXT_VARIABLE] = chosen
    try:
        yield
    finally:
        gettext.textdomain(domain)
        if before is None:
            del os.environ[_GETTEXT_VARIABLE]
        else:
            os.environ[_GETTEXT_VARIABLE] = before
