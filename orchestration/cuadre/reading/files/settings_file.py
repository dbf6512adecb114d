"""Loads `cuadre.toml` from the top of the input folders and zips."""

import re
import tomllib
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from contextlib import suppress
from decimal import Decimal
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from cuadre.core.settings import Settings
from cuadre.core.settings.problems import as_toml, syntax_problem, value_problem
from cuadre.errors import Fault, InputError
from cuadre.messages import Message
from cuadre.reading.files.sources import is_litter, unreadable
from cuadre.reading.files.text import decoded

SETTINGS_FILE = "cuadre.toml"
_MAX_BYTES = 1_000_000
# A key of many dotted parts costs tomllib the square of their number.
_LONG_KEY = re.compile(r"""(\.[ \t]*([\w-]+|"([^"\\\n]|\\.)*"|'[^'\n]*')[ \t]*){32}""")
_TOO_DEEP = Message(
    "is nested too deeply for a settings file; write plain `name = value` lines under their sections"
)

Key = tuple[str, ...]


def load_settings(paths: Sequence[Path]) -> Settings:
    """The settings of all the paths together. Two files may not give one setting different values."""
    faults: list[Fault] = []
    given: dict[Key, tuple[Any, str]] = {}
    for path in sorted(map(Path, paths)):
        try:
            for name, content in _settings_files(path):
                for key, value in parse_settings(name, content).items():
                    first_value, first_name = given.setdefault(key, (value, name))
                    if first_value != value:
                        problem = Message(
                            "{key} is {value} here, but {other} in {file}",
                            key=".".join(key),
                            value=as_toml(value),
                            other=as_toml(first_value),
                            file=first_name,
                        )
                        faults.append(Fault(name, problem))
        except InputError as error:
            faults.extend(error.faults)
        except OSError as error:
            faults.append(unreadable(str(path), error))
    if faults:
        raise InputError(faults)
    return _validated({key: value for key, (value, _) in given.items()}, SETTINGS_FILE)


def parse_settings(name: str, content: bytes) -> dict[Key, Any]:
    """The checked values of one file, each under its dotted key."""
    if len(content) > _MAX_BYTES:
        raise InputError([Fault(name, Message("is too large for a settings file"))])
    if _LONG_KEY.search(text := decoded(content)):
        raise InputError([Fault(name, _TOO_DEEP)])
    try:
        values = dict(_flattened(tomllib.loads(text, parse_float=Decimal)))
        _validated(values, name)
    except RecursionError:
        raise InputError([Fault(name, _TOO_DEEP)]) from None
    except (ValueError, ArithmeticError) as error:
        raise InputError([Fault(name, syntax_problem(error))]) from None
    return values


def is_in_force(values: dict[Key, Any], settings: Settings) -> bool:
    """Whether the settings already are what one file says."""
    in_force = dict(_flattened(settings.model_dump(exclude_unset=True)))
    return _validated(in_force | values, SETTINGS_FILE) == settings


def _settings_files(path: Path) -> Iterator[tuple[str, bytes]]:
    if path.is_dir():
        for file in sorted(path.iterdir()):
            if file.name.lower() == SETTINGS_FILE:
                yield str(file), settings_bytes(file)
    elif path.is_file() and path.suffix.lower() == ".toml":
        yield str(path), settings_bytes(path)
    elif path.is_file() and zipfile.is_zipfile(path):
        # Unpacking names any damage, together with every other fault.
        damage = (zipfile.BadZipFile, zlib.error, RuntimeError, EOFError)
        with suppress(*damage), zipfile.ZipFile(path) as archive:
            names = [name for name in archive.namelist() if not is_litter(name.split("/")[0])]
            # Zipping a folder puts everything one level down.
            tops = {name.split("/")[0] for name in names}
            places = {SETTINGS_FILE, f"{tops.pop().lower()}/{SETTINGS_FILE}" if len(tops) == 1 else ""}
            for name in (name for name in names if name.lower() in places):
                with archive.open(name) as member:
                    yield f"{path}/{name}", member.read(_MAX_BYTES + 1)


def settings_bytes(path: Path) -> bytes:
    with path.open("rb") as file:
        return file.read(_MAX_BYTES + 1)


def _flattened(table: dict[str, Any], prefix: Key = ()) -> Iterator[tuple[Key, Any]]:
    for name, value in table.items():
        if isinstance(value, dict):
            yield from _flattened(value, (*prefix, name))
        else:
            yield (*prefix, name), value


def _validated(values: dict[Key, Any], name: str) -> Settings:
    nested: dict[str, Any] = {}
    for key, value in values.items():
        table = nested
        for part in key[:-1]:
            table = table.setdefault(part, {})
        table[key[-1]] = value
    try:
        return Settings.model_validate(nested)
    except ValidationError as error:
        raise InputError(Fault(name, value_problem(detail)) for detail in error.errors()) from None
