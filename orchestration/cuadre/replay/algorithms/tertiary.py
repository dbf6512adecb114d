"""Scheduled and direct tertiary activations: P.O. 7.3 Annex II.3 and II.4.

Activations are replayed in the order in which they are decided: a quarter-hour's scheduled one, then its
direct ones by minute. A `History` carries what each leaves to the next.
"""

from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import NamedTuple

from cuadre.replay.algorithms.tertiary_ladder import (
    Activated,
    Block,
    Conditions,
    History,
    Need,
    Step,
    open_steps,
)


class Award(NamedTuple):
    block: Block
    assigned_kw: int
    reason: str
    link: str | None = None
    doubt: str | None = None


class _Solution(NamedTuple):
    """Follows the walk down the ladder for `length` steps, then takes `last_kw` of the next."""

    length: int
    last_kw: int
    total_kw: int
    cost: int


def tolerance_kw(need_kw: int, share: Decimal, max_mw: Decimal) -> int:
    return int(min(need_kw * share, max_mw * 1000))


def activate(need: Need, ladder: Iterable[Block], conditions: Conditions, past: History) -> list[Award]:
    """The blocks that the activation reached, in ladder order. The rest of the ladder is never read."""
    walk, solutions = _walk(need, open_steps(need, ladder, conditions, past))
    admissible = [one for one in solutions if abs(one.total_kw - need.need_kw) <= need.tolerance_kw]
    best = min(
        admissible, key=lambda one: (one.cost, abs(one.total_kw - need.need_kw)), default=solutions[-1]
    )
    awards = [_award(step, kw) for step, kw in walk[: best.length]]
    if best.length < len(walk):
        awards.append(_award(walk[best.length][0], best.last_kw))
    return awards


def record(need: Need, awards: Sequence[Award], past: History) -> None:
    """Adds a replayed activation to the history."""
    for award in awards:
        past[need.quarter].taken_kw[need.up, award.block.position] += award.assigned_kw
    remember(need.quarter, as_activated(need, awards), past)


def as_activated(need: Need, awards: Iterable[Award], minute: int | None = None) -> list[Activated]:
    return [
        Activated(need.direct, need.up, block.unit, block.offer_id, block.technical_link, kw, None, minute)
        for block, kw, *_ in awards
        if kw
    ]


def remember(quarter: int, activated: Iterable[Activated], past: History) -> None:
    """Notes what links and limits depend on. A direct activation lasts through the next quarter-hour."""
    now = past[quarter]
    for one in activated:
        signed_kw = one.kw if one.up else -one.kw
        now.net_up_kw[one.unit] += signed_kw
        if one.offer_id is None:
            now.untold.add(one.unit)
        else:
            (now.direct if one.direct else now.scheduled).add((one.unit, one.offer_id))
        if one.direct:
            past[quarter + 1].net_up_kw[one.unit] += signed_kw
            if one.technical_link is not None:
                now.direct_links.add((one.unit, one.technical_link))


def _walk(need: Need, steps: Iterable[Step]) -> tuple[list[tuple[Step, int]], list[_Solution]]:
    """Fills the need exactly, skipping each block that cannot be cut where the need ends.

    Each skip leaves two other solutions: stopping before the block, and taking the least that it allows.
    The walk itself is the last solution. Downward the operator is paid, so the cost is negative.
    """
    sign = 1 if need.up else -1
    walk: list[tuple[Step, int]] = []
    solutions: list[_Solution] = []
    total_kw = cost = 0
    for step in steps if need.need_kw else ():
        price = sign * step.block.price_cents
        kw = min(step.max_kw, need.need_kw - total_kw)
        if kw < step.min_kw:
            kw = 0
            solutions.append(_Solution(len(walk), 0, total_kw, cost))
            solutions.append(
                _Solution(len(walk), step.min_kw, total_kw + step.min_kw, cost + step.min_kw * price)
            )
        walk.append((step, kw))
        total_kw += kw
        cost += kw * price
        if total_kw == need.need_kw:
            break
    return walk, [*solutions, _Solution(len(walk), 0, total_kw, cost)]


def _award(step: Step, assigned_kw: int) -> Award:
    if assigned_kw == step.max_kw:
        reason = step.reason or "assigned"
    elif assigned_kw:
        reason = "partly_assigned"
    else:
        reason = "skipped_indivisible" if step.min_kw == step.block.max_kw else "skipped_below_minimum"
    return Award(step.block, assigned_kw, reason, step.link)
