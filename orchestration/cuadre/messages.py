"""Texts for people, which gettext translates.

`_` and `ngettext` give a finished text in the current language, for code that is about to show it.
`Message` and `plural` are for a text that is made before anyone knows who will read it: a refusal, a finding
or a constant.
Templates have named fields with Python's own format specifications, such as `{amount_eur:,.2f}`.
"""

import json
from collections.abc import Iterable, Mapping
from datetime import date, datetime
from decimal import Decimal
from string import Formatter
from typing import Any

from cuadre.language import catalog, written

_KEPT_TYPES = (str, int, float, Decimal, date, type(None))


class Message(str):
    """As a string it is the English, so that what is stored or compared never depends on the language.

    `+` and `joined` keep it translatable, and so does giving it as a value of another message.
    An f-string or a method of `str` leaves only the English.
    """

    template: str
    plural: str | None
    values: dict[str, Any]

    def __new__(cls, template: str, plural: str | None = None, /, **values: object) -> "Message":
        """With a `plural`, the value `count` chooses the form. A template without values is not filled."""
        kept = {
            name: value if isinstance(value, _KEPT_TYPES) else str(value) for name, value in values.items()
        }
        english = template if plural is None or kept["count"] == 1 else plural
        message = super().__new__(cls, english.format_map(kept) if kept else english)
        message.template, message.plural, message.values = template, plural, kept
        return message

    def __getnewargs_ex__(self) -> tuple[tuple[str, str | None], dict[str, Any]]:
        return (self.template, self.plural), self.values

    def __add__(self, other: str) -> "Message":
        return joined("", [self, other])

    def __radd__(self, other: str) -> "Message":
        return joined("", [other, self])

    def translated(self) -> str:
        if self.plural is not None:
            template = catalog().ngettext(self.template, self.plural, int(self.values["count"]))
        else:
            template = catalog().gettext(self.template) if self.template else ""
        return _FORMATTER.vformat(template, (), self.values) if self.values else template

    def as_json(self) -> str:
        """As findings store it. dbt's macro `message` writes the same form."""
        return json.dumps(_encoded(self), ensure_ascii=False, separators=(",", ":"))

    @classmethod
    def from_json(cls, text: str) -> "Message":
        message: Message = _decoded(json.loads(text))
        return message

    @classmethod
    def __get_pydantic_core_schema__(cls, source: object, handler: object) -> Any:
        """So that findings keep their parts in the notes that one run leaves for the next."""
        from pydantic_core import core_schema

        return core_schema.no_info_plain_validator_function(
            _decoded, serialization=core_schema.plain_serializer_function_ser_schema(_encoded)
        )


class _LocalFormatter(Formatter):
    def format_field(self, value: Any, format_spec: str) -> str:
        return written(translated(value) if isinstance(value, Message) else value, format_spec)


_FORMATTER = _LocalFormatter()


def plural(singular: str, many: str, /, *, count: int, **values: object) -> Message:
    return Message(singular, many, count=count, **values)


def _(template: str, /, **values: object) -> str:
    return Message(template, **values).translated()


def ngettext(singular: str, many: str, /, *, count: int, **values: object) -> str:
    return plural(singular, many, count=count, **values).translated()


def translated(text: str) -> str:
    """A message in the current language. Any other text, such as a user's, stays as it is."""
    return text.translated() if isinstance(text, Message) else text


def verbatim(text: object) -> Message:
    """For a text that is not Cuadre's to translate, such as a library's account of an error."""
    return Message("{text}", text=text)


def joined(separator: str, parts: Iterable[object]) -> Message:
    """`separator.join(parts)`, with each part still translatable. The separator may be a message too."""
    values = {f"p{number}": part for number, part in enumerate(parts)}
    template = "{separator}".join(f"{{{name}}}" for name in values)
    return Message(template, separator=separator, **values)


def either(choices: Iterable[object]) -> Message:
    return joined(Message(" or "), choices)


def _encoded(value: object) -> object:
    if isinstance(value, Message):
        values = {name: _encoded(item) for name, item in value.values.items()}
        form = {"text": value.template, "plural": value.plural, "values": values}
        return {key: item for key, item in form.items() if item or key == "text"}
    if isinstance(value, date):
        return {"time" if isinstance(value, datetime) else "date": value.isoformat()}
    return {"number": str(value)} if isinstance(value, Decimal) else value


def _decoded(value: Any) -> Any:
    if not isinstance(value, Mapping):
        return value
    if "text" in value:
        values = {name: _decoded(item) for name, item in (value.get("values") or {}).items()}
        return Message(value["text"], value.get("plural"), **values)
    [(kind, text)] = value.items()
    return Decimal(text) if kind == "number" else (date if kind == "date" else datetime).fromisoformat(text)
