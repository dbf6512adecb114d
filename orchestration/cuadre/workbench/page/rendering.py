"""Fills templates. Whatever comes from a run or a request is escaped."""

from collections.abc import Callable
from datetime import date
from decimal import Decimal
from functools import cache
from pathlib import Path
from typing import Any

import jinja2
from markupsafe import Markup

from cuadre import language
from cuadre.core.components import component
from cuadre.core.periods import Month
from cuadre.core.services import service
from cuadre.core.vocabulary import word
from cuadre.messages import _, translated
from cuadre.workbench import clock
from cuadre.workbench.compare.labels import comparison_label
from cuadre.workbench.explain.words import rule_text
from cuadre.workbench.figures.deviations import is_descending
from cuadre.workbench.figures.selection import KINDS, NO_PARTICIPANT
from cuadre.workbench.figures.totals import added_up
from cuadre.workbench.reading import (
    in_language,
    leaving_out,
    run_facts,
    run_name,
    skipped_services,
    texts_lacking,
)

STATIC_DIR = Path(__file__).parent / "static"


def trusted_file(name: str) -> Markup:
    """A style sheet or script of Cuadre's own, to put inside a page that works offline."""
    return Markup((STATIC_DIR / name).read_text(encoding="utf-8"))


def month_name(month: str) -> str:
    return language.month_name(Month.parse(month).first_day)


def _money(amount_eur: Decimal | None, sign: str = "") -> str:
    return _("unknown") if amount_eur is None else f"{language.written(amount_eur, ',.2f')} {sign}".rstrip()


def day_name(day: date, skeleton: str) -> str:
    """A day with the fields of a CLDR skeleton: `Ed` gives `Sat 13`, and `MMMMd` gives `13 April`."""
    from babel.dates import format_skeleton

    # British English puts the day before the month, as Spanish does.
    return format_skeleton(
        skeleton, day, locale={"en": "en_GB"}.get(language.language(), language.language())
    )


def long_day_name(day: date) -> str:
    """Such as `Saturday 13 April 2024`. The catalog gives each language its pattern."""
    from babel.dates import format_date

    return format_date(day, _("EEEE d MMMM y"), locale=language.language())


def _translating_values(gettext: Callable[..., str]) -> Callable[..., str]:
    """Jinja would put a message that is a value of another into it as English."""

    @jinja2.pass_context
    def call(context: jinja2.runtime.Context, /, *texts: Any, **values: Any) -> str:
        return gettext(context, *texts, **{name: translated(value) for name, value in values.items()})

    return call


@cache
def _environment() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent / "templates"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        extensions=["jinja2.ext.i18n"],
        finalize=lambda value: "" if value is None else translated(value),
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )
    environment.install_gettext_callables(  # type: ignore[attr-defined]
        lambda text: language.catalog().gettext(text),
        lambda singular, plural, count: language.catalog().ngettext(singular, plural, count),
        newstyle=True,
    )
    for name in ("gettext", "ngettext"):
        environment.globals[name] = _translating_values(environment.globals[name])  # type: ignore[arg-type]
    environment.policies["ext.i18n.trimmed"] = True
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    environment.filters |= {"money": _money, "month_name": month_name}
    environment.filters |= {"written": language.written, "translated": translated, "day_name": day_name}
    environment.filters["assumption_text"] = lambda text: rule_text({"text": text}, "text")
    helpers = (added_up, component, service, run_facts, run_name, clock.span, clock.moment)
    notices = (language.language, word, in_language, leaving_out, skipped_services, texts_lacking)
    environment.globals |= {helper.__name__: helper for helper in (*helpers, *notices)} | {
        "KINDS": KINDS,
        "NO_PARTICIPANT": NO_PARTICIPANT,
        "rule_text": rule_text,
        "is_descending": is_descending,
        "comparison_label": comparison_label,
    }
    return environment


def compile_templates() -> None:
    """Spares the first visitor of each page the wait."""
    for name in _environment().list_templates():
        _environment().get_template(name)


def render(template: str, **context: Any) -> str:
    return _environment().get_template(template).render(context)
