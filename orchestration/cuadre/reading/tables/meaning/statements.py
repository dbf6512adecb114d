"""The things that a file says about one matter, and the reading that they come to."""

from dataclasses import dataclass, field
from typing import Generic, TypeVar

import polars as pl

from cuadre.core.settings.reading import setting_to_paste
from cuadre.errors import Fault

T = TypeVar("T")


@dataclass(frozen=True)
class Said(Generic[T]):
    """`place` reads as the subject of a sentence: `the title 'Datos en kWh'`."""

    value: T
    place: str = ""
    is_sure: bool = True


@dataclass(frozen=True)
class Title:
    """A name, or a line around the table. One that is not sure may be about something else."""

    text: str
    place: str
    is_sure: bool = True


@dataclass(frozen=True)
class Doubt:
    """Reads `{cause}. {condition}, add this…`. With `when`, it arises only if some row fits that."""

    cause: str
    condition: str
    settings: dict[str, object] = field(default_factory=dict)
    when: pl.Expr | None = None

    def fault(
        self, name: str, row: int | None = None, column: str | None = None, value: str | None = None
    ) -> Fault:
        problem = f"{self.cause}. {self.condition}, {setting_to_paste(name, **self.settings)}"
        return Fault(name, problem, row, column, value)


def agreed(said: list[Said[T]], default: Said[T]) -> tuple[Said[T], Said[T] | None]:
    """The first sure statement, else the default; and the first statement that differs from it."""
    chosen = next((one for one in said if one.is_sure), default)
    return chosen, next((one for one in said if one.value != chosen.value), None)


def setting_place(name: str) -> str:
    return f"the setting {name}"
