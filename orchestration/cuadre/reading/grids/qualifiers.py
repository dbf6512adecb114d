"""Finds the unit, sign, time zone and period edge that a title, header or cell mentions.

Titles, names, headers and the values of other columns are all read with this one vocabulary.
"""

import re
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

from cuadre.core.periods import TIME_ZONE
from cuadre.messages import Message
from cuadre.reading.grids.measures import MEASURE, Measure, measure_of
from cuadre.reading.grids.words import WORDS, folded_words, listed, without_accents

# A `flow` is production or consumption. A `plain` sign suits any figure.
Family = Literal["direction", "flow", "money", "plain"]
SUMMER, WINTER, OTHER_ZONE = "summer", "winter", Message("another time zone")


@dataclass(frozen=True)
class Sign:
    family: Family
    is_negative: bool


@dataclass(frozen=True)
class Qualifiers:
    """`rest` holds the other words. A `doubtful` measure is mentioned, but may not be that of the figures."""

    measures: tuple[Measure, ...]
    doubtful: tuple[Measure, ...]
    signs: tuple[Sign, ...]
    zones: tuple[str, ...]
    marks: tuple[str, ...]
    rest: tuple[str, ...]

    @property
    def is_bare(self) -> bool:
        """Whether the text says nothing else, as `kWh`, `Valores en kWh` and `A bajar` do."""
        return bool(self.measures or self.signs or self.zones or self.marks) and set(self.rest) <= _STOP_WORDS

    @property
    def key_words(self) -> str:
        """The other words that carry meaning: `entrante` in `Energía activa entrante`."""
        return "".join(word for word in self.rest if word not in _STOP_WORDS)


SIGNS = {
    word: Sign(family, is_negative)
    for family, sides in WORDS["signs"].items()
    for is_negative, words in zip((False, True), sides, strict=True)
    for word in words.split()
}
LINKS = listed("figures", "links")
_STOP_WORDS = LINKS | listed("figures", "idle")
_PERIOD = (
    r"(?:(?:de|del|of|la|the|cada|each) )*(?:periodo|intervalo|hora|cuarto(?: de hora)?|period|interval|hour)"
)
_MOMENT = r"(?:horas?|instantes?|marcas?(?: de tiempo)?|hour|period|interval|time|timestamps?)"
# In "Hora fin: 18:00" the words label a value, and say nothing of the table.
_NO_VALUE = r"\b(?!\W*\d+[-/:.]\d)"
_MARKS = {
    "end": re.compile(
        rf"\b(?:(?:fin|final|cierre|end) {_PERIOD}"
        rf"|{_MOMENT}[ -](?:de |al )?(?:fin|final|end|ending|vencida))"
        rf"(?: {_PERIOD})?{_NO_VALUE}"
    ),
    "start": re.compile(
        rf"\b(?:(?:inicio|comienzo|start) {_PERIOD}|{_MOMENT}[ -](?:de |al )?(?:inicio|inicial|beginning))"
        rf"(?: {_PERIOD})?{_NO_VALUE}"
    ),
}
_ZONE = re.compile(
    r"(?P<of_a_time>\d:\d\d ?h? ?\(?)?(?<![a-z])(?:"
    r"(?P<madrid>europe/(?:madrid|paris|berlin|brussels|rome|amsterdam|zurich|andorra)"
    r"|(?:hora|horario) (?:local|peninsular|oficial|espanola|de madrid)|local time"
    r"|cet ?/ ?cest|\(?(?:utc|gmt)[^)]*\).*madrid.*)"
    r"|(?P<canary>wet|atlantic/canary|europe/(?:lisbon|london)"
    r"|hora (?:de )?(?:canarias?|portugal|portuguesa))"
    r"|(?P<other>(?:europe|america|asia|africa|atlantic|etc)/(?!utc)[a-z]+(?: [a-z]+|[-+]\d+)?)"
    r"|(?:(?:etc/)?utc|gmt|^(?=[-+]0\d:?00$))(?: ?(?P<hours>[-+] ?\d\d?)(?::?00)?)?"
    rf"|(?P<{SUMMER}>cest|verano|summer)|(?P<{WINTER}>cet|invierno|winter))(?![a-z])"
)
_AFTER_A_NUMBER = re.compile(r"(?<!\d)(?!(?:19|20)\d\d(?:\d\d){0,2} ?$)(?<![-/])\d+ ?$")
_BEFORE_A_UNIT = re.compile(r"([(\[:] ?|\b(en|in|potencia|power|media) )$")


@lru_cache(maxsize=8192)
def qualifiers(text: str) -> Qualifiers:
    plain = plain_text(text)
    measures: list[Measure] = []
    doubtful: list[Measure] = []
    zones: list[str] = []

    def take_measure(match: re.Match[str]) -> str:
        measure, before = measure_of(match), plain[: match.start()]
        if match[0] == "w" and not _BEFORE_A_UNIT.search(before or "("):
            return match[0]
        if not match["bare"] and _AFTER_A_NUMBER.search(before):
            # "400 MW" describes a plant, but "Total: 900 kWh" hints at the unit of the rows.
            doubtful.extend([measure] if measure.dimension == "energy" else [])
        elif _may_be_a_name(match, measure):
            doubtful.extend([measure] if measure.exponent else [])
        elif match["lone_per"] or (match["prefix"] == "m" and not re.search("M ?(€|E|e)", text)):
            doubtful.append(measure)  # Some write m€ for thousands.
        else:
            measures.append(measure)
        return " "

    def take_zone(match: re.Match[str]) -> str:
        zones.extend([] if match["of_a_time"] else [_zone(match)])
        return " "

    rest = _ZONE.sub(take_zone, MEASURE.sub(take_measure, plain))
    marks = tuple(mark for mark, pattern in _MARKS.items() if pattern.search(rest))
    for mark in marks:
        rest = _MARKS[mark].sub(" ", rest)
    words = folded_words(rest)
    signs = tuple(SIGNS[word] for word in words if word in SIGNS)
    others = tuple(word for word in words if word not in SIGNS)
    return Qualifiers(tuple(measures), tuple(doubtful), signs, tuple(zones), marks, others)


def plain_text(text: str) -> str:
    """In lower case and without accents, but with its punctuation. `EnergiaKWh` becomes two words."""
    text = re.sub(r"(?<=[a-z]{2})(?=[kKMG]?Wh?\b|UTC\b|[A-Z][a-z]{2})", " ", text).replace("_", " ")
    return " ".join(without_accents(text.replace("↑", " subir ").replace("↓", " bajar ")).split())


def _may_be_a_name(match: re.Match[str], measure: Measure) -> bool:
    """As in "KW Solar" and "Kilovatio Norte"."""
    before, after = match.string[: match.start()], match.string[match.end() :]
    is_a_word = match["watts"] and (measure.dimension == "power" or len(match["watts"]) > 4)
    is_followed = re.match(r" (?!medi|a |de |por |subir|bajar)[a-z]", after)
    return bool(is_a_word and is_followed and not _BEFORE_A_UNIT.search(before))


def _zone(match: re.Match[str]) -> str:
    if match.lastgroup in (SUMMER, WINTER):
        return match.lastgroup
    zones = {"madrid": TIME_ZONE, "canary": "Atlantic/Canary", "other": OTHER_ZONE}
    if zone := zones.get(match.lastgroup or ""):
        return zone
    hours = int((match["hours"] or "0").replace(" ", ""))
    return f"UTC{hours:+d}" if hours else "UTC"
