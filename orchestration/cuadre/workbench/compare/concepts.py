"""Tells which component or service a statement's own words mean."""

import re
import unicodedata
from collections.abc import Iterator
from functools import cache

from cuadre.core.components import Component, components
from cuadre.core.services import Service, services
from cuadre.messages import Message, verbatim

NOT_SETTLED = "not_settled"
UNKNOWN = "unknown"

_FILLERS = {"de", "del", "el", "la", "las", "los", "of", "por", "the"}
_PENALTY = "incumplimiento"
_OTHER_NAMES = {
    **dict.fromkeys([NOT_SETTLED, "ignore", "no liquidado"], NOT_SETTLED),
    **dict.fromkeys(["capacity payments", "voltage control", "power factor"], NOT_SETTLED),
    **dict.fromkeys(["pagos por capacidad", "control de tensión", "factor de potencia"], NOT_SETTLED),
    # Segments that mean the same on any unit, for a table that was copied from Red Eléctrica's.
    **dict.fromkeys(["PC3", "RT3", "RT6"], NOT_SETTLED),
    "DSV": "imbalance",
    "CAD": "adjustment_cost",
}


def resolve(concept: str) -> str:
    """The code of a component or of a service; else `not_settled` or `unknown`."""
    words = _words(concept)
    if words in _names():
        return _names()[words]
    if _PENALTY in words:
        # Penalties have long names, which people cut short: "Incumplimiento terciaria".
        fits = [code for code, known in components().items() if words <= _words(known.name_es)]
        if len(fits) == 1:
            return fits[0]
    return UNKNOWN


def known_concepts() -> Iterator[Message]:
    """The lines of a refusal that say what to write."""
    yield Message(
        "Write a code or a Spanish name from this list, or map your own word to one under "
        '[publishers.statement_segments] in cuadre.toml. "ignore" marks what Cuadre does not settle.'
    )
    for service in services().values():
        if service.code not in components():
            yield "  " + Message(
                "{code}: {name} (the whole service)", code=service.code, name=service.name_es
            )
        yield from (
            verbatim(f"  {known.code}: {known.name_es}")
            for known in components().values()
            if known.service == service.code
        )


def whole_services(stated: set[str]) -> dict[str, str]:
    """For a statement that names a service: the components that it lumps under that name."""
    return {
        code: known.service
        for code, known in components().items()
        if known.service in stated - components().keys() and code not in stated and known.service
    }


@cache
def _names() -> dict[frozenset[str], str]:
    declared: list[Service | Component] = [*services().values(), *components().values()]
    names = {_words(name): known.code for known in declared for name in (known.name, known.name_es)}
    names |= {_words(known.code): known.code for known in declared}
    return names | {_words(name): code for name, code in _OTHER_NAMES.items()}


def _words(text: str) -> frozenset[str]:
    """Without case, accents, plurals or small words."""
    plain = unicodedata.normalize("NFKD", text.casefold()).encode("ascii", "ignore").decode()
    return frozenset(
        word.removesuffix("s") for word in re.findall("[a-z0-9]+", plain) if word not in _FILLERS
    )
