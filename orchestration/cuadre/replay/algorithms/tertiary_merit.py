"""What a price that the ladder is known to have reached says of one party's tertiary blocks."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import takewhile

from cuadre.replay.algorithms.tertiary import Award
from cuadre.replay.algorithms.tertiary_ladder import (
    Activated,
    Block,
    Conditions,
    History,
    Need,
    doubt_about,
    open_steps,
)


def given_kw(block: Block, activated: Iterable[Activated]) -> int:
    """The most that the activations took of the block: those that name no block may all be its."""
    return sum(
        one.kw for one in activated if one.unit == block.unit and one.offer_id in (None, block.offer_id)
    )


def judge_by_price(
    need: Need,
    reached_cents: int,
    ladder: Iterable[Block],
    conditions: Conditions,
    past: History,
    activated: Sequence[Activated],
) -> Iterator[Award]:
    """Each block up to the price, with what was open of it. The size of the need plays no part.

    `activated` is what the operator took in this quarter-hour and direction, of either kind.
    """
    sign, now = 1 if need.up else -1, past[need.quarter]
    blocks = list(takewhile(lambda block: sign * block.price_cents <= sign * reached_cents, ladder))
    scheduled = [one for one in activated if not one.direct]
    same_kind = [one for one in activated if one.direct == need.direct]
    for block in blocks if need.direct else ():
        place = need.up, block.position
        now.taken_kw[place] = min(block.max_kw, max(now.taken_kw[place], given_kw(block, scheduled)))
    for step in list(open_steps(need, blocks, conditions, past)):
        block = step.block
        withheld_kw = max(0, step.max_kw - given_kw(block, same_kind))
        is_named = any(one.offer_id == block.offer_id and one.unit == block.unit for one in same_kind)
        if not step.max_kw or (is_named and not withheld_kw):
            doubt = None
        elif block.price_cents == reached_cents:
            doubt = "at_marginal"
        # One direct activation may skip a block, and a later one take only part of it.
        elif step.min_kw and (need.direct or not is_named):
            doubt = "may_be_skipped"
        else:
            doubt = doubt_about(block, need, conditions, past)
        if not doubt and not need.direct:
            # What was due here is not due again to a direct activation, and it holds the unit's room.
            now.taken_kw[need.up, block.position] += step.max_kw
            now.net_up_kw[block.unit] += sign * withheld_kw
        yield Award(block, step.max_kw, doubt or step.reason or "assigned", step.link, doubt)
