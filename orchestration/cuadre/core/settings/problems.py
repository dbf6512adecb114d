"""Words what is wrong with a `cuadre.toml`, from the errors of tomllib and Pydantic."""

import json
import re
from collections.abc import Iterator
from difflib import get_close_matches

from pydantic import BaseModel
from pydantic_core import ErrorDetails

from cuadre.core.settings import Settings
from cuadre.core.settings.reading import FileSettings
from cuadre.messages import Message, either, verbatim

# By Pydantic's types of error. The fields are those of the error's context.
_EXPECTED = {
    error_type: message
    for error_types, message in {
        "literal_error": Message("expected {expected}"),
        "int_type int_parsing int_from_float": Message("expected a whole number"),
        "decimal_type decimal_parsing finite_number": Message("expected a number such as 1.5"),
        "bool_type bool_parsing": Message("expected `true` or `false`"),
        "string_type": Message("expected a text in quotes"),
        "tuple_type": Message('expected a list in brackets, such as ["a", "b"]'),
        "dict_type model_type": Message("expected a section, with its own `name = value` lines"),
        "time_type time_parsing": Message('expected a time such as "14:15"'),
        "greater_than": Message("expected more than {gt}"),
        "greater_than_equal": Message("expected at least {ge}"),
        "less_than_equal": Message("expected at most {le}"),
        "decimal_max_places": Message("expected at most {decimal_places} decimals"),
        "decimal_max_digits": Message("expected at most {max_digits} digits"),
        "decimal_whole_digits": Message("expected at most {whole_digits} digits before the point"),
    }.items()
    for error_type in error_types.split()
}


def syntax_problem(error: Exception) -> Message:
    """tomllib gives the place only as part of its text."""
    reason = verbatim(error)
    if placed := re.fullmatch(r"(.*) \(at line (\d+), column (\d+)\)", reason):
        text, line, column = placed.groups()
        reason = Message("{text} (at line {line}, column {column})", text=text, line=line, column=column)
    return Message(
        'is not valid TOML: {reason}. Write `name = "text"` or `name = 1.5`, with straight quotes',
        reason=reason,
    )


def value_problem(detail: ErrorDetails) -> Message:
    place, value = detail["loc"], detail["input"]
    key = ".".join(map(str, place))
    if detail["type"] == "extra_forbidden":
        known = dict(_setting_names(Settings if len(place) < 4 else FileSettings))
        if close := get_close_matches(str(place[-1]).lower(), known, n=1):
            return Message("{key} is not a setting; did you mean {close}?", key=key, close=known[close[0]])
        return Message("{key} is not a setting", key=key)
    if isinstance(value, dict):
        return f"[{key}]: " + _expected(detail) if key else _expected(detail)
    return f"{key} = {as_toml(value)}: " + _expected(detail)


def as_toml(value: object) -> str:
    """So that no language changes the marks of a number that the user typed."""
    return json.dumps(value, ensure_ascii=False) if isinstance(value, str | bool) else str(value)


def _expected(detail: ErrorDetails) -> Message:
    context = detail.get("ctx", {})
    if detail["type"] == "value_error":
        return verbatim(context["error"].args[0])
    if (expected := _EXPECTED.get(detail["type"])) is None:
        return verbatim(detail["msg"])
    # Pydantic lists choices as `'a', 'b' or 'c'`.
    values = {name: either(str(one).split(" or ")) for name, one in context.items()}
    return Message(expected.template, **values)


def _setting_names(model: type[BaseModel], section: str = "") -> Iterator[tuple[str, str]]:
    for name, field in model.model_fields.items():
        if isinstance(field.default, BaseModel):
            yield name, f"[{name}]"
            yield from _setting_names(type(field.default), name)
        elif section:
            yield name, Message("{name} under [{section}]", name=name, section=section)
        else:
            yield name, Message("{name} above the first section", name=name) if model is Settings else name
