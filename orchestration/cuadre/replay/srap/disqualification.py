"""Who is disqualified, and until when: P.O. 3.11 §6."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Literal

from cuadre.core.periods import Month
from cuadre.core.rulebook import Rulebook
from cuadre.findings import Finding
from cuadre.messages import Message
from cuadre.replay.srap.records import Activation, Notice, Plant

REFERENCE = "P.O. 3.11 §6"


@dataclass(frozen=True)
class Disqualification:
    """`basis` is `notice` when the operator gave one, and `breach` when only telemetry shows the cause."""

    unit: str
    caused_by: str
    basis: Literal["notice", "breach"]
    disqualified_from: date
    eligible_from: date
    requalified_on: date | None
    source_file: str
    source_row: int

    @property
    def eligible_again_on(self) -> date:
        """Time alone does not bring a plant back: it must also pass its tests again."""
        return max(self.eligible_from, self.requalified_on or date.max)

    def bars(self, day: date) -> bool:
        """The day of a notice is spared, since a breach and its notice may share it."""
        return self.basis == "notice" and self.disqualified_from < day < self.eligible_again_on


def months_after(day: date, months: int) -> date:
    """The same day of a later month, or that month's last."""
    month = Month(day.year, day.month).shifted(months)
    return month.first_day.replace(day=min(day.day, month.last_day.day))


def disqualifications(
    plants: Mapping[str, Plant], notices: Sequence[Notice], breaches: Iterable[Activation], rulebook: Rulebook
) -> list[Disqualification]:
    def with_its_group(
        cause: Notice | Activation, day: date, requalified_on: date | None
    ) -> list[Disqualification]:
        basis: Literal["notice", "breach"] = "notice" if isinstance(cause, Notice) else "breach"
        eligible = months_after(day, int(rulebook.coefficient("srap_disqualification_months", day)))
        place = (cause.source_file, cause.source_row)
        return [
            Disqualification(unit, cause.unit, basis, day, eligible, requalified_on, *place)
            for unit in _sharing_with(cause.unit, day, plants, rulebook)
        ]

    found: dict[tuple[str, date], Disqualification] = {}
    for notice in notices:
        for item in with_its_group(notice, notice.notified_on, notice.requalified_on):
            # A plant's own notice says more than its neighbour's of the same day.
            if item.unit == item.caused_by or (item.unit, item.disqualified_from) not in found:
                found[item.unit, item.disqualified_from] = item
    for breach in sorted(breaches, key=lambda breach: (breach.activated_at, breach.unit)):
        for item in with_its_group(breach, breach.day, None):
            if not any(_overlaps(known, item) for known in found.values()):
                found[item.unit, item.disqualified_from] = item
    return [found[key] for key in sorted(found)]


def _overlaps(known: Disqualification, presumed: Disqualification) -> bool:
    """Whether a disqualification on record overlaps the one that a breach would bring."""
    return (
        known.unit == presumed.unit
        and known.disqualified_from < presumed.eligible_from
        and presumed.disqualified_from < known.eligible_from
    )


def _sharing_with(unit: str, day: date, plants: Mapping[str, Plant], rulebook: Rulebook) -> list[str]:
    small_mw = rulebook.coefficient("srap_small_plant_mw", day)
    plant = plants.get(unit)
    if plant is None or plant.physical_unit is None or plant.installed_mw > small_mw:
        return [unit]
    return [
        other.unit
        for other in plants.values()
        if other.physical_unit == plant.physical_unit and other.installed_mw <= small_mw
    ]


def disqualification_findings(items: Iterable[Disqualification], month: Month) -> Iterator[Finding]:
    for item in items:
        if month.first_day <= item.disqualified_from <= month.last_day:
            yield _finding(item, "srap_disqualified", item.disqualified_from, _disqualified_message(item))
        early = item.requalified_on
        if early is not None and early < item.eligible_from and month.first_day <= early <= month.last_day:
            message = Message(
                "Qualified again on {day}, although it could not be before {earliest}.",
                day=early,
                earliest=item.eligible_from,
            )
            yield _finding(item, "srap_requalified_early", early, message)


def _disqualified_message(item: Disqualification) -> Message:
    cause = (
        Message("its breach")
        if item.unit == item.caused_by
        else Message("the breach of {unit} in its group", unit=item.caused_by)
    )
    if item.basis == "notice":
        return Message(
            "Disqualified for {cause}. It may repeat its tests from {day}.",
            cause=cause,
            day=item.eligible_from,
        )
    return Message(
        "Liable to disqualification for {cause}, at least until {day}. "
        "The term runs from the operator's notice, which srap_notices does not hold.",
        cause=cause,
        day=item.eligible_from,
    )


def _finding(item: Disqualification, check_id: str, day: date, message: Message) -> Finding:
    return Finding(
        "warning", check_id, message, item.unit, day, None, item.source_file, item.source_row, REFERENCE
    )
