"""The rulebook seeds, for the stages that run outside dbt."""

import csv
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal
from functools import cache
from operator import itemgetter
from typing import TYPE_CHECKING

from cuadre.core.periods import Month
from cuadre.core.resources import DBT_PROJECT_DIR
from cuadre.errors import UsageError
from cuadre.messages import Message

if TYPE_CHECKING:
    from cuadre.core.draft import DraftRun


# The kinds of row in an area's `texts` seed, with the names that the stored tables give their columns.
_TEXT_COLUMNS = {
    "terms": {"id": "name", "text": "description", "text_es": "description_es"},
    "readings": {"id": "reading_id"},
    "assumptions": {"id": "assumption_id"},
    "gaps": {},
    "evidence": {},
}
_AREA_SEEDS = {"rule_texts": "*/*_rules", "coefficients": "*/*_coefficients"}


@cache
def seed_rows(seed: str) -> list[dict[str, str]]:
    """The rows of a seed. Rules, coefficients and each kind of text come from all areas together."""
    if seed in _TEXT_COLUMNS:
        names = _TEXT_COLUMNS[seed]
        return [
            {names.get(column, column): cell for column, cell in row.items()}
            for row in _read("*/*_texts")
            if row["kind"] == seed.removesuffix("s")
        ]
    return _read(_AREA_SEEDS.get(seed, f"**/{seed}"))


def listed_names(cell: str) -> list[str]:
    """The names in a list of a rules seed, such as `a b; c if x > 0`, whatever their conditions."""
    return [name for group in cell.split(";") for name in group.partition(" if ")[0].split()]


def _read(pattern: str) -> list[dict[str, str]]:
    paths = sorted((DBT_PROJECT_DIR / "seeds").glob(f"{pattern}.csv"))
    if not paths:
        raise KeyError(pattern)
    rows: list[dict[str, str]] = []
    for path in paths:
        with path.open(encoding="utf-8", newline="") as file:
            rows += csv.DictReader(file)
    return rows


def editions() -> dict[str, date]:
    """Each edition with the first delivery day that it governs, oldest first."""
    rows = sorted(seed_rows("editions"), key=itemgetter("valid_from"))
    return {row["edition"]: date.fromisoformat(row["valid_from"]) for row in rows}


def rule_date(day: date, forced_edition: str | None = None) -> date:
    """The day whose rules apply: the delivery day, moved into the span of a forced edition."""
    starts = editions()
    if forced_edition is None:
        if day < min(starts.values()):
            raise UsageError(
                Message(
                    "no edition of the rules covers {day}: the first starts on {start}. "
                    "Force one with --rules ({editions})",
                    day=day,
                    start=min(starts.values()),
                    editions=", ".join(starts),
                )
            )
        return day
    if forced_edition not in starts:
        raise UsageError(
            Message(
                "{text!r} is not an edition of the rules: use {editions}",
                text=forced_edition,
                editions=", ".join(starts),
            )
        )
    first = starts[forced_edition]
    ends = [start - timedelta(days=1) for start in starts.values() if start > first]
    return min([max(day, first), *ends])


def edition_on(day: date, forced_edition: str | None = None) -> str:
    governing_day = rule_date(day, forced_edition)
    return [edition for edition, start in editions().items() if start <= governing_day][-1]


def holds(provision: str, day: date, forced_edition: str | None = None) -> bool:
    """Whether a yes-or-no provision of the seed `provisions` holds on a delivery day."""
    governing_day = rule_date(day, forced_edition) if forced_edition else day
    return {"true": True, "false": False}[_in_force("provisions", provision, governing_day)]


def _in_force(seed: str, name: str, day: date) -> str:
    """A name's latest value on or before the day. Its first value also serves the days before it."""
    dated = sorted((row["valid_from"], row["value"]) for row in seed_rows(seed) if row["name"] == name)
    if not dated:
        raise KeyError(name)
    return max((one for one in dated if one[0] <= str(day)), default=dated[0])[1]


def texts_not_held(month: str) -> list[dict[str, str]]:
    """The rows of the seed `missing_texts` that were in force on any day of the month."""
    days = Month.parse(month).days
    return [
        row
        for row in seed_rows("missing_texts")
        if row["valid_from"] <= str(days[-1]) and str(days[0]) <= (row["valid_to"] or str(date.max))
    ]


@dataclass(frozen=True)
class Rulebook:
    """The coefficients of one run, with the user's overrides."""

    overrides: dict[str, Decimal]
    forced_edition: str | None = None

    @classmethod
    def of(cls, draft: "DraftRun") -> "Rulebook":
        overrides = draft.scan_input("coefficient_overrides").select("name", "value").collect()
        return cls(dict(overrides.iter_rows()), draft.forced_edition)

    def coefficient(self, name: str, day: date) -> Decimal:
        """The value in force on a delivery day; before the first dated row, that row's."""
        if name in self.overrides:
            return self.overrides[name]
        return Decimal(_in_force("coefficients", name, rule_date(day, self.forced_edition)))
