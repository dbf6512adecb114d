"""The auction of additional upward reserve for one day: P.O. 3.9 Annex II."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

UNKNOWN_ARRIVAL = 2**63 - 1


class Block(NamedTuple):
    """A unit's `all_or_nothing` blocks are one series. `arrival` ranks the offers by when they were sent."""

    hour: int
    unit: str
    number: int
    power_kw: int
    price_cents: int
    condition: str | None = None
    arrival: int = 0


class Headroom(NamedTuple):
    """What a unit can add to its PDVP, and the limit that sets it."""

    room_kw: int
    limit: str


Headrooms = Mapping[tuple[int, str], Headroom]
"""By hour and unit. A unit with no known limit is absent."""


@dataclass
class Award:
    block: Block
    assigned_kw: int = 0
    reason: str = "not_needed"


Ladders = dict[int, list[Award]]
"""Each hour's blocks in merit order."""

_WITHDRAWN = "series_withdrawn"


def merit(block: Block) -> tuple[int, bool, int, int, int, str]:
    """Steps 1 and 2: by price; then divisible blocks, the smaller block, the one received first."""
    cannot_be_cut = block.condition is not None
    return block.price_cents, cannot_be_cut, block.power_kw, block.arrival, block.number, block.unit


def total_kw(ladder: Iterable[Award]) -> int:
    return sum(award.assigned_kw for award in ladder)


def covers(assigned_kw: int, need_kw: int, margin: Decimal) -> bool:
    return assigned_kw >= need_kw * (1 - margin)


def marginal_cents(ladder: Iterable[Award]) -> int | None:
    return max((award.block.price_cents for award in ladder if award.assigned_kw), default=None)


def all_series(ladders: Ladders) -> dict[str, list[Award]]:
    series: dict[str, list[Award]] = defaultdict(list)
    for ladder in ladders.values():
        for award in ladder:
            if award.block.condition == "all_or_nothing":
                series[award.block.unit].append(award)
    return series


def run_auction(
    needs_kw: Mapping[int, int],
    blocks: Iterable[Block],
    headrooms: Headrooms,
    margin: Decimal,
    max_iterations: int,
) -> Ladders:
    ladders: Ladders = {hour: [] for hour in needs_kw}
    for block in sorted(blocks, key=merit):
        ladders.setdefault(block.hour, []).append(Award(block))
    open_hours = list(needs_kw)
    withdrawn_units: set[str] = set()
    for _ in range(max_iterations):
        for hour in open_hours:
            standing = [award for award in ladders[hour] if not _of_series(award.block, withdrawn_units)]
            _fill(standing, needs_kw[hour], headrooms, margin)
        withdrawn = _withdraw_broken_series(ladders)
        withdrawn_units |= {block.unit for block in withdrawn}
        open_hours = [
            hour
            for hour in sorted({block.hour for block in withdrawn})
            if not covers(total_kw(ladders[hour]), needs_kw[hour], margin)
        ]
        if not open_hours:
            break
    for ladder in ladders.values():
        _explain_unreached(ladder)
    return ladders


def offered_up_to(price_cents: int, blocks: Iterable[Block], headrooms: Headrooms) -> list[Award]:
    """One hour's blocks, with all that was open of those up to the price, as if the need had no end."""
    ladder = [Award(block, reason="above_marginal") for block in sorted(blocks, key=merit)]
    within = [award for award in ladder if award.block.price_cents <= price_cents]
    _fill(within, sum(award.block.power_kw for award in within), headrooms, Decimal(0))
    return ladder


def _of_series(block: Block, units: set[str]) -> bool:
    return block.condition == "all_or_nothing" and block.unit in units


def _fill(ladder: list[Award], need_kw: int, headrooms: Headrooms, margin: Decimal) -> None:
    """Steps 3 and 4: adds to what the hour already has, until its need is met.

    The next price is opened only while the need is not covered within the margin.
    """
    held_kw: Counter[str] = Counter()
    for award in ladder:
        held_kw[award.block.unit] += award.assigned_kw
    missing_kw = need_kw - held_kw.total()
    open_cents = None
    for award in ladder:
        block = award.block
        if missing_kw <= 0 or (
            block.price_cents != open_cents and covers(need_kw - missing_kw, need_kw, margin)
        ):
            return
        open_cents = block.price_cents
        left_kw = block.power_kw - award.assigned_kw
        if not left_kw:
            continue
        open_kw, limit = left_kw, None
        if headroom := headrooms.get((block.hour, block.unit)):
            open_kw, limit = max(0, min(left_kw, headroom.room_kw - held_kw[block.unit])), headroom.limit
        if block.condition is None:
            kw = min(open_kw, missing_kw)
            if kw == left_kw:
                award.reason = "assigned"
            elif kw < open_kw:
                award.reason = "partly_assigned"
            else:
                award.reason = f"truncated_by_{limit}" if award.assigned_kw + kw else f"rejected_by_{limit}"
        elif open_kw < left_kw:
            kw, award.reason = 0, f"rejected_by_{limit}"
        elif left_kw - missing_kw > need_kw * margin:
            kw, award.reason = 0, "skipped_indivisible"
        else:
            kw, award.reason = left_kw, "assigned"
        award.assigned_kw += kw
        held_kw[block.unit] += kw
        missing_kw -= kw


def _withdraw_broken_series(ladders: Ladders) -> list[Block]:
    """Step 5: takes back each series that got only some of its hours. Returns the blocks taken back."""
    withdrawn: list[Block] = []
    for series in all_series(ladders).values():
        assigned = [award for award in series if award.assigned_kw]
        if len(assigned) < len(series):
            for award in assigned:
                award.assigned_kw, award.reason = 0, _WITHDRAWN
                withdrawn.append(award.block)
            for award in series if assigned else ():
                if award.reason == "not_needed":
                    award.reason = _WITHDRAWN
    return withdrawn


def _explain_unreached(ladder: list[Award]) -> None:
    marginal = marginal_cents(ladder)
    for award in ladder:
        if award.reason == "not_needed" and marginal is not None:
            award.reason = "lost_tie" if award.block.price_cents == marginal else "above_marginal"
