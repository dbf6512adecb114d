"""Phase 1 curtailment of one zone in one period: P.O. 3.2 §6.1.3 b) and P.O. 3.8 §7.1.1 b).

The constraint is an input: so much energy must come off the zone's programme. Energies are in kWh.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import floor, inf

from cuadre.replay.algorithms.shares import capped_pro_rata, pro_rata

_MWH = 1000


@dataclass(frozen=True)
class Unit:
    """`security_kwh` is its LPMI, `minimum_kwh` its technical minimum, `price_cents` its downward offer.

    `ramping`: a programme below the minimum is part of a start or a stop. `winding_down`: it has a programme
    only in the day's opening hours.
    """

    name: str
    factor: int
    programme_kwh: int
    security_kwh: int = 0
    minimum_kwh: int = 0
    price_cents: int | None = None
    priority: str | None = None
    participant: str | None = None
    preference: int | None = None
    start_minutes: int | None = None
    dispatchable: bool = False
    grid_support: bool = False
    voltage_control: bool = False
    load_reduction: bool = False
    wrong_breakdown: bool = False
    testing: bool = False
    ramping: bool = False
    winding_down: bool = False


@dataclass
class Cut:
    unit: Unit
    curtailed_kwh: int = 0
    armed_kwh: int = 0
    reason: str = "not_needed"

    @property
    def left_kwh(self) -> int:
        return self.unit.programme_kwh - self.curtailed_kwh

    def leave(self, programme_kwh: int, reason: str) -> int:
        """Lowers the programme, and returns by how much."""
        relief_kwh = self.left_kwh - programme_kwh
        self.curtailed_kwh += relief_kwh
        self.reason = reason
        return relief_kwh


def curtail(
    need_kwh: int, units: Iterable[Unit], contingency: bool = False, max_armed_kwh: int = 0
) -> tuple[list[Cut], int]:
    """Returns each unit's cut, and the energy that nothing could relieve."""
    cuts = [Cut(unit) for unit in sorted(units, key=lambda unit: unit.name)]
    for cut in cuts:
        if cut.left_kwh <= 0:
            cut.reason = "no_programme"
        elif not cut.unit.factor:
            cut.reason = "no_contribution"
    running = [cut for cut in cuts if cut.left_kwh > 0 and cut.unit.factor]
    missing_kwh = need_kwh
    for equivalent in _ranked([cut for cut in running if not cut.unit.testing], lambda unit: (-unit.factor,)):
        automatic = [cut for cut in equivalent if contingency and cut.unit.load_reduction]
        manual = [cut for cut in equivalent if not (contingency and cut.unit.load_reduction)]
        missing_kwh = _curtail_equivalent(missing_kwh, manual)
        armed_kwh = _arm(min(missing_kwh, max_armed_kwh), automatic)
        max_armed_kwh -= armed_kwh
        missing_kwh = _curtail_equivalent(missing_kwh - armed_kwh, automatic)
    for tier in _ranked([cut for cut in running if cut.unit.testing], _offer_merit):
        missing_kwh = _curtail_tier(missing_kwh, tier)
    return cuts, max(0, missing_kwh)


def _ranked(cuts: Iterable[Cut], rank: Callable[[Unit], tuple[int, ...]]) -> list[list[Cut]]:
    groups: dict[tuple[int, ...], list[Cut]] = defaultdict(list)
    for cut in cuts:
        groups[rank(cut.unit)].append(cut)
    return [groups[key] for key in sorted(groups)]


def _dispatch_priority(unit: Unit) -> tuple[int, ...]:
    """Lower is curtailed first: the four classes, each with its voltage-controlled units last."""
    if unit.priority != "renewable":
        return unit.priority == "cogeneration", False, unit.voltage_control
    if unit.dispatchable:
        return 2, False, unit.voltage_control
    return 3, unit.grid_support, unit.voltage_control


def _offer_merit(unit: Unit) -> tuple[int, ...]:
    return unit.price_cents is None, -(unit.price_cents or 0)


def _arm(need_kwh: int, cuts: Sequence[Cut]) -> int:
    """Arms load-reduction systems in place of curtailing their units. Returns the energy armed.

    §7.1: in the reverse of the order in which units are curtailed.
    """
    for tier in reversed(_ranked(cuts, _dispatch_priority)):
        sheddable = {index: max(0, cut.left_kwh - cut.unit.security_kwh) for index, cut in enumerate(tier)}
        for index, kwh in pro_rata(max(0, need_kwh), sheddable).items():
            if kwh:
                tier[index].armed_kwh, tier[index].reason = kwh, "armed"
                need_kwh -= kwh
    return sum(cut.armed_kwh for cut in cuts)


def _curtail_equivalent(missing_kwh: int, cuts: Sequence[Cut]) -> int:
    """Units of equal contribution: those at fault go to zero, then the rest by dispatch priority."""
    if missing_kwh <= 0:
        return missing_kwh
    sound = []
    for cut in cuts:
        unit = cut.unit
        infeasible = unit.programme_kwh < unit.minimum_kwh and not (unit.ramping or unit.winding_down)
        if (unit.wrong_breakdown or infeasible) and unit.security_kwh <= 0:
            missing_kwh -= _stop(cut, "wrong_breakdown" if unit.wrong_breakdown else "infeasible_programme")
        else:
            sound.append(cut)
    for tier in _ranked(sound, _dispatch_priority):
        missing_kwh = _curtail_tier(missing_kwh, tier)
    return missing_kwh


def _curtail_tier(missing_kwh: int, cuts: Sequence[Cut]) -> int:
    """Pro rata down to each unit's floor, in whole MWh; then shutdowns."""
    if missing_kwh <= 0:
        return missing_kwh
    floors = [_floor(cut) for cut in cuts]
    caps = {index: cut.left_kwh - floors[index][0] for index, cut in enumerate(cuts)}
    shares = _by_participant(missing_kwh, caps, cuts)
    for index, cut in enumerate(cuts):
        floor_kwh, floor_reason = floors[index]
        if shares[index] == caps[index]:
            cut.leave(floor_kwh, floor_reason)
        elif shares[index]:
            rounded_kwh = floor((cut.left_kwh - shares[index]) / _MWH + Fraction(1, 2)) * _MWH
            # A fractional programme must not be rounded up past where it started.
            cut.leave(max(floor_kwh, min(rounded_kwh, cut.left_kwh // _MWH * _MWH)), "pro_rata")
    # What rounding leaves over is not passed on to units of higher priority.
    return _shut_down(max(0, missing_kwh - sum(caps.values())), cuts)


def _floor(cut: Cut) -> tuple[int, str]:
    """The lowest programme that pro rata may leave, in whole MWh where it can be, and what sets it."""
    unit = cut.unit
    if unit.winding_down:
        return cut.left_kwh, "held_by_ramp"
    lowest_kwh, reason = max(
        (0, "to_zero"),
        (unit.minimum_kwh, "held_by_technical_minimum"),
        (unit.security_kwh, "held_by_security_limit"),
        key=lambda pair: pair[0],
    )
    # An armed unit must keep the production that it is to shed.
    if cut.armed_kwh and cut.armed_kwh + max(0, unit.security_kwh) > lowest_kwh:
        lowest_kwh, reason = cut.armed_kwh + max(0, unit.security_kwh), "armed"
    return min(cut.left_kwh, -(-lowest_kwh // _MWH) * _MWH), reason


def _by_participant(missing_kwh: int, caps: dict[int, int], cuts: Sequence[Cut]) -> dict[int, Fraction]:
    """Pro rata to each participant's whole programme. It bears its share in its own order of preference."""
    weights = {index: cut.unit.programme_kwh for index, cut in enumerate(cuts)}
    owned: dict[str | int, list[int]] = defaultdict(list)
    for index, cut in enumerate(cuts):
        owned[cut.unit.participant or index].append(index)
    joint_weights, joint_caps = (
        {owner: sum(sizes[index] for index in own) for owner, own in owned.items()}
        for sizes in (weights, caps)
    )
    shares: dict[int, Fraction] = {}
    for owner, joint in capped_pro_rata(missing_kwh, joint_weights, joint_caps).items():
        ranks = {index: cuts[index].unit.preference or inf for index in owned[owner]}
        for rank in sorted(set(ranks.values())):
            part = capped_pro_rata(
                joint, {index: weights[index] for index in ranks if ranks[index] == rank}, caps
            )
            shares |= part
            joint -= sum(part.values())
    return shares


def _shut_down(missing_kwh: int, cuts: Sequence[Cut]) -> int:
    """Stops units that are at their minimum, highest downward offer first."""
    stoppable = [
        cut
        for cut in cuts
        if cut.left_kwh > cut.armed_kwh and cut.unit.security_kwh <= 0 and not cut.unit.winding_down
    ]
    for tied in _ranked(stoppable, _offer_merit):
        while tied and missing_kwh > 0:
            cut = min(tied, key=lambda cut: _least_movement(cut, missing_kwh))
            tied.remove(cut)
            missing_kwh -= _stop(cut, "shut_down")
    return missing_kwh


def _least_movement(cut: Cut, missing_kwh: int) -> tuple[int, ...]:
    """The smallest unit that solves what is left, else the largest; then the quickest to start again."""
    relief_kwh, start_minutes = cut.left_kwh - cut.armed_kwh, cut.unit.start_minutes
    return relief_kwh < missing_kwh, abs(relief_kwh - missing_kwh), start_minutes is None, start_minutes or 0


def _stop(cut: Cut, reason: str) -> int:
    """Takes a unit to zero. What it had armed was already counted as relief."""
    armed_kwh, cut.armed_kwh = cut.armed_kwh, 0
    return cut.leave(0, reason) - armed_kwh
