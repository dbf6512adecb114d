"""Phase 2 of technical constraints, for one period and direction: P.O. 3.2 §6.2."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from cuadre.replay.algorithms.shares import pro_rata

_FAVOUR = {"renewable": 2, "cogeneration": 1}


class Unit(NamedTuple):
    """A unit that offered `blocks` (energy in kWh and price in cents, from block 1), or should have.

    `room_kwh` is how far it can move from its programme after phase 1 (None: no known limit), and `limit`
    is what stops it. `used_kwh` is what phase 1 took of its blocks.
    """

    name: str
    blocks: Sequence[tuple[int, int]] = ()
    room_kwh: int | None = None
    limit: str | None = None
    used_kwh: int = 0
    priority: str | None = None


class Award(NamedTuple):
    """`block` is None for a unit that failed to offer. `left_kwh` is what phase 1 left of the block."""

    unit: str
    block: int | None
    assigned_kwh: int
    reason: str
    left_kwh: int | None = None


class _Step(NamedTuple):
    merit_cents: int
    tie_rank: int
    unit: str
    block: int
    left_kwh: int
    open_kwh: int
    reason_if_whole: str


def rebalance(need_kwh: int, up: bool, units: Sequence[Unit], use_priority: bool = True) -> list[Award]:
    """§6.2.2: units that failed to offer go first, pro rata; then the offers, in merit order."""
    units = sorted(units, key=lambda unit: unit.name)
    absent = {unit.name: max(0, unit.room_kwh or 0) for unit in units if not unit.blocks}
    awards = [Award(name, None, kwh, "failed_to_offer") for name, kwh in pro_rata(need_kwh, absent).items()]
    awards = [award for award in awards if award.assigned_kwh]
    missing_kwh = need_kwh - sum(award.assigned_kwh for award in awards)

    steps = sorted(step for unit in units for step in _open_steps(unit, up, use_priority))
    marginal_cents = None
    for (merit_cents, _), group in groupby(steps, key=lambda step: step[:2]):
        tied = list(group)
        shares = pro_rata(missing_kwh, {step: step.open_kwh for step in tied}) if missing_kwh else {}
        for step in tied:
            kwh = shares.get(step, 0)
            if kwh == step.open_kwh:
                reason = step.reason_if_whole
            elif shares:
                reason = "pro_rata" if len(tied) > 1 else "partly_assigned"
            elif marginal_cents is None:
                reason = "not_needed"
            else:
                reason = "lost_tie" if merit_cents == marginal_cents else "above_marginal"
            awards.append(Award(step.unit, step.block, kwh, reason, step.left_kwh))
        if any(shares.values()):
            missing_kwh -= sum(shares.values())
            marginal_cents = merit_cents
    return awards


def _open_steps(unit: Unit, up: bool, use_priority: bool) -> Iterator[_Step]:
    """§6.2.1: a unit's blocks from where phase 1 left them, as far as its limits allow."""
    # At equal price, favoured production is the first to rise and the last to fall.
    favour = _FAVOUR.get(unit.priority or "", 0) if use_priority else 0
    sign = 1 if up else -1
    used_kwh, room_kwh = unit.used_kwh, unit.room_kwh
    for number, (energy_kwh, price_cents) in enumerate(unit.blocks, start=1):
        left_kwh = max(0, energy_kwh - used_kwh)
        used_kwh -= energy_kwh - left_kwh
        open_kwh = left_kwh
        if room_kwh is not None:
            open_kwh = max(0, min(left_kwh, room_kwh))
            room_kwh -= open_kwh
        if not left_kwh:
            reason = "used_in_phase_1"
        elif open_kwh == left_kwh:
            reason = "assigned"
        else:
            reason = f"truncated_by_{unit.limit}" if open_kwh else f"rejected_by_{unit.limit}"
        yield _Step(sign * price_cents, -sign * favour, unit.name, number, left_kwh, open_kwh, reason)
