"""Helps a user who mistyped a code."""

from collections.abc import Iterable
from difflib import SequenceMatcher

from cuadre.messages import Message, plural, verbatim

_MOST_NAMED = 3


def nearest_codes(typed: str, known: Iterable[str]) -> Message:
    """A sentence to add to a refusal, with a space before it. It is empty if no code is known."""

    def likeness(code: str) -> float:
        return SequenceMatcher(None, typed.upper(), code.upper()).ratio()

    nearest = sorted(sorted(set(known)), key=likeness, reverse=True)[:_MOST_NAMED]
    if not nearest:
        return verbatim("")
    codes = ", ".join(map(repr, nearest))
    return " " + plural(
        "The nearest is {codes}.", "The nearest are {codes}.", count=len(nearest), codes=codes
    )
