"""What a run stored about a line, in the user's language. `explain`, the pages and the claim share it."""

import re
from decimal import Decimal
from functools import cache

from cuadre.core.rulebook import seed_rows
from cuadre.core.vocabulary import word
from cuadre.language import written
from cuadre.messages import Message, _
from cuadre.workbench.reading import Record, in_language
from cuadre.workbench.remembering import remembered

LADDER_HEADING = Message("candidates for the marginal, best price first")
POINT_ROLE = Message("metering point")

_NUMBER = re.compile(r"-?[0-9]+(\.[0-9]+)?")
_START = re.compile(r"([AB]): (hot|cold) start at ([0-9:]+) UTC, ([a-z ]+)")
_RULEBOOK_SEEDS = ("rule_texts", "terms", "readings", "assumptions", "evidence")
_OWN_ROLES: dict[str, Message] = {role: role for role in (LADDER_HEADING, POINT_ROLE)}
_TERM_WORDS: dict[str, Message] = {
    text: text
    for text in (
        Message("true"),
        Message("false"),
        Message("offer exhausted"),
        Message("offer rejected"),
        Message("hot"),
        Message("cold"),
        Message("made"),
        Message("made hot"),
        Message("not made"),
        Message("paid last month"),
        Message("stands for want of a measure"),
    )
} | {"none": Message("no value")}
# A citation is numbers and signs, with these few words between them.
_CITATION_PARTS = {
    r"\bAnnex (?P<number>[IVX]+)": Message("Annex {number}"),
    r"\bin the text of (?P<year>[0-9]{4})": Message("in the text of {year}"),
    r"\bof (?P<year>[0-9]{4})": Message("of {year}"),
    r"\bin (?P<year>[0-9]{4})": Message("in {year}"),
    r"(?P<first>\S+) and (?P<second>\S+)": Message("{first} and {second}"),
    r"(?P<first>\S+) to (?P<last>\S+)": Message("{first} to {last}"),
}


def rule_text(row: Record, column: str) -> str:
    """A text of a stored rule, term, reading or assumption.

    A run without the Spanish takes today's if the English is still the same, and otherwise gives its English.
    """
    spanish = row.get(f"{column}_es") or _todays_spanish().get(row[column])
    text: str = in_language(row | {f"{column}_es": spanish}, column)
    return text


@cache
def _todays_spanish() -> dict[str, str]:
    return {
        row[column.removesuffix("_es")]: text
        for seed in _RULEBOOK_SEEDS
        for row in seed_rows(seed)
        for column, text in row.items()
        if column.endswith("_es") and text
    }


@remembered
def role_name(role: str) -> str:
    """What an input row is to its line."""
    return _OWN_ROLES[role].translated() if role in _OWN_ROLES else rule_text({"text": role}, "text")


@remembered
def citation(reference: str) -> str:
    """Such as `P.O. 3.2 de 2013, Anexo I.1`."""
    for pattern, part in _CITATION_PARTS.items():
        for match in reversed(list(re.finditer(pattern, reference))):
            said = Message(part.template, **match.groupdict()).translated()
            reference = reference[: match.start()] + said + reference[match.end() :]
    return reference


def term_number(value: str | None) -> Decimal | None:
    return Decimal(value) if value and _NUMBER.fullmatch(value) else None


@remembered
def term_value(value: str | None) -> str:
    """A term is stored as text, whether it is a number, a word or a list of starts."""
    value = value or "none"
    if (number := term_number(value)) is not None:
        return written(number, "f")
    if _START.match(value):
        return _START.sub(_start, value)
    return (_TERM_WORDS.get(value) or word(value)).translated()


def _start(match: re.Match[str]) -> str:
    series, kind, time, outcome = match.groups()
    return _(
        "{series}: {kind} start at {time} UTC, {outcome}",
        series=series,
        kind=term_value(kind),
        time=time,
        outcome=term_value(outcome),
    )
