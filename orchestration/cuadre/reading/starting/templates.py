"""Writes the empty tables and the commented settings that a new input folder starts from."""

import json
import textwrap
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from pydantic import BaseModel

from cuadre.core.settings import Settings
from cuadre.core.tables import input_tables
from cuadre.messages import _, either
from cuadre.reading.files.settings_file import SETTINGS_FILE

_WIDTH = 100


@dataclass(frozen=True)
class SettingEntry:
    """`default` is TOML, or nothing for a setting that is unset by default."""

    section: str
    name: str
    default: str | None
    choices: list[str]
    description: str


def setting_entries(model: type[BaseModel] = Settings, section: str = "") -> Iterator[SettingEntry]:
    schema = model.model_json_schema()["properties"]
    for name, field in model.model_fields.items():
        default = field.get_default(call_default_factory=True)
        if isinstance(default, BaseModel):
            yield from setting_entries(type(default), name)
        else:
            forms = schema[name].get("anyOf", [schema[name]])
            choices = [_toml(choice) for form in forms for choice in form.get("enum", [])]
            description = " ".join((field.description or "").split())
            yield SettingEntry(
                section, name, None if default is None else _toml(default), choices, description
            )


def section_description(section: str) -> str:
    return " ".join((type(getattr(Settings(), section)).__doc__ or "").split())


def csv_templates() -> dict[str, bytes]:
    return {f"{name}.csv": f"{','.join(table.columns)}\n".encode() for name, table in input_tables().items()}


def settings_template() -> dict[str, bytes]:
    return {SETTINGS_FILE: "".join(f"{line}\n" for line in _settings_lines()).encode()}


def _settings_lines() -> Iterator[str]:
    yield from _comment(
        _("Cuadre's settings. To change one, remove the # before its name and give it a value.")
    )
    section = ""
    for entry in setting_entries():
        if entry.section != section:
            section = entry.section
            yield from ("", "", f"[{section}]", *_comment(_(section_description(section))))
        choices = _("Values: {values}.", values=either(entry.choices)) if entry.choices else ""
        yield from (
            "",
            *_comment(f"{_(entry.description)} {choices}"),
            f"#{entry.name} = {entry.default or ''}".rstrip(),
        )


def _comment(text: str) -> list[str]:
    return textwrap.wrap(text, _WIDTH, initial_indent="# ", subsequent_indent="# ", break_on_hyphens=False)


def _toml(value: Any) -> str:
    if isinstance(value, bool | str | tuple | list | dict):
        return json.dumps(value, ensure_ascii=False)
    return str(value)
