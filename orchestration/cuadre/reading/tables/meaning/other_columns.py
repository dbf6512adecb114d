"""Sorts the undeclared columns into those that qualify the table's figures and those left out."""

import re
from collections.abc import Iterator

from cuadre.core.periods import TIME_ZONE
from cuadre.messages import Message, joined
from cuadre.reading.grids.headers import FACTOR_HEADER, SEASON_HEADER, SIGN_HEADER, ZONE_HEADER, names_power
from cuadre.reading.grids.measures import Measure, dimensions_of
from cuadre.reading.grids.qualifiers import SUMMER, WINTER, Sign, plain_text, qualifiers
from cuadre.reading.grids.sample_quality import is_quality
from cuadre.reading.grids.words import WORDS, folded, folded_words, listed, means_no_value
from cuadre.reading.tables.layout import Layout
from cuadre.reading.tables.meaning.evidence import Doubts, Title
from cuadre.reading.tables.meaning.scales import as_measure_of
from cuadre.reading.tables.meters import with_sides
from cuadre.reading.tables.parts import figures_of, signed_figures

_SEASON_FLAGS = {word: one == SUMMER for one in (SUMMER, WINTER) for word in listed("time", f"{one}_flag")}
_UNSURE_PAIRS = [tuple(pair.split("/")) for pair in listed("unsure_signs", "pairs")]
_UNSURE_NEGATIVES = frozenset(negative for negative, _ in _UNSURE_PAIRS)


class OtherColumns:
    """`measures` and `signs` give, for a figure, the column that says its unit or its sign on each row."""

    def __init__(self, layout: Layout) -> None:
        self.layout, self.settings, self.signed = layout, layout.settings, signed_figures(layout.table)
        self.measures: dict[str, int] = {}
        self.signs: dict[str, int] = {}
        self.zone: int | None = None
        self.quality: list[int] = []
        self.left_out: list[int] = []
        self.titles: list[Title] = []
        self.doubts: Doubts = {}
        if "direction" in layout.positions and (figure := self.signed.get("direction")):
            self.signs |= {figure: layout.positions["direction"]} if layout.columns_of(figure) else {}
        for index in range(len(layout.headers)):
            if index not in layout.read and not layout.is_ignored(index):
                self._sort(index)

    @property
    def used(self) -> set[int]:
        zone = [] if self.zone is None else [self.zone]
        return {*self.measures.values(), *self.signs.values(), *self.quality, *zone}

    def zone_in(self, index: int, text: str) -> str | None:
        """The time zone or the season that a cell of the column gives."""
        header, stated = folded(self.layout.name(index)), qualifiers(text)
        if stated.is_bare and len(set(stated.zones)) == 1:
            return stated.zones[0]
        if SEASON_HEADER.fullmatch(header) and folded(text) in _SEASON_FLAGS:
            asks_winter = header.endswith(("invierno", "winter")) and not re.search("verano|summer", header)
            return SUMMER if _SEASON_FLAGS[folded(text)] != (asks_winter and text not in "vViIwW") else WINTER
        if ZONE_HEADER.fullmatch(header):
            if re.fullmatch(r"\+?0?[012]", text):
                return qualifiers(f"UTC+{text.lstrip('+')}").zones[0]
            words = {"z": "UTC", "madrid": TIME_ZONE, "local": TIME_ZONE, "peninsular": TIME_ZONE}
            return words.get(folded(text))
        return None

    def sign_in(self, index: int, text: str) -> Sign | None:
        """Letters, 1 and -1 count only under a header that speaks of signs."""
        for word, sign in self.settings.sign_words.items():
            if plain_text(word) == plain_text(text):
                return Sign("plain", sign == "negative")
        # `Import` may be the kind of the unit, which sells.
        is_a_side = self.layout.table.name == "meters" and "port" not in folded(text)
        stated = qualifiers(with_sides(text) if is_a_side else text)
        if stated.is_bare and len(set(stated.signs)) == 1:
            return stated.signs[0]
        if text in ("+", "-", "−") or (self._is_sign_header(index) and text in ("1", "+1", "-1")):
            return Sign("plain", text[0] in "-−")
        for family in self.signed if self._is_sign_header(index) else ():
            for is_negative, letters in enumerate(WORDS["sign_letters"].get(family, ())):
                if folded(text) in letters.split():
                    return Sign(family, bool(is_negative))
        return None

    def words_to_explain(self, index: int, texts: list[str]) -> Message:
        """The lines to paste, with a guess at the sign of each word."""
        guesses = {}
        for text in sorted(texts)[:6]:
            sign = self.sign_in(index, text)
            seems_negative = text == "-1" or qualifiers(text).key_words in _UNSURE_NEGATIVES
            guesses[text] = "negative" if (sign.is_negative if sign else seems_negative) else "positive"
        return self.layout.paste(sign_words=self.settings.sign_words | guesses)

    def _is_sign_header(self, index: int) -> bool:
        name = self.layout.name(index)
        has_both = len({sign.is_negative for sign in qualifiers(name).signs}) == 2
        return has_both or name == "+/-" or bool(SIGN_HEADER.fullmatch(folded(name)))

    def _sort(self, index: int) -> None:
        values = list(dict.fromkeys(self.layout.sample(index)))
        if self.layout.table.name == "telemetry" and is_quality(self.layout.name(index), values):
            self.quality.append(index)
            return
        dated = self.layout.positions.get(self.layout.dated_role or "", min(self.layout.read, default=0))
        is_full = all(
            index < len(cells) and cells[index]
            for cells in self.layout.first_rows
            if dated < len(cells) and cells[dated][:1].isdigit()
        )
        if self._takes_zone(index, values) or self._takes_sign(index, values, is_full):
            return
        if is_full and self._takes_measure(index, values):
            return
        self.left_out.append(index)
        self.doubts |= dict.fromkeys(self._doubts(index, values))
        name = self.layout.name(index)
        if len(values) == 1 and is_full and len(values[0]) > 1 and not values[0][0].isdigit():
            # Its words of sign are judged row by row, since they may be part of a name.
            words = " ".join(word for word in values[0].split() if not qualifiers(word).signs)
            is_sure = qualifiers(words).is_bare and not qualifiers(words).measures
            self.titles.append(Title(words, Message("the column {name!r}", name=name), is_sure))
        stated = qualifiers(name)
        is_a_note = not values and stated.is_bare and len(folded_words(name)) > 2
        if stated.measures and not stated.signs and (is_a_note or stated.key_words == "total"):
            self.titles.append(
                Title(name, Message("the text {name!r} in the header", name=name), is_sure=False)
            )

    def _takes_zone(self, index: int, values: list[str]) -> bool:
        header = folded(self.layout.name(index))
        zones = {self.zone_in(index, text) for text in values if not means_no_value(text)}
        is_in_header = ZONE_HEADER.fullmatch(header) or re.search("verano|summer|dst", header)
        table = self.layout.table
        is_timed = table.has_periods or any(column.type == "timestamp" for column in table.columns.values())
        if self.zone is not None or not is_timed or not (is_in_header or (zones and None not in zones)):
            return False
        if len(zones) == 1 and TIME_ZONE in zones:
            self.titles.append(Title(TIME_ZONE, Message("the column {name!r}", name=self.layout.name(index))))
            return False
        self.zone = index
        return True

    def _takes_sign(self, index: int, values: list[str], is_full: bool) -> bool:
        figures = {family: role for family, role in self.signed.items() if self.layout.columns_of(role)}
        signs = [self.sign_in(index, text) for text in values]
        families = {sign.family for sign in signs if sign} - {"plain"} or {"plain"}
        is_in_header = self._is_sign_header(index)
        is_evident = is_full and bool(signs) and all(signs) and values != ["-"]
        if not (is_in_header or is_evident) or len(families) > 1 or not families <= figures.keys():
            return False
        figure = figures[families.pop()]
        if {"energia", "energy", "cantidad"} & set(folded_words(self.layout.name(index))):
            figure = figures.get("direction", figure)
        if figure in self.signs or self.layout.part_signs:
            return False
        self.signs[figure] = index
        return True

    def _takes_measure(self, index: int, values: list[str]) -> bool:
        measures = [measure_in(text) for text in values]
        if not measures or not all(measures):
            return False
        table, named = self.layout.table, {measure.dimension for measure in measures if measure}
        figures = [name for name in figures_of(table) if self.layout.columns_of(name)]
        fitting = [name for name in figures if not named.isdisjoint(dimensions_of(table.columns[name]))]
        has_other_powers = any(names_power(self.layout.name(at)) for at in self.layout.unread if at != index)
        if not fitting and named == {"power"} and not has_other_powers:
            fitting = [
                one for one in figures[:1] if as_measure_of(table, table.columns[one], Measure("power"))
            ]
        if not fitting or not self.measures.keys().isdisjoint(fitting):
            return False
        self.measures |= dict.fromkeys(fitting, index)
        return True

    def _doubts(self, index: int, values: list[str]) -> Iterator[Message]:
        layout, name = self.layout, self.layout.name(index)
        figure, words = self.signed.get("plain"), {qualifiers(text).key_words for text in values[:10]}
        is_unsure = bool(words & listed("unsure_signs", "alone")) or words in map(set, _UNSURE_PAIRS)
        is_unsure |= "baja" in words and "direction" in self.signed
        is_unsure |= "-1" in values and set(values) <= {"1", "+1", "-1"}
        if figure and is_unsure and self.settings.signs is None and figure not in self.signs:
            figures = map(layout.sample, layout.columns_of(figure))
            if not any(text.startswith("-") for sample in figures for text in sample):
                both = joined(Message(" and "), map(repr, values[:2]))
                yield Message(
                    "the column {name!r} holds {words}, which may give each figure its sign. If it "
                    "does not, name it in ignore_columns. If it does, and these are the signs, {paste}",
                    name=name,
                    words=both,
                    paste=self.words_to_explain(index, values),
                )
        is_energy = any(measure.dimension == "energy" for measure in qualifiers(name).measures)
        is_opposite = is_energy or any(qualifiers(name).key_words in pair for pair in _UNSURE_PAIRS)
        is_one_way = [bool(part.sign) for part in layout.parts] == [True]
        if values and is_opposite and is_one_way and "surplus_mwh" not in layout.positions:
            yield Message(
                "the column {name!r} may hold the energy that goes the other way, but would not be read. "
                "Head it `Generación`, `Consumo`, `Subir` or `Bajar`; or, to leave it out, {paste}",
                name=name,
                paste=layout.ignoring(index),
            )
        if column := layout.resembling_column(index):
            yield Message(
                "the header {name!r} is close to one for {column}, but would not be read. If it is that "
                "column, head it {column!r}. If it is something else, {paste}",
                name=name,
                column=column,
                paste=layout.ignoring(index),
            )
        factor = next((text for text in values if re.fullmatch(r"(?!1([.,]0{1,2})?$)[\d.,]+", text)), None)
        if factor and figures_of(layout.table) and FACTOR_HEADER.fullmatch(folded(name)):
            yield Message(
                "the column {name!r} holds {factor!r}, and Cuadre does not multiply figures by a factor. "
                "Multiply them yourself; or, if they already include it, {paste}",
                name=name,
                factor=factor,
                paste=layout.ignoring(index),
            )


def measure_in(text: str) -> Measure | None:
    """The unit of measure that a cell gives, if it says nothing else."""
    stated = qualifiers(text)
    return stated.measures[0] if stated.is_bare and len(set(stated.measures)) == 1 else None
