"""The language that the user reads: how it is chosen, its catalog, and how it writes numbers and dates."""

import gettext
import locale
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import date
from decimal import Decimal
from functools import cache
from pathlib import Path

LANGUAGES = ("en", "es")
LANGUAGE_VARIABLE = "CUADRE_LANG"
LOCALE_DIR = Path(__file__).parent / "locale"
DOMAIN = "cuadre"

# Spain's other languages count too. Windows names a locale `Spanish_Spain`.
_SPANISH_LOCALE = re.compile(r"^(es|spanish)(?![a-z])|[_-](es|spain)(?![a-z])", re.IGNORECASE)
_chosen: ContextVar[str | None] = ContextVar("language", default=None)


def language() -> str:
    """That of `speaking`, else of CUADRE_LANG, else of the locale."""
    return _chosen.get() or language_of(os.environ.get(LANGUAGE_VARIABLE) or _system_locale())


def language_of(locale_name: str) -> str:
    return "es" if _SPANISH_LOCALE.search(locale_name) else "en"


@contextmanager
def speaking(chosen: str) -> Iterator[None]:
    """For one request or one document, while other threads keep their own language."""
    token = _chosen.set(chosen)
    try:
        yield
    finally:
        _chosen.reset(token)


@cache
def _system_locale() -> str:
    """In gettext's order. Windows sets none of the variables."""
    named = filter(None, map(os.environ.get, ("LANGUAGE", "LC_ALL", "LC_MESSAGES", "LANG")))
    return next(named, "").split(":")[0] or locale.getlocale()[0] or ""


def catalog() -> gettext.NullTranslations:
    return _catalog(language())


@cache
def _catalog(name: str) -> gettext.NullTranslations:
    return gettext.NullTranslations() if name == "en" else gettext.translation(DOMAIN, LOCALE_DIR, [name])


def written(value: object, spec: str = "") -> str:
    """`format`, with the language's marks in a number and its order in a date. English is Python's own."""
    name = language()
    if name == "en" or isinstance(value, bool):
        return format(value, spec)
    if isinstance(value, int | float | Decimal):
        return format(value, spec).translate(_number_marks(name))
    if isinstance(value, date):
        return format(value, spec).replace(f"{value:%Y-%m-%d}", f"{value:%d/%m/%Y}")
    return format(value, spec)


@cache
def _number_marks(name: str) -> dict[int, str]:
    from babel.numbers import get_decimal_symbol, get_group_symbol

    return {ord("."): get_decimal_symbol(name), ord(","): get_group_symbol(name)}


def month_name(first_day: date) -> str:
    """Such as `November 2025`, or `noviembre de 2025`."""
    from babel.dates import format_date

    # The catalog gives each language its pattern.
    return format_date(first_day, catalog().gettext("MMMM y"), locale=language())
