"""Finds the groups of columns that hold several rows side by side: one for each value of a key."""

import re
from dataclasses import dataclass, field

from cuadre.core.tables import Table
from cuadre.reading.grids.headers import FACTOR_HEADER, SEASON_HEADER, SIGN_HEADER, ZONE_HEADER, Heading
from cuadre.reading.grids.measures import dimensions_of
from cuadre.reading.grids.qualifiers import Family, Sign, qualifiers
from cuadre.reading.grids.words import folded, folded_words, listed, means_no_value

_NUMBER = re.compile(r"[-+−(€ ]*[0-9.,]")
_CODE = re.compile(r"[A-ZÑ0-9][A-ZÑ0-9_.-]+|[^\W\d][\w.-]*\d[\w.-]*")
# Columns of figures that a meter's export has, and that are no unit's.
_NOT_A_UNIT = re.compile(
    r"(re)?activ[ae]\w*|r[1-4]|valor|value|lectura|medida|neta|bruta|precio|price|importe|energia|energy"
    r"|potencia|power|saldo|perdidas|calidad|estado|tarifa|(h|hora|p|q|qh)?\d+|"
)
_OF_THE_ROW = re.compile(r"(total|suma|sum)\w*|\w*total|ano|mes|dia|semana|year|month|week|id|n|no")
_NO_FIGURES = (_OF_THE_ROW, SIGN_HEADER, SEASON_HEADER, ZONE_HEADER, FACTOR_HEADER)


@dataclass(frozen=True)
class Part:
    """The columns that give one of those rows its figures, and what their headers say of it."""

    positions: dict[str, int]
    sign: Sign | None = None
    values: dict[str, str] = field(default_factory=dict)

    @property
    def unit(self) -> str | None:
        return self.values.get("unit")


def figures_of(table: Table) -> list[str]:
    return [name for name, column in table.columns.items() if dimensions_of(column)]


def signed_figures(table: Table) -> dict[Family, str]:
    """For each kind of word that gives a figure its sign, that figure. Magnitudes have none."""
    columns = table.columns
    signed = [name for name in figures_of(table) if columns[name].minimum is None]
    energies = [name for name in signed if dimensions_of(columns[name])[0] == "energy"]
    found: dict[Family, str] = {}
    if "amount_eur" in signed and not columns["amount_eur"].optional:
        found["money"] = "amount_eur"
    if table.additive and energies:
        found["direction"] = energies[0]
    elif table.name == "telemetry":
        found["flow"] = "power_mw"
    elif energies and "direction" not in columns and not {"unit", "offer_unit"}.isdisjoint(columns):
        found["flow"] = energies[0]
    return found | {"plain": next(iter(found.values()))} if found else {}


def parts_by_header(
    table: Table, found: dict[int, Heading], taken: dict[str, int]
) -> tuple[list[Part], list[tuple[int, int]]]:
    """From headers such as `Energía a bajar`, `Consumo` and `PHFC`. Also gives the columns that are twins."""
    families: dict[Family | None, list[str]] = {None: figures_of(table)}
    if "direction" not in table.columns:
        families |= {family: [figure] for family, figure in signed_figures(table).items()}
    elif "direction" not in taken:
        families["direction"] = figures_of(table)
    groups: dict[tuple[Sign | None, tuple[tuple[str, str], ...]], dict[str, int]] = {}
    twins = []
    for index, one in found.items():
        is_free = taken.keys().isdisjoint([one.role, *dict(one.values)])
        if (one.sign or one.values) and (one.sign.family if one.sign else None) in families and is_free:
            first = groups.setdefault((one.sign, one.values), {}).setdefault(one.role, index)
            twins += [] if first == index else [(first, index)]
    parts = []
    for (sign, named), positions in groups.items():
        values = dict(named)
        if sign and "direction" in table.columns:
            values["direction"] = "down" if sign.is_negative else "up"
        if not positions.keys().isdisjoint(families[sign.family if sign else None]):
            figures = {role: positions[role] for role in families[None] if role in positions}
            parts.append(Part(figures, sign, values))
    return sorted(parts, key=lambda part: part.sign is not None and part.sign.is_negative), twins


def parts_by_unit(
    table: Table, figure: str, columns: dict[int, tuple[str, list[str]]], is_stated: bool
) -> list[Part]:
    """`columns` has the header and first cells of those with no role. Unless stated, all must fit."""
    parts = []
    for index, (header, sample) in columns.items():
        stated, filled = qualifiers(header), [text for text in sample if not means_no_value(text)]
        qualifies = filled and all(qualifiers(text).is_bare or text in "+-" for text in filled)
        if qualifies or any(pattern.fullmatch(folded(header)) for pattern in _NO_FIGURES):
            continue
        if 2 * sum(bool(_NUMBER.match(text)) for text in filled) < len(filled):
            # A column of text on every row may name the plant, and then the others do not.
            if not is_stated and not is_remark(header):
                return []
            continue
        sign = stated.signs[0] if stated.signs and " " in header and folded_words(header)[0] != "up" else None
        code = _code(header, is_signed=sign is not None)
        if not filled and not _CODE.fullmatch(code):
            continue
        if not is_stated and (not _CODE.fullmatch(code) or _NOT_A_UNIT.fullmatch(folded(code))):
            return []
        if sign and sign.family not in signed_figures(table):
            return []
        parts.append(Part({figure: index}, sign, {"unit": code}))
    return parts


def sparse_figures(table: Table, parts: list[Part]) -> list[str]:
    """The figures without which a part has no row: the first, or if that is optional, all but the prices."""
    given = list(dict.fromkeys(role for part in parts for role in part.positions))
    quantities = [role for role in given if "price" not in role]
    return quantities if quantities and table.columns[given[0]].optional else given[:1]


def is_remark(header: str) -> bool:
    return folded(header).startswith(tuple(listed("prose", "remarks")))


def _code(header: str, is_signed: bool) -> str:
    """The header without its unit of measure and its sign."""
    words = re.split(r"\s+|(?=[(\[])", header.strip())
    while len(words) > 1 and (
        not folded(words[-1])
        or folded(words[-1]) in ("a", "en")
        or ((stated := qualifiers(words[-1])).is_bare and (stated.measures or (is_signed and stated.signs)))
    ):
        words.pop()
    return " ".join(filter(None, words))
