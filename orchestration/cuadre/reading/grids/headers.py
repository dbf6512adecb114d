"""Maps a header cell to a declared column, or to a column that places the row in time."""

import re
from dataclasses import dataclass, replace
from functools import cache, lru_cache

from cuadre.core.tables import Column, Table, input_tables
from cuadre.reading.grids.measures import Measure, dimensions_of
from cuadre.reading.grids.period_labels import HOUR_HEADERS
from cuadre.reading.grids.qualifiers import LINKS, Qualifiers, Sign, plain_text, qualifiers
from cuadre.reading.grids.words import WORDS, folded, folded_words, listed

HEADER_SEARCH_ROWS = 40
# Folded headers of columns that qualify the others, whatever their cells look like.
SIGN_HEADER = re.compile(r"(signo?|sentido|direction)\w*")
SEASON_HEADER = re.compile(
    r"\w*(verano|summer|invierno|winter)\w*|dst|isdst|bandera|estacion|season|horario|cambiohora(rio)?|vi|iv"
)
ZONE_HEADER = re.compile(r"huso\w*|zonahoraria|timezone|tz|(utc|gmt)?(offset|desfase)(utc|gmt)?|utc|gmt")
FACTOR_HEADER = re.compile(r"(factor)?(multiplica\w+|multiplier|escala)|factor|constante|scale")
_START_WORDS, _END_WORDS, _ZONE_WORDS = (listed("time", name) for name in ("start", "end", "zone"))
_MEAN_WORDS = listed("figures", "mean")
_NEUTRAL_WORDS = LINKS | _MEAN_WORDS | listed("figures", "neutral")
_PLAIN_FIGURES = ("energy_mwh", "power_mw", "amount_eur", "price_eur_mwh", "price_eur_mw", "price")
_PRICE_IN_EUROS = re.compile(r"(?i)(?P<name>.*(precio|price|eur_mw).*?)[ (\[]+(€|eur|euros)[ )\]]*")
_LOOSE_RANK = 1000


@dataclass(frozen=True)
class Heading:
    """What a header stands for in one table. The lower the `rank`, the surer the `role`."""

    role: str
    rank: int = 0
    is_end: bool = False
    sign: Sign | None = None
    # The key columns whose value the header of a figure names, as `PHFC (MWh)` names the programme.
    values: tuple[tuple[str, str], ...] = ()
    # `Potencia`, `MW` or a bare `PHFC`, which stands for the figure only in a table known by its name.
    is_vague: bool = False

    @property
    def is_loose(self) -> bool:
        """Whether the header gives way, without complaint, to a surer one for its role."""
        return self.rank >= _LOOSE_RANK


def unit_of(column: Column) -> str:
    """The folded unit of measure, or nothing."""
    dimensions = dimensions_of(column)
    return folded(Measure(dimensions[0]).name) if dimensions else "min" if column.name == "minutes" else ""


@cache
def roles(table_name: str) -> dict[str, Column]:
    """The table's columns, and those that may stand in for its time columns."""
    table = input_tables()[table_name]
    declared = input_tables()["meters"].columns
    words, others = WORDS["columns"], list[Column]()
    if table.has_periods:
        others += [
            declared["minutes"],
            Column("clock", "text", ""),
            Column("start", "timestamp", "", aliases=words["start"]),
            Column("hour_quarter", "integer", "", aliases=words["hour_quarter"], minimum=1, maximum=4),
        ]
    if table.name == "statement":
        others.append(Column("month", "date", "", aliases=words["month"]))
    if "time" in table.columns:
        others += [declared["date"], Column("clock", "text", "", aliases=list(HOUR_HEADERS))]
    return table.columns | {column.name: column for column in others if column.name not in table.columns}


@cache
def header_words(table_name: str) -> dict[str, tuple[str, int]]:
    """Each folded header with its role and its rank, the lower the surer."""
    columns = roles(table_name).values()
    words = {folded(column.name): (column.name, 0) for column in columns}
    for column in columns:
        unit = unit_of(column)
        bare = folded(column.name).removesuffix(unit) if column.type == "decimal" else folded(column.name)
        for rank, spelling in enumerate([bare, *map(folded, column.aliases)], start=1):
            for suffix in ("", unit, unit[:3], f"en{unit}" if unit else ""):
                words.setdefault(spelling + suffix, (column.name, rank))
            if column.type == "timestamp" or column.name == "clock":
                words.setdefault(f"{spelling}utc", (column.name, -1))
                words.setdefault(f"{spelling}local", (column.name, rank))
    for column in columns:
        for rank, spelling in enumerate(column.loose_aliases, start=_LOOSE_RANK):
            words.setdefault(folded(spelling), (column.name, rank))
    return words


@lru_cache(maxsize=16384)
def heading(table_name: str, header: str) -> Heading | None:
    """A header may add a unit, a sign, a key's value, a time zone or "end" to the name of its column."""
    if known := header_words(table_name).get(folded(header)):
        return Heading(*known)
    table, stated = input_tables()[table_name], qualifiers(header)
    return (
        _figure_heading(table, stated)
        or _time_heading(table, header, stated)
        or _price_heading(table, header)
        or _keyed_heading(table, header)
    )


def says_start(header: str) -> bool:
    return not _START_WORDS.isdisjoint(folded_words(header))


def names_power(header: str) -> bool:
    return not {"potencia", "power"}.isdisjoint(folded_words(header))


def says_mean(text: str) -> bool:
    return not _MEAN_WORDS.isdisjoint(qualifiers(text).rest)


def known_header_count(cells: list[str]) -> int:
    return len({folded(cell) for cell in cells if is_known_header(cell)})


@lru_cache(maxsize=16384)
def is_known_header(cell: str) -> bool:
    if not 0 < len(cell) < 80 or cell[0].isdigit():
        return False
    if folded(cell) in _all_header_words():
        return True
    if re.search(r"\d", cell):
        return False
    words = (word for word in qualifiers(cell).rest if word not in _NEUTRAL_WORDS | _END_WORDS)
    return "".join(words) in _all_header_words()


def _figure_heading(table: Table, stated: Qualifiers) -> Heading | None:
    measures = {*stated.measures, *stated.doubtful}
    if len(measures) > 1 or len(set(stated.signs)) > 1 or stated.zones or stated.marks:
        return None
    dimension = measures.pop().dimension if measures else None
    name = "".join(word for word in stated.rest if word not in _NEUTRAL_WORDS)
    whole_name = "".join(word for word in stated.rest if word not in ("de", "del", "en", "in"))
    words = header_words(table.name)
    named = {words[spelling][0] for spelling in (name, whole_name) if spelling in words}
    figures = [column for column in table.columns.values() if dimensions_of(column)]
    fitting = [column for column in figures if dimension in (None, "multiple", *dimensions_of(column))]
    if not name and fitting and _is_implied(table, fitting, stated):
        named.add(fitting[0].name)
    is_mean, sign = not _MEAN_WORDS.isdisjoint(stated.rest), next(iter(stated.signs), None)
    for column in fitting:
        if column.name in named and not (is_mean and column.optional):
            return Heading(column.name, _LOOSE_RANK, sign=sign)
    energy = next((one for one in figures if takes_mean_power(table, one) and not one.optional), None)
    if energy is None or dimension not in (None, "power"):
        return None
    is_power = name in ("potencia", "power") or (dimension and not name)
    if energy.name in named or (is_power and energy.name in _PLAIN_FIGURES):
        is_vague = not (energy.name in named or is_mean or sign)
        return Heading(energy.name, _LOOSE_RANK + 1, sign=sign, is_vague=is_vague)
    return None


def _price_heading(table: Table, header: str) -> Heading | None:
    """A price may add its currency, as in `Precio por MWh (€)`. Another name with euros may be an amount."""
    match = _PRICE_IN_EUROS.fullmatch(header)
    found = heading(table.name, match["name"]) if match else None
    is_price = found and {"price", "power_price"} & set(dimensions_of(roles(table.name)[found.role]))
    return replace(found, rank=_LOOSE_RANK) if found and is_price else None


def _keyed_heading(table: Table, header: str) -> Heading | None:
    """`Precio mercado diario` and `PHFC (MWh)`, in a table that has one figure for each key."""
    figure, *others = [name for name in table.columns if name not in table.key] or [""]
    rest, values = plain_text(header), dict[str, str]()
    for column in (table.columns[name] for name in table.key if figure and not others):
        for word in sorted(column.spellings, key=len, reverse=True):
            rest, count = re.subn(_phrase(word), " ", rest)
            if count and values.setdefault(column.name, column.spellings[word]) != column.spellings[word]:
                return None
        if column.name in values:
            names = sorted([column.name, *column.aliases], key=len, reverse=True)
            rest = re.sub("|".join(map(_phrase, names)), " ", rest)
    if not values:
        return None
    is_bare = not folded(rest)
    found = Heading(figure, _LOOSE_RANK, is_vague=True) if is_bare else heading(table.name, rest)
    if found is None or found.role != figure:
        return None
    sign = Sign("direction", values.pop("direction") == "down") if "direction" in values else found.sign
    return replace(found, sign=sign, values=tuple(values.items()))


def _phrase(words: str) -> str:
    return r"\b" + r"\W*".join(folded_words(words)) + r"\b"


def _is_implied(table: Table, fitting: list[Column], stated: Qualifiers) -> bool:
    """Whether `Consumo` or `kWh` alone is the first figure that fits. It would fit any kind of energy."""
    is_plain = fitting[0].name in _PLAIN_FIGURES
    if stated.signs:
        return is_plain or "direction" in table.columns
    is_alone = all("surplus" in other.name for other in fitting[1:])  # A surplus is always named.
    return is_plain and bool(stated.measures or stated.doubtful) and is_alone and not fitting[0].optional


def takes_mean_power(table: Table, column: Column) -> bool:
    return table.has_periods and dimensions_of(column) == ("energy",) and "power_mw" not in table.columns


def _time_heading(table: Table, header: str, stated: Qualifiers) -> Heading | None:
    words = [word for word in folded_words(header) if word not in LINKS]
    is_zoned = bool(stated.zones) and not _ZONE_WORDS.isdisjoint(words)
    has_spans = table.has_periods or table.name == "telemetry"
    is_end = has_spans and not _END_WORDS.isdisjoint(words)
    if stated.measures or not (is_end or is_zoned or (has_spans and says_start(header))):
        return None
    idle = _ZONE_WORDS | (_END_WORDS | _START_WORDS if has_spans else set())
    name = "".join(word for word in words if word not in idle and not (is_zoned and word.isdigit()))
    for spelling in (name, re.sub("(periodo?|intervalo?)$", "", name)):
        spelling = spelling or ("datetime" if not is_zoned or is_end else "")
        role = header_words(table.name).get(spelling, " ")[0]
        column = roles(table.name).get(role)
        if column and (column.type == "timestamp" or role in ("period", "clock", "date")):
            return Heading(role, _LOOSE_RANK, is_end=is_end)
    return None


@cache
def _all_header_words() -> frozenset[str]:
    return frozenset(word for name in input_tables() for word in header_words(name))
