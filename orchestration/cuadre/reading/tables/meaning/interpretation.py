"""Combines a file's names, titles, headers, other columns and settings into one interpretation."""

import re
from collections.abc import Iterator, Sequence

import polars as pl

from cuadre.core.periods import TIME_ZONE
from cuadre.messages import Message
from cuadre.reading.grids.headers import roles
from cuadre.reading.grids.measures import Measure
from cuadre.reading.grids.period_labels import measure_after_label
from cuadre.reading.grids.qualifiers import SIGNS, plain_text, qualifiers
from cuadre.reading.tables.layout import Layout
from cuadre.reading.tables.meaning.evidence import Evidence, Title, the_header
from cuadre.reading.tables.meaning.other_columns import OtherColumns
from cuadre.reading.tables.meaning.scales import scale_of, stored_measure
from cuadre.reading.tables.meaning.timing import marks_of, zone_of
from cuadre.reading.tables.names import table_named
from cuadre.reading.tables.parts import figures_of

_NEGATIVES = "|".join(word for word, sign in SIGNS.items() if sign.is_negative and sign.family != "plain")
# "Consumo positivo", "positivo = pago", "bajar (+)"
_CONTRARY_SIGN = re.compile(
    rf"\b({_NEGATIVES})\b( (en|es|con|signo|is))*[ :=(]*(positiv|\+)"
    rf"|(positiv\w+|\+)\)? ?(=|es |si |is ) ?(a )?({_NEGATIVES})\b"
)
# "Convertido desde kWh" names the unit that the figures are not in.
_OF_THE_PAST = re.compile(r"\b(convert|conversi|pasad[oa]s|dividid|origen|original|antes\b|no en\b|not in\b)")
_SHOWN_CHARACTERS = 80
_TOTALS = {
    "day": Message("each row was read as the total of a day"),
    "month": Message("each row was read as the total of a month"),
}


class Meaning:
    """`scales` gives the measure of each column of figures in the grid, and `zones` the zone of each role.

    `notes` are lines among or below the rows. They come too late to be read, but raise doubts.
    """

    def __init__(self, layout: Layout, notes: Sequence[str] = ()) -> None:
        self.grid, self.layout, self.settings = layout.grid, layout, layout.settings
        self.others = OtherColumns(layout)
        self.doubts = self.others.doubts
        self.titles = self.others.titles + ([] if self.settings.ignore_titles else [*self._titles(notes)])
        self.scales = dict(self._scales())
        self.zones = {role: zone_of(layout, role, self.titles, self.doubts) for role in self._timed_roles()}
        self.marks = marks_of(layout, self.titles, self.doubts)
        self._doubt_signs()

    def converts(self, role: str) -> bool:
        stored = stored_measure(self.layout.table.columns[role])
        by_columns = (self.scales[index].value != stored for index in self.layout.columns_of(role))
        return role in self.others.measures or any(by_columns)

    def conversions(self) -> Iterator[Message]:
        """A sentence for each thing that is not read as it stands, but for those that only the rows show."""
        layout, others = self.layout, self.others
        for role in figures_of(layout.table):
            stored = stored_measure(layout.table.columns[role])
            scales = {self.scales[at].value: self.scales[at] for at in layout.columns_of(role)}
            for measure, evidence in scales.items():
                if measure != stored and role not in others.measures:
                    yield conversion(role, measure, stored, evidence.place)
        if self.marks.value == "end":
            yield Message(
                "times were read as the end of each period, as {place} says", place=self.marks.place
            )
        for zone, told in {evidence.value: evidence for evidence in self.zones.values()}.items():
            if zone != TIME_ZONE and told.place and not told.is_a_header:
                yield Message("times were read in {zone}, as {place} says", zone=zone, place=told.place)
        if others.zone is not None:
            yield Message(
                "times were read with the season or time zone in the column {name!r}",
                name=layout.name(others.zone),
            )
        for role in layout.parts[0].values if layout.parts else ():
            values = dict.fromkeys(part.values[role] for part in layout.parts if role in part.values)
            yield Message(
                "each column of figures was read as a {role}: {values}",
                role=role,
                values=", ".join(values)[:200],
            )
        if layout.span:
            yield _TOTALS[layout.span]
        if any(len(merge.rows) > 1 and merge.rows[0] > layout.header_row for merge in self.grid.merges):
            yield Message("a merged cell's value was given to each of the rows that it spans")

    def _titles(self, notes: Sequence[str]) -> Iterator[Title]:
        grid = self.grid
        for cells in reversed(grid.top[: self.layout.header_row]):
            if line := " ".join(dict.fromkeys(filter(None, cells))):
                is_sure = not _OF_THE_PAST.search(plain_text(line))
                yield Title(line, Message("the title {line!r}", line=line[:_SHOWN_CHARACTERS]), is_sure)
        for folder in grid.name.split("#")[0].split("/")[:-1]:
            if qualifiers(folder).is_bare:
                yield Title(folder, Message("the folder {folder!r}", folder=folder), is_sure=False)
        for name in grid.titles:
            # `medidas_kWh.xlsx` may say nothing of its sheet of redispatches.
            is_sure = name is grid.titles[0] or table_named(name) in (None, self.layout.table.name)
            yield Title(
                name,
                Message("the name {name!r}", name=name),
                is_sure and not _OF_THE_PAST.search(plain_text(name)),
            )
        yield from (
            Title(note, Message("the note {note!r}", note=note[:_SHOWN_CHARACTERS]), is_sure=False)
            for note in notes
        )

    def _scales(self) -> Iterator[tuple[int, Evidence[Measure]]]:
        layout, meter = self.layout, self.layout.header("energy_mwh")
        for role in figures_of(layout.table):
            titles = [] if role in self.others.measures else self.titles
            if role == "surplus_mwh":
                titles = [*titles, Title(meter, the_header(meter), is_sure=False)]
            for at in layout.columns_of(role):
                header = measure_after_label(layout.name(at)) if at in layout.labels else layout.name(at)
                yield at, scale_of(layout, layout.table.columns[role], header, titles, self.doubts)

    def _timed_roles(self) -> list[str]:
        layout, columns = self.layout, roles(self.layout.table.name)
        timed = [role for role in layout.positions if columns[role].type == "timestamp" or role == "clock"]
        if layout.labels and layout.has_times_of_day:
            timed.append("clock")
        return timed or (["period"] if layout.table.has_periods else [])

    def _doubt_signs(self) -> None:
        """A title cannot give figures their sign, but it can show that they lack one."""
        layout, figures = self.layout, self.others.signed
        is_stated = self.settings.signs or self.others.signs or layout.part_signs
        if is_stated or not figures or not layout.columns_of(figure := figures["plain"]):
            return
        for title in self.titles:
            signs = {sign for sign in qualifiers(title.value).signs if figures.get(sign.family) == figure}
            is_negative = {sign.is_negative for sign in signs if sign.family != "plain"} == {True}
            is_contrary = _CONTRARY_SIGN.search(plain_text(title.value))
            if is_contrary or is_negative:
                problem = Message(
                    "{place} suggests that its positive figures are ones that Cuadre counts as negative: "
                    "consumption, downward energy or payments by the unit. If their signs are right, give "
                    '"as_written" below. To reverse them, {paste}',
                    place=title.place,
                    paste=layout.paste(signs="reversed"),
                )
                are_positive = (pl.col(figure) > 0) & (pl.col(figure) >= 0).all()
                self.doubts[problem] = None if is_contrary else are_positive
                return


def conversion(role: str, measure: Measure, stored: Measure, place: Message) -> Message:
    given = (
        Message("mean power in {measure}", measure=measure.name)
        if measure.dimension != stored.dimension
        else measure.name
    )
    return Message(
        "{role} was converted from {given} to {stored}, as {place} says",
        role=role,
        given=given,
        stored=stored.name,
        place=place,
    )
