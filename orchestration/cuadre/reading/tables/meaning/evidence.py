"""Weighs the evidence that titles, headers and settings give."""

from dataclasses import dataclass
from typing import Generic, TypeVar

import polars as pl

from cuadre.messages import Message, verbatim

T = TypeVar("T")
_NOWHERE = verbatim("")


@dataclass(frozen=True)
class Evidence(Generic[T]):
    """`place` reads as the subject of a sentence: `the title 'Datos en kWh'`."""

    value: T
    place: Message = _NOWHERE
    is_sure: bool = True

    @property
    def is_a_header(self) -> bool:
        return self.place.template == the_header("").template


def the_setting(name: str) -> Message:
    return Message("the setting {name}", name=name)


def the_header(header: str) -> Message:
    return Message("the header {header!r}", header=header)


# A name, or a line around the table. One that is not sure may be about something else.
Title = Evidence[str]
# The problems for which a file is refused: each outright, or else only if some row fits its condition.
Doubts = dict[Message, pl.Expr | None]


def agreed(evidence: list[Evidence[T]], default: Evidence[T]) -> tuple[Evidence[T], Evidence[T] | None]:
    """The first sure evidence, else the default; and the first that differs from it."""
    chosen = next((one for one in evidence if one.is_sure), default)
    return chosen, next((one for one in evidence if one.value != chosen.value), None)
