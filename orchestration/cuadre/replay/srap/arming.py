"""Which plants were armed, for how long, and whether in their turn: P.O. 3.11 §5.1 (4)."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta
from decimal import ROUND_HALF_UP, Decimal
from typing import NamedTuple

from cuadre.core.periods import Month, day_start_utc, period_of
from cuadre.findings import Finding, Severity
from cuadre.messages import Message
from cuadre.replay.srap.disqualification import Disqualification
from cuadre.replay.srap.records import Arming, Plant, as_seconds

TURNS_REFERENCE = "P.O. 3.11 §5.1"
_PRIORITIES = {
    "renewable": Message("renewable"),
    "cogeneration": Message("cogeneration"),
    "ordinary": Message("ordinary"),
}


@dataclass
class ArmedTime:
    """One plant's armings, merged where they overlap, with the time armed before each."""

    starts: list[datetime] = field(default_factory=list)
    ends: list[datetime] = field(default_factory=list)
    earlier: list[timedelta] = field(default_factory=list)

    def add(self, start: datetime, end: datetime) -> None:
        """Spans come in order of their start."""
        if self.ends and start <= self.ends[-1]:
            self.ends[-1] = max(self.ends[-1], end)
            return
        self.earlier.append(self._until(start))
        self.starts.append(start)
        self.ends.append(end)

    def covers(self, instant: datetime) -> bool:
        index = bisect_right(self.starts, instant) - 1
        return index >= 0 and instant < self.ends[index]

    def overlaps(self, start: datetime, end: datetime) -> bool:
        return self._until(end) > self._until(start)

    def hours(self, start: datetime, end: datetime) -> Decimal:
        seconds = as_seconds(self._until(end) - self._until(start))
        return (seconds / 3600).quantize(Decimal("0.001"), ROUND_HALF_UP)

    def _until(self, instant: datetime) -> timedelta:
        index = bisect_right(self.starts, instant) - 1
        if index < 0:
            return timedelta()
        return self.earlier[index] + (min(instant, self.ends[index]) - self.starts[index])


def armed_times(armings: Iterable[Arming]) -> defaultdict[str, ArmedTime]:
    times: defaultdict[str, ArmedTime] = defaultdict(ArmedTime)
    for arming in sorted(armings, key=lambda arming: arming.armed_at):
        times[arming.unit].add(arming.armed_at, arming.disarmed_at or datetime.max)
    return times


class Turn(NamedTuple):
    """The part of an arming that lies in the month, with a plant that could have taken it."""

    arming: Arming
    start: datetime
    end: datetime
    plant: Plant
    idle_peer: Plant


class ArmingChecks:
    """Each check gives at most one finding per plant and month."""

    def __init__(
        self,
        month: Month,
        plants: Mapping[str, Plant],
        armings: Sequence[Arming],
        disqualified: Iterable[Disqualification],
    ) -> None:
        self._month = month
        self._plants = plants
        self._armings = armings
        self._times = armed_times(armings)
        self._year_start = day_start_utc(date(month.year, 1, 1))
        self._disqualified: defaultdict[str, list[Disqualification]] = defaultdict(list)
        for item in disqualified:
            self._disqualified[item.unit].append(item)
        self._areas: defaultdict[str, list[Plant]] = defaultdict(list)
        for plant in plants.values():
            if plant.area is not None:
                self._areas[plant.area].append(plant)

    def armed_while_disqualified(self) -> Iterator[Finding]:
        reported = set()
        for arming in self._armings:
            for item in self._disqualified[arming.unit]:
                first_barred = max(item.disqualified_from + timedelta(days=1), self._month.first_day)
                instant = max(arming.armed_at, day_start_utc(first_barred))
                still_armed = instant < min(arming.disarmed_at or datetime.max, self._month.end_utc)
                day, _ = period_of(instant, 15)
                if still_armed and item.bars(day) and arming.unit not in reported:
                    reported.add(arming.unit)
                    reason = (
                        Message("the term runs to {day}", day=item.eligible_from)
                        if day < item.eligible_from
                        else Message("it has not passed its tests again")
                    )
                    message = Message(
                        "Armed although disqualified since {day}: {reason}.",
                        day=item.disqualified_from,
                        reason=reason,
                    )
                    yield _finding(
                        "error", "srap_armed_disqualified", message, arming, instant, "P.O. 3.11 §6"
                    )

    def armed_while_not_enabled(self) -> Iterator[Finding]:
        reported = set()
        for arming in self._armings:
            plant = self._plants.get(arming.unit)
            start, end = self._in_month(arming)
            if plant is None or start >= end:
                continue
            lapsed = (
                day_start_utc(plant.enabled_to + timedelta(days=1))
                if plant.enabled_to and plant.enabled_to < self._month.last_day
                else end
            )
            instant = max(start, lapsed) if plant.is_enabled(period_of(start, 15)[0]) else start
            if instant < end and plant.unit not in reported:
                reported.add(plant.unit)
                is_early = period_of(instant, 15)[0] < (plant.enabled_from or date.min)
                message = (
                    Message("Armed although it is enabled only from {day}.", day=plant.enabled_from)
                    if is_early
                    else Message("Armed although it is enabled only until {day}.", day=plant.enabled_to)
                )
                yield _finding("error", "srap_armed_not_enabled", message, arming, instant, "P.O. 3.11 §5")

    def out_of_turn(self, allowed_lead_hours: Decimal) -> Iterator[Finding]:
        worst: dict[str, tuple[Decimal, Turn]] = {}
        for turn in self._turns():
            unit = turn.plant.unit
            if turn.idle_peer.arming_rank == turn.plant.arming_rank:
                lead = self._year_hours(turn.plant, turn.end) - self._year_hours(turn.idle_peer, turn.end)
                if lead > (worst[unit][0] if unit in worst else allowed_lead_hours):
                    worst[unit] = (lead, turn)
        for lead, turn in worst.values():
            message = Message(
                "Kept armed until it had {hours} h more of arming this year than {peer}, "
                "which has the same area and priority and was not armed.",
                hours=lead,
                peer=turn.idle_peer.unit,
            )
            yield _finding("warning", "srap_rotation", message, turn.arming, turn.start, quantity=lead)

    def out_of_priority(self) -> Iterator[Finding]:
        reported = set()
        for arming, start, _, plant, peer in self._turns():
            if peer.arming_rank < plant.arming_rank and plant.unit not in reported:
                reported.add(plant.unit)
                message = Message(
                    "Armed with {priority} priority while {peer} ({peer_priority}), which goes "
                    "first in the same area, was not. That is in order only if the latter was not producing.",
                    priority=_PRIORITIES[plant.priority],
                    peer=peer.unit,
                    peer_priority=_PRIORITIES[peer.priority],
                )
                yield _finding(
                    "info", "srap_priority", message, arming, start, "P.O. 3.11 §5.1; P.O. 3.2 §7.1"
                )

    def _turns(self) -> Iterator[Turn]:
        for arming in self._armings:
            plant = self._plants.get(arming.unit)
            start, end = self._in_month(arming)
            if plant is None or plant.area is None or start >= end:
                continue
            # One decision reaches its plants moments apart, so peers are looked at away from both ends.
            midway = start + (end - start) / 2
            day, _ = period_of(midway, 15)
            for peer in self._areas[plant.area]:
                if not self._times[peer.unit].covers(midway) and self._is_available(peer, day):
                    yield Turn(arming, start, end, plant, peer)

    def _in_month(self, arming: Arming) -> tuple[datetime, datetime]:
        month = self._month
        return max(arming.armed_at, month.start_utc), min(arming.disarmed_at or datetime.max, month.end_utc)

    def _year_hours(self, plant: Plant, until: datetime) -> Decimal:
        return self._times[plant.unit].hours(self._year_start, until)

    def _is_available(self, plant: Plant, day: date) -> bool:
        spans = self._disqualified[plant.unit]
        return plant.is_enabled(day) and not any(
            s.disqualified_from <= day < s.eligible_again_on for s in spans
        )


def _finding(
    severity: Severity,
    check_id: str,
    message: Message,
    arming: Arming,
    instant: datetime,
    reference: str = TURNS_REFERENCE,
    quantity: Decimal | None = None,
) -> Finding:
    place = (arming.source_file, arming.source_row)
    return Finding(
        severity, check_id, message, arming.unit, *period_of(instant, 15), *place, reference, quantity
    )
