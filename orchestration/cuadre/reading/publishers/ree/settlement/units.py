"""Completes the user's units with what the zips say. Whatever the user's own table says stands."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from itertools import groupby
from typing import Any, NamedTuple

import polars as pl

from cuadre.core.tables import input_tables
from cuadre.core.vocabulary import word
from cuadre.errors import Fault
from cuadre.messages import Message
from cuadre.reading.files.report import listed
from cuadre.reading.grids.words import plain_words
from cuadre.reading.publishers.common.joining import Joining
from cuadre.reading.publishers.ree.settlement.member import latest
from cuadre.reading.publishers.ree.units import Kinds, kind_of

Unit = dict[str, Any]

_MEMBERS = {"brp": "suliunzo", "zone": "zonaunid"}
_NAMES = {"brp": Message("the BRP"), "zone": Message("the zone")}
_KINDS: Kinds = {
    "generic|porfolio|portfolio": ("generic", "generic"),
    "importacion|exportacion": ("import", "export"),
    "bombeo": ("generation", "pumping"),
    "almacenamiento|bateria|hibrid": ("generation", "storage"),
    "auxiliar": ("generation", "auxiliary"),
    "comercializ|consumidor": ("generation", "demand"),
    "": ("generation", None),
}
_SELLS = {"v": True, "venta": True, "produccion": True, "c": False, "compra": False, "adquisicion": False}
LISTED = 8


class Link(NamedTuple):
    code: str
    first_day: date
    last_day: date
    share: Decimal | None
    source_file: str
    source_row: int

    def holds_on(self, day: date) -> bool:
        return self.first_day <= day <= self.last_day


@dataclass
class UnitRegister:
    """`renamed` has, for `brp` and for `zone`, the user's own code for each of REE's."""

    joining: Joining
    links: dict[str, dict[str, list[Link]]]
    units: list[Unit]
    renamed: dict[str, dict[str, str]] = field(default_factory=dict)

    @classmethod
    def of(cls, joining: Joining, islands: set[str]) -> "UnitRegister":
        links = {column: links_of_the_month(joining, kind, islands) for column, kind in _MEMBERS.items()}
        own = joining.stores["units"].rows_so_far().collect().to_dicts()
        unit_register = cls(joining, links, own)
        unit_register.renamed = {column: unit_register._own_codes(column) for column in _MEMBERS}
        return unit_register

    def complete(self, instrumental: set[str], demand: set[str]) -> None:
        """Stores the whole table again. `demand` has the units that the zips show to be demand."""
        if not any(self.links.values()):
            return
        stated = {(unit["unit"], column) for unit in self.units for column in _MEMBERS if unit[column]}
        known = {unit["unit"] for unit in self.units} | instrumental
        made = list(self._from_the_register(sorted(self.links["brp"].keys() - known), demand))
        self.units = [row for unit in self.units for row in self._linked(unit, stated)]
        self.units += [row for unit in made for row in self._linked(unit, stated) if row["brp"]]
        schema = input_tables()["units"].stored_schema
        self.joining.replace("units", pl.DataFrame(self.units, schema=schema))
        # The BRP's lines must say that it has these units too.
        others = sorted(self.links["brp"].keys() - known - {unit["unit"] for unit in made})
        links = {code: self.links["brp"][code] for code in others}
        add_links(self.joining, "listed_units", links, self.renamed["brp"])

    def brp_of(self, unit: str, day: date) -> str | None:
        for row in self.units:
            if row["unit"] == unit and _is_valid(row, day):
                return str(row["brp"] or row["participant"])
        return next(iter(self._ties("brp", unit, day)), None)

    def _ties(self, column: str, unit: str, day: date) -> dict[str, Decimal | None]:
        """The unit's BRPs or zones on that day, each with its share, which is None if it is the whole."""
        holding = [link for link in self.links[column].get(unit, ()) if link.holds_on(day)]
        # Where one link ends on the day that the next begins, the day is the later one's.
        holding.sort(key=lambda link: link.first_day)
        parts = [link for link in holding if link.share and holding[-1].share]
        renamed = self.renamed.get(column, {})
        return {renamed.get(link.code, link.code): link.share for link in parts or holding[-1:]}

    def _own_codes(self, column: str) -> dict[str, str]:
        """A user may call a BRP by a name of their own, and the units that they leave out must join it."""
        month = self.joining.month
        codes: dict[str, dict[str, tuple[str, Link]]] = defaultdict(dict)
        for unit in self.units:
            first, last = unit["valid_from"] or month.first_day, unit["valid_to"] or month.last_day
            for link in self.links[column].get(unit["unit"], ()) if unit[column] else ():
                if column == "brp" and not self._is_of_owner(unit, link):
                    continue
                if max(first, link.first_day, month.first_day) <= min(last, link.last_day, month.last_day):
                    codes[link.code].setdefault(unit[column], (unit["unit"], link))
        for theirs, own_codes in codes.items():
            for own, (unit_code, link) in own_codes.items() - {(theirs, own_codes.get(theirs))}:
                message = Message(
                    "REE puts {unit_code} in {group} {theirs}, and your units table in {own}. Yours is "
                    "used. If they are not two names for one thing, correct your table.",
                    unit_code=unit_code,
                    group=_NAMES[column],
                    theirs=theirs,
                    own=own,
                )
                log = self.joining.log_of(link.source_file)
                log.note("warning", "unit_differs", message, unit=unit_code, source_row=link.source_row)
        taken = [own for own_codes in codes.values() for own in own_codes]
        sole = {theirs: next(iter(own_codes)) for theirs, own_codes in codes.items() if len(own_codes) == 1}
        return {theirs: own for theirs, own in sole.items() if taken.count(own) == 1}

    def _is_of_owner(self, unit: Unit, link: Link) -> bool:
        """Whether the link is about the owner of this row, and not about another owner of the same unit."""
        if link.share is None or link.code == (unit["brp"] or unit["participant"]):
            return True
        rows = [row for row in self.units if row["unit"] == unit["unit"]]
        if any(link.code == (row["brp"] or row["participant"]) for row in rows):
            return False
        if len(rows) == 1 or unit["share"] is None:
            return len({other.code for other in self.links["brp"][unit["unit"]]}) == 1
        return [row for row in rows if row["share"] == link.share] == [unit]

    def _linked(self, unit: Unit, stated: set[tuple[str, str]]) -> Iterator[Unit]:
        """The row with its BRP, share and zone filled in, and cut wherever they change in the month."""
        days = [day for day in self.joining.month.days if _is_valid(unit, day)]
        if not days or not any(unit["unit"] in links for links in self.links.values()):
            yield unit
            return
        for rows, group in groupby(days, lambda day: self._on_day(unit, stated, day)):
            first, *_, last = 2 * list(group)
            valid_from = unit["valid_from"] if first == days[0] else first
            valid_to = unit["valid_to"] if last == days[-1] else last
            yield from (row | {"valid_from": valid_from, "valid_to": valid_to} for row in rows)

    def _on_day(self, unit: Unit, stated: set[tuple[str, str]], day: date) -> list[Unit]:
        """A row for each owner that REE names, unless the user's table says whose the row is."""
        code = unit["unit"]
        zone = unit["zone"] if (code, "zone") in stated else min(self._ties("zone", code, day), default=None)
        shares = self._ties("brp", code, day)
        if (code, "brp") in stated:
            own_brp = unit["brp"] or unit["participant"]
            owners: list[Unit] = [{"share": unit["share"] or shares.get(own_brp)}]
        elif unit["share"] and any(shares.values()):
            links = (link for link in self.links["brp"][code] if self._is_of_owner(unit, link))
            codes = (self.renamed["brp"].get(link.code, link.code) for link in links)
            owners = [{"brp": next((brp for brp in codes if brp in shares), None)}]
        else:
            owners = [{"brp": brp, "share": unit["share"] or share} for brp, share in shares.items()]
        return [unit | {"zone": zone} | owner for owner in owners or [{}]]

    def _from_the_register(self, codes: list[str], demand: set[str]) -> Iterator[Unit]:
        if not codes:
            return
        rows = latest(self.joining, "uprogram", "unit", may_tie=True)
        entries = [] if rows is None else rows.filter(pl.col("unit").is_in(codes)).to_dicts()
        register = {entry["unit"]: entry for entry in entries}
        kinds = {code: "demand" if code in demand else _kind(register.get(code)) for code in codes}
        blank = dict.fromkeys(input_tables()["units"].stored_schema)
        for code, kind in kinds.items():
            link = self.links["brp"][code][0]
            if kind:
                holder = register.get(code, {}).get("holder") or self.renamed["brp"].get(link.code, link.code)
                origin = {"source_file": link.source_file, "source_row": link.source_row}
                yield blank | {"unit": code, "kind": kind, "participant": holder} | origin
        log = self.joining.log_of(self.links["brp"][codes[0]][0].source_file)
        if made := [
            Message("{code} as {kind}", code=code, kind=word(kind)) for code, kind in kinds.items() if kind
        ]:
            message = Message(
                "Your inputs lack these units, so they are taken from REE's files: {units}. A row in a "
                "units table overrides each.",
                units=listed(made, LISTED),
            )
            log.note("info", "units_added", message)
        unknown = [code for code, kind in kinds.items() if not kind]
        problem = Message(
            "this unit has programmes or meters, but no file says what kind of unit it is. Give it a row in "
            "a units table, or add Red Eléctrica's unit list."
        )
        # Left out in silence, such a unit would make its BRP's imbalance wrong.
        for code in sorted(units_in_use(self.joining, unknown, "schedules", "meters")):
            link = self.links["brp"][code][0]
            self.joining.report.refuse(
                Fault(link.source_file, problem, link.source_row, Message("unit"), code)
            )


def add_links(joining: Joining, table: str, links: dict[str, list[Link]], renamed: dict[str, str]) -> None:
    """For a table of units and the codes that they are linked to."""
    pairs = {(unit, renamed.get(link.code, link.code)): link for unit in links for link in links[unit]}
    rows = [(*pair, link.source_file, link.source_row) for pair, link in pairs.items()]
    joining.add(table, pl.DataFrame(rows, input_tables()[table].stored_schema, orient="row"))


def units_in_use(joining: Joining, codes: Collection[str], *tables: str) -> set[str]:
    """Those of `codes` that have rows in any of the tables."""
    scans = [joining.stores[table].rows_so_far().select("unit") for table in tables if codes]
    is_wanted = pl.col("unit").is_in(list(codes))
    return {unit for scan in scans for unit in scan.filter(is_wanted).unique().collect()["unit"]}


def links_of_the_month(joining: Joining, kind: str, but: Collection[str] = ()) -> dict[str, list[Link]]:
    rows, month = latest(joining, kind, "party", "issued_for"), joining.month
    links = defaultdict(list)
    if rows is not None:
        is_of_the_month = pl.col("issued_for").is_between(month.first_day, month.last_day).fill_null(True)
        holds = (pl.col("first_day") <= month.last_day) & (pl.col("last_day") >= month.first_day)
        rows = rows.filter(is_of_the_month, holds, ~pl.col("unit").is_in(list(but)))
        for unit, *link in rows.select("unit", *Link._fields).rows():
            links[unit].append(Link(*link))
    return dict(links)


def _is_valid(unit: Unit, day: date) -> bool:
    return (unit["valid_from"] or day) <= day <= (unit["valid_to"] or day)


def _kind(entry: Unit | None) -> str | None:
    if entry is None:
        return None
    sides = {_SELLS[side] for side in plain_words(entry["offer_type"]).split() if side in _SELLS}
    text = f"{entry['offer_type']} {entry['description']}"
    return kind_of(_KINDS, text, sides.pop() if len(sides) == 1 else None)
