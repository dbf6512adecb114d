"""Weighs the evidence that titles, headers and settings give, and words the refusal when it conflicts."""

from dataclasses import dataclass, field
from typing import Generic, TypeVar

import polars as pl

from cuadre.core.settings.reading import setting_to_paste
from cuadre.errors import Fault

T = TypeVar("T")


@dataclass(frozen=True)
class Evidence(Generic[T]):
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


def agreed(evidence: list[Evidence[T]], default: Evidence[T]) -> tuple[Evidence[T], Evidence[T] | None]:
    """The first sure evidence, else the default; and the first that differs from it."""
    chosen = next((one for one in evidence if one.is_sure), default)
    return chosen, next((one for one in evidence if one.value != chosen.value), None)
