"""Parses units of measure, as titles, headers and cells write them."""

import re
from dataclasses import dataclass
from typing import Literal

from cuadre.core.tables import Column

# A `price` is of energy. A `multiple` names no unit ("in thousands"), and a `foreign` one does not convert.
Dimension = Literal["energy", "power", "money", "price", "power_price", "multiple", "foreign"]


@dataclass(frozen=True)
class Measure:
    """`exponent` is the power of ten that turns a figure into MWh, MW, EUR, EUR/MWh or EUR/MW."""

    dimension: Dimension
    exponent: int = 0

    @property
    def name(self) -> str:
        stored = _NAMES.get(Measure(self.dimension), self.dimension)
        return _NAMES.get(self, f"10^{self.exponent} {stored}")


_PREFIXES = {"": -6, "k": -3, "m": 0, "g": 3, "t": 6}
MEASURES = {
    **{f"{prefix}Wh": Measure("energy", _PREFIXES[prefix.lower()]) for prefix in ("", "k", "M", "G")},
    **{f"{prefix}W": Measure("power", _PREFIXES[prefix.lower()]) for prefix in ("", "k", "M", "G")},
    **{f"{prefix}EUR": Measure("money", n) for prefix, n in (("c", -2), ("", 0), ("k", 3), ("M", 6))},
    "EUR/MWh": Measure("price"),
    "cEUR/kWh": Measure("price", 1),
    "EUR/kWh": Measure("price", 3),
    "EUR/MW": Measure("power_price"),
    "EUR/kW": Measure("power_price", 3),
}
_NAMES = {measure: name for name, measure in MEASURES.items()}
_SUFFIXES: dict[str, Dimension] = {
    "_eur_mwh": "price",
    "_eur_mw": "power_price",
    "_mwh": "energy",
    "_mw": "power",
    "_eur": "money",
}
# These columns hold figures of energy on some rows and of power on others.
_EITHER: dict[str, tuple[Dimension, ...]] = {
    "quantity": ("energy", "power"),
    "price": ("price", "power_price"),
}
_CENTS = r"centimos?|cents?|cts?"
_MULTIPLES = r"miles|thousands?|millones|millions?"
_WATTS = (
    r"(?:[kmg] wh|[kmgt]?w(?:[ ·./-]?h)?|(?:kilo|mega|giga)?(?:vatios?|watts?)(?:[ -]?(?:horas?|hours?))?)"
)
_EUROS = rf"(?:(?P<prefix>{_CENTS}|[ckm])\.? ?(?:de )?)?eur(?:os?)?|(?P<cents>centimos?|cents?|c(?=/))"
_PER = r"(?:/|\bpor |\bper ) ?"
_FOREIGN = r"[km]va(?:rh?)?|varh|(?:(?<=en )|(?<=[(]))[mg]j|termias|usd|gbp|dolares|pesetas|[$£]"
# For text in lower case, without accents, and with € spelt as `eur`.
MEASURE = re.compile(
    rf"(?:(?<![a-z])(?:(?:(?P<multiple>{_MULTIPLES}) (?:de |of )?)?"
    rf"(?:(?:{_EUROS})(?: ?(?:{_PER})?(?P<per>{_WATTS}))?|(?P<watts>{_WATTS}))"
    rf"|(?:en|in|x) ?(?P<bare>{_MULTIPLES}|1[.,]?000(?![0-9]))"
    rf"(?! (?:de |of )?(?:eur|{_WATTS}\b))|(?P<foreign>{_FOREIGN}))"
    rf"|{_PER}(?P<lone_per>{_WATTS}))(?![a-z])"
)


def measure_of(match: re.Match[str]) -> Measure:
    multiple = match["multiple"] or match["bare"]
    exponent = 0 if not multiple else 6 if multiple.startswith("mill") else 3
    if match["bare"] or match["foreign"]:
        return Measure("multiple", exponent) if match["bare"] else Measure("foreign")
    if match["watts"]:
        watts = _watts(match["watts"])
        return Measure(watts.dimension, watts.exponent + exponent)
    exponent += {"": 0, "c": -2, "k": 3, "m": 6}[(match["prefix"] or match["cents"] or "")[:1]]
    if not (per := match["per"] or match["lone_per"]):
        return Measure("money", exponent)
    watts = _watts(per)
    return Measure("price" if watts.dimension == "energy" else "power_price", exponent - watts.exponent)


def dimensions_of(column: Column) -> tuple[Dimension, ...]:
    """What a column measures; nothing if it holds no figures, or plain numbers."""
    named = (dimension for suffix, dimension in _SUFFIXES.items() if column.name.endswith(suffix))
    dimension = next(named, None)
    return (dimension,) if dimension else _EITHER.get(column.name, ())


def _watts(text: str) -> Measure:
    is_energy = re.search(r"h(oras?|ours?)?$", text)
    return Measure("energy" if is_energy else "power", _PREFIXES.get(text[0], _PREFIXES[""]))
