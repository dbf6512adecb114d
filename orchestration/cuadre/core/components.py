"""The ledger's services and components, with the names that people know them by."""

import tomllib
from dataclasses import dataclass
from functools import cache
from typing import Any

from cuadre.core.resources import ASSETS_DIR


@dataclass(frozen=True)
class Service:
    code: str
    name: str
    name_es: str


@dataclass(frozen=True)
class Component:
    code: str
    name: str
    name_es: str
    service: str | None = None
    penalty: bool = False


@cache
def _declared() -> dict[str, Any]:
    return tomllib.loads((ASSETS_DIR / "components.toml").read_text(encoding="utf-8"))


@cache
def services() -> dict[str, Service]:
    return {code: Service(code, **fields) for code, fields in _declared()["services"].items()}


@cache
def components() -> dict[str, Component]:
    return {code: Component(code, **fields) for code, fields in _declared()["components"].items()}


def service(code: str) -> Service:
    """A service that is not declared, as in a run of a later version, is named by its code."""
    return services().get(code) or Service(code, code, code)


def component(code: str) -> Component:
    """A component that Cuadre does not settle, as in a statement, is named by its code and has no service."""
    return components().get(code) or Component(code, code, code)
