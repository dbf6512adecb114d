"""What a comparison says, in English or in Spanish. The texts are in wording.toml."""

import tomllib
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from decimal import Decimal
from functools import cache
from pathlib import Path
from string import Formatter
from typing import Any

from cuadre.core.components import component, components
from cuadre.core.periods import local_time
from cuadre.core.services import service

LANGUAGES = ("en", "es")
_SPANISH_MARKS = str.maketrans(",.", ".,")


@cache
def _texts() -> dict[str, dict[str, Any]]:
    return tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))


@dataclass(frozen=True)
class Wording(Formatter):
    lang: str = "en"

    @property
    def is_spanish(self) -> bool:
        return self.lang == "es"

    def say(self, key: str, /, **values: object) -> str:
        """`key` is `section.name`. In its text, `{count:item}` gives `2 items` and `{amount:eur}` euros."""
        section, name = key.split(".", 1)
        return self.format(_texts()[section][name][LANGUAGES.index(self.lang)], **values)

    def format_field(self, value: Any, format_spec: str) -> str:
        if format_spec == "eur":
            return self.say("text.unknown") if value is None else f"{self.cell(round(Decimal(value), 2))} EUR"
        if format_spec:
            one, *many = self.say(f"noun.{format_spec}").split("|")
            return f"{self.cell(value)} {one if value == 1 else many[0]}"
        return self.cell(value)

    def cell(self, value: object) -> str:
        if isinstance(value, int | Decimal):
            return f"{value:,}".translate(_SPANISH_MARKS if self.is_spanish else {})
        if isinstance(value, date):
            day = "%d/%m/%Y" if self.is_spanish else "%Y-%m-%d"
            return value.strftime(f"{day} %H:%M" if isinstance(value, datetime) else day)
        return "" if value is None else str(value)

    def component(self, code: str) -> str:
        """The name of a component or a service. A segment's code stays as it is."""
        named = component(code) if code in components() else service(code)
        return named.name_es if self.is_spanish else named.name

    def spanish_for(self, name: str) -> str | None:
        spanish: str | None = _texts()["stored"].get(name)
        return spanish

    def span(self, from_utc: datetime, to_utc: datetime) -> str:
        """In Madrid time."""
        start, end = local_time(from_utc), local_time(to_utc)
        if local_time(to_utc - timedelta(minutes=1)).date() != start.date():
            return self.say("text.days", start=start, end=end)
        last = f"{end:%H:%M}" if end.date() == start.date() else "24:00"
        return self.say("text.hours", day=start.date(), start=f"{start:%H:%M}", end=last)


ENGLISH = Wording()
