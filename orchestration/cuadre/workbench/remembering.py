"""Spares the wording of a text that was worded a moment ago."""

from collections.abc import Callable, Hashable
from functools import lru_cache
from typing import TypeVar

from cuadre.language import language

_Text = TypeVar("_Text")
_REMEMBERED_TEXTS = 20_000


def remembered(wording: Callable[..., _Text]) -> Callable[..., _Text]:
    """Keeps the latest texts of each language, since a claim asks for the same ones line after line.

    Not for decimals, which are equal when they are written with different places.
    """
    kept = lru_cache(_REMEMBERED_TEXTS, typed=True)(lambda spoken, *arguments: wording(*arguments))

    def worded(*arguments: Hashable) -> _Text:
        return kept(language(), *arguments)

    return worded
