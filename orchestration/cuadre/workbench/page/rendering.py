"""Fills templates. Whatever comes from a run or a request is escaped."""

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
from cuadre.messages import _, translated
from cuadre.workbench import clock
from cuadre.workbench.compare.wording import ENGLISH
from cuadre.workbench.figures.selection import KINDS
from cuadre.workbench.figures.totals import added_up
from cuadre.workbench.reading import (
    counted,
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


def _in_words(code: str) -> str:
    return code.replace("_", " ")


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
    environment.policies["ext.i18n.trimmed"] = True
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    environment.filters |= {"money": _money, "in_words": _in_words, "month_name": month_name}
    environment.filters |= {"written": language.written, "translated": translated}
    helpers = (added_up, component, service, counted, run_facts, run_name, clock.span, clock.moment)
    notices = (leaving_out, skipped_services, texts_lacking)
    environment.globals |= {helper.__name__: helper for helper in (*helpers, *notices)} | {
        "KINDS": KINDS,
        "words": ENGLISH,
    }
    return environment


def compile_templates() -> None:
    """Spares the first visitor of each page the wait."""
    for name in _environment().list_templates():
        _environment().get_template(name)


def render(template: str, **context: Any) -> str:
    return _environment().get_template(template).render(context)
