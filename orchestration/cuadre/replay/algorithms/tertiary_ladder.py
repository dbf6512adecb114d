"""What a tertiary activation may use of each block: P.O. 7.3 §6.2, Annex I.2 and Annex II.2."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import polars as pl

OfferKey = tuple[str, str]
"""A unit and an offer identifier."""


class Need(NamedTuple):
    """One activation. Quarter-hours are numbered consecutively, across days."""

    quarter: int
    direct: bool
    up: bool
    need_kw: int
    tolerance_kw: int


class Block(NamedTuple):
    """`min_kw` is 0 if fully divisible and `max_kw` if indivisible.

    `room_kw` is how far the unit can move in the block's direction before any tertiary activation (None:
    no known limit), and `limit` is what stops it. `next_…` are the same for the next quarter-hour.
    `doubt` names what the inputs leave open about the block.
    """

    position: int
    unit: str
    offer_id: str
    price_cents: int
    max_kw: int
    min_kw: int = 0
    allows_direct: bool = True
    technical_link: str | None = None
    room_kw: int | None = None
    limit: str | None = None
    next_room_kw: int | None = None
    next_limit: str | None = None
    doubt: str | None = None


class Activated(NamedTuple):
    """Power that an activation took of a unit. `offer_id` is None where the inputs do not tell the block."""

    direct: bool
    up: bool
    unit: str
    offer_id: str | None
    technical_link: str | None
    kw: int
    price_cents: int | None = None
    start_minute: int | None = None
    has_offer: bool = True


class Condition(NamedTuple):
    """A conditional link to a block of an earlier quarter-hour. `offer` is None if the inputs lack it."""

    name: str
    quarter: int
    offer: OfferKey | None


Conditions = Mapping[OfferKey, Sequence[Condition]]


@dataclass
class Quarter:
    """What has been activated so far in one quarter-hour. `taken_kw` is by (upward, ladder position).

    `untold` are the units of which some block was activated, without a word on which.
    """

    is_known: bool = True
    untold: set[str] = field(default_factory=set)
    scheduled: set[OfferKey] = field(default_factory=set)
    direct: set[OfferKey] = field(default_factory=set)
    direct_links: set[tuple[str, str]] = field(default_factory=set)
    taken_kw: Counter[tuple[bool, int]] = field(default_factory=Counter)
    net_up_kw: Counter[str] = field(default_factory=Counter)


History = defaultdict[int, Quarter]


class Step(NamedTuple):
    """What is open of a block. `reason` says why that is less than what was left of it."""

    block: Block
    max_kw: int
    min_kw: int = 0
    reason: str | None = None
    link: str | None = None


def in_ladder_order(blocks: pl.LazyFrame, ladder: Sequence[str]) -> pl.LazyFrame:
    """Annex II.2: by price; then fully divisible blocks, the smaller block, the earlier file.

    It works on a frame because a month has millions of blocks. The unit and the identifier settle what
    the annex leaves tied, so that the order of rows never matters.
    """
    merit = pl.when(pl.col("direction") == "up").then("price_cents").otherwise(-pl.col("price_cents"))
    ties = [pl.col("divisibility") != "full", "max_kw", "submitted_at", "unit", "offer_id"]
    return blocks.sort([*ladder, merit, *ties], nulls_last=True)


def open_steps(need: Need, ladder: Iterable[Block], conditions: Conditions, past: History) -> Iterator[Step]:
    """Each block of the ladder in turn, as this activation finds it."""
    sign = 1 if need.up else -1
    before, now, after = past[need.quarter - 1], past[need.quarter], past[need.quarter + 1]
    claimed_kw: dict[str, int] = {}
    for block in ladder:
        taken_kw = now.taken_kw.get((need.up, block.position), 0)
        if need.direct and not block.allows_direct:
            yield Step(block, 0, reason="scheduled_only")
        elif taken_kw == block.max_kw:
            yield Step(block, 0, reason="already_assigned")
        elif (block.unit, block.technical_link) in before.direct_links:
            yield Step(block, 0, reason="closed_by_technical_link", link=block.technical_link)
        elif conditions and (link := _closing_link(block, need, conditions, past)):
            yield Step(block, 0, reason="closed_by_conditional_link", link=link)
        else:
            room_kw, limit = block.room_kw, block.limit
            if room_kw is not None:
                room_kw -= sign * now.net_up_kw.get(block.unit, 0)
            if need.direct and block.next_room_kw is not None:
                next_room_kw = block.next_room_kw - sign * after.net_up_kw.get(block.unit, 0)
                if room_kw is None or next_room_kw < room_kw:
                    room_kw, limit = next_room_kw, block.next_limit
            # The ladder is checked before anything is assigned, so a unit's better blocks hold their room.
            held_kw = claimed_kw.get(block.unit, 0)
            step = _within_limit(block, taken_kw, None if room_kw is None else room_kw - held_kw, limit)
            claimed_kw[block.unit] = held_kw + step.max_kw
            yield step


def doubt_about(block: Block, need: Need, conditions: Conditions, past: History) -> str | None:
    """What may have closed the block, or left it open, without the inputs showing it."""
    linked = [
        (one.quarter, one.offer and one.offer[0]) for one in conditions.get((block.unit, block.offer_id), ())
    ]
    if block.technical_link is not None:
        linked.append((need.quarter - 1, block.unit))
    if any(
        unit is None or not past[quarter].is_known or unit in past[quarter].untold for quarter, unit in linked
    ):
        return "link_unknown"
    return block.doubt


def _within_limit(block: Block, taken_kw: int, room_kw: int | None, limit: str | None) -> Step:
    """Annex I.2: a block is truncated at the limit, or rejected if the limit reaches its minimum."""
    left_kw = block.max_kw - taken_kw
    min_kw = 0 if taken_kw else block.min_kw
    if room_kw is None or room_kw >= left_kw:
        return Step(block, left_kw, min_kw)
    if room_kw <= 0 or room_kw < min_kw:
        return Step(block, 0, reason=f"rejected_by_{limit}")
    return Step(block, room_kw, min_kw, f"truncated_by_{limit}")


def _closing_link(block: Block, need: Need, conditions: Conditions, past: History) -> str | None:
    """§6.2: the first condition that closes the block, in words."""
    for condition in conditions.get((block.unit, block.offer_id), ()):
        if condition.offer is None:
            continue
        scheduled = condition.offer in past[condition.quarter].scheduled
        direct = condition.offer in past[condition.quarter].direct
        closes = {
            "unavailable_if_activated": scheduled or direct,
            "unavailable_if_not_activated": not (scheduled or direct),
            "unavailable_if_scheduled": scheduled,
            "unavailable_if_direct": direct,
            "no_direct_if_scheduled": need.direct and scheduled,
            "no_direct_if_direct": need.direct and direct,
        }
        if closes[condition.name]:
            return f"{condition.name}: {condition.offer[1]}"
    return None
