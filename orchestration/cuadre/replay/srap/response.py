"""Whether a plant obeyed one order: P.O. 3.11 §5.1 (5.iii), §5.2 and §6.

A breach needs a sample that proves it. Between two samples the power is unknown, so a deadline that falls
between the last sample above the target and the first on it decides nothing.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from decimal import Decimal
from itertools import pairwise
from typing import Literal, NamedTuple

from cuadre.replay.srap.records import Activation

Response = Literal["in_time", "late", "not_reduced", "too_coarse", "no_telemetry", "released_early"]
Hold = Literal["held", "broken", "too_coarse", "no_release"]
Verdict = Literal["complied", "breach", "undetermined"]


class Sample(NamedTuple):
    time: datetime
    power_mw: Decimal


@dataclass(frozen=True)
class Outcome:
    activation: Activation
    response: Response
    hold: Hold | None = None
    last_above_at: datetime | None = None
    on_target_at: datetime | None = None
    rose_again_at: datetime | None = None
    before_mw: Decimal | None = None
    reduced_mw: Decimal | None = None

    @property
    def verdict(self) -> Verdict:
        if self.response in ("late", "not_reduced") or self.hold == "broken":
            return "breach"
        if self.response in ("in_time", "released_early") and self.hold in ("held", None):
            return "complied"
        return "undetermined"


def watched_span(activation: Activation, longest_gap: timedelta) -> tuple[datetime, datetime]:
    """The instants, both included, whose samples bear on an order."""
    end = activation.released_at or activation.deadline + longest_gap
    return activation.activated_at - longest_gap, end


def judge_response(
    activation: Activation,
    samples: Sequence[Sample],
    kind: str | None,
    tolerance_mw: Decimal,
    longest_gap: timedelta,
) -> Outcome:
    """`samples` are those of `watched_span`, in order of time; `kind` is the unit's, where known."""
    loads = _as_loads(samples, kind)
    ceiling_mw = activation.target_mw + tolerance_mw
    release = activation.released_at or datetime.max
    before = next((load for load in reversed(loads) if load.time <= activation.activated_at), None)
    during = [load for load in loads if activation.activated_at <= load.time < release]
    if during and before and max(before.power_mw, during[0].power_mw) <= ceiling_mw:
        # The plant was on target when the order came.
        during = [Sample(activation.activated_at, before.power_mw), *during]

    on_target_at = next((load.time for load in during if load.power_mw <= ceiling_mw), None)
    falling = [load.time for load in during if on_target_at is None or load.time < on_target_at]
    last_above_at = falling[-1] if falling else None
    # With no release on record the order may have been lifted, so nothing later counts against the plant.
    holding = [
        load for load in during if on_target_at and activation.released_at and load.time >= on_target_at
    ]
    rose_again_at = next((load.time for load in holding if load.power_mw > ceiling_mw), None)
    lowest_mw = min((load.power_mw for load in during), default=None)
    return Outcome(
        activation,
        _response(activation, last_above_at, on_target_at),
        None if on_target_at is None else _hold(activation, holding, rose_again_at, longest_gap),
        last_above_at,
        on_target_at,
        rose_again_at,
        before.power_mw if before else None,
        max(before.power_mw - lowest_mw, Decimal(0)) if before and lowest_mw is not None else None,
    )


def _as_loads(samples: Sequence[Sample], kind: str | None) -> list[Sample]:
    """The power that the order is about. A tripped generator's own consumption is not production."""
    if kind == "storage":
        return [Sample(time, abs(power_mw)) for time, power_mw in samples]
    if kind is None:
        consumes = max((sample.power_mw for sample in samples), key=abs, default=Decimal(0)) < 0
    else:
        consumes = kind == "pumping"
    return [Sample(time, max(-power_mw if consumes else power_mw, Decimal(0))) for time, power_mw in samples]


def _response(
    activation: Activation, last_above_at: datetime | None, on_target_at: datetime | None
) -> Response:
    if on_target_at is not None and on_target_at <= activation.deadline:
        return "in_time"
    if activation.released_at is not None and activation.released_at <= activation.deadline:
        return "released_early"
    if last_above_at is not None and last_above_at >= activation.deadline:
        return "not_reduced" if on_target_at is None else "late"
    return "too_coarse" if last_above_at or on_target_at else "no_telemetry"


def _hold(
    activation: Activation, holding: Sequence[Sample], rose_again_at: datetime | None, longest_gap: timedelta
) -> Hold:
    if activation.released_at is None:
        return "no_release"
    if rose_again_at is not None:
        return "broken"
    instants = [*(load.time for load in holding), activation.released_at]
    return "too_coarse" if any(end - start > longest_gap for start, end in pairwise(instants)) else "held"
