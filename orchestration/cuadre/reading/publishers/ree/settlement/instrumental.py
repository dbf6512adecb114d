"""Moves to the BRP itself the entries that REE books on its instrumental unit."""

from dataclasses import dataclass
from datetime import date

import polars as pl

from cuadre.messages import Message
from cuadre.reading.publishers.common.joining import Joining
from cuadre.reading.publishers.ree.settlement.units import (
    Link,
    UnitRegister,
    links_of_the_month,
    units_in_use,
)

IMBALANCE_SEGMENT = "DSV"
_NAMED_BRPS = 5


@dataclass(frozen=True)
class InstrumentalUnits:
    """`links` tie each unit to its instrumental unit, as far as `BRPupdsv` says."""

    joining: Joining
    links: dict[str, list[Link]]
    codes: set[str]

    @classmethod
    def of(cls, joining: Joining, entries: pl.DataFrame | None, demand: set[str]) -> "InstrumentalUnits":
        """They are the units that carry imbalances, and neither produce nor consume."""
        links = links_of_the_month(joining, "BRPupdsv")
        codes = {link.code for of_unit in links.values() for link in of_unit}
        if entries is not None:
            codes |= set(entries.filter(segment=IMBALANCE_SEGMENT)["booked_unit"])
        return cls(joining, links, codes - demand - units_in_use(joining, codes, "meters", "schedules"))

    def with_brps(self, entries: pl.DataFrame, unit_register: UnitRegister) -> pl.DataFrame:
        """Adds the column `brp`, which is filled on the entries that are the BRP's and not a unit's."""
        is_the_brps = pl.col("booked_unit").is_in(list(self.codes)) | (pl.col("segment") == IMBALANCE_SEGMENT)
        days = entries.filter(is_the_brps).group_by("booked_unit", "date").agg(pl.min("source_file"))
        brps, unplaced = [], set()
        for code, day, name in days.sort("date", "booked_unit").rows():
            candidates = self._brps_of(code, day, unit_register)
            if len(candidates) == 1:
                brps.append((code, day, *candidates))
            elif code not in unplaced:
                unplaced.add(code)
                self._note_unplaced(name, code, sorted(candidates))
        schema = {"booked_unit": pl.String, "date": pl.Date, "brp": pl.String}
        placed = pl.DataFrame(brps, schema=schema, orient="row")
        entries = entries.join(placed, ["booked_unit", "date"], how="left", maintain_order="left")
        return entries.with_columns(brp=pl.when(is_the_brps).then("brp"))

    def _brps_of(self, code: str, day: date, unit_register: UnitRegister) -> set[str]:
        """By its units, or else by its own row, or else any BRP of the party or of the inputs."""
        members = [
            unit
            for unit, links in self.links.items()
            if any(link.code == code and link.holds_on(day) for link in links)
        ]
        for units in (members, [code], unit_register.links["brp"]):
            if brps := {brp for unit in units if (brp := unit_register.brp_of(unit, day))}:
                return brps
        brps = {unit["brp"] or unit["participant"] for unit in unit_register.units}
        return {code} if code in brps else brps

    def _note_unplaced(self, name: str, code: str, candidates: list[str]) -> None:
        named = ", ".join(candidates[:_NAMED_BRPS])
        whose = (
            Message("could be of any of {brps}", brps=named)
            if named
            else Message("is of no BRP that the inputs name")
        )
        message = Message(
            "The instrumental unit {code} {whose}, so its entries keep REE's code and will match no line. "
            "Give the party's whole zip, and the same BRP for all its units in your units table.",
            code=code,
            whose=whose,
        )
        self.joining.log_of(name).note("warning", "unknown_brp", message, unit=code)
