"""The ledger's components, with the names that people know them by."""

import tomllib
from dataclasses import dataclass
from functools import cache

from cuadre.core.resources import ASSETS_DIR
from cuadre.language import language


@dataclass(frozen=True)
class Component:
    code: str
    name: str
    name_es: str
    service: str | None = None
    penalty: bool = False

    @property
    def title(self) -> str:
        """Its name in the user's language."""
        return self.name_es if language() == "es" else self.name


@cache
def components() -> dict[str, Component]:
    declared = tomllib.loads((ASSETS_DIR / "components.toml").read_text(encoding="utf-8"))
    return {code: Component(code, **fields) for code, fields in declared["components"].items()}


def component(code: str) -> Component:
    """A component that Cuadre does not settle, as in a statement, is named by its code and has no service."""
    return components().get(code) or Component(code, code, code)
