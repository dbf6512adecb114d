"""What happens to additional reserve after its auction: reductions (P.O. 3.9 §7) and transfers (§6)."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import NamedTuple

from cuadre.replay.algorithms.reserve import Headrooms, Ladders, all_series, covers, merit, total_kw


class Transfer(NamedTuple):
    first_hour: int
    unit: str
    substitutes: Sequence[str]


@dataclass
class Holding:
    """Reserve that a unit holds in an hour: for a block of its own, or in place of another unit."""

    hour: int
    unit: str
    assigned_kw: int
    reason: str
    block_number: int | None = None
    transferred_from: str | None = None


def reduce_assignments(auction: Ladders, reduced_needs_kw: Mapping[int, int], margin: Decimal) -> Ladders:
    """§7: releases the dearest blocks until each hour is down to its reduced need.

    A block that cannot be cut goes whole, and a series in all its hours, if the need stays covered within
    the margin. Otherwise it is kept and the next block is tried.
    """
    ladders = {hour: [replace(award) for award in ladder] for hour, ladder in auction.items()}
    series = all_series(ladders)
    held_kw = {hour: total_kw(ladder) for hour, ladder in ladders.items()}

    def can_release(hour: int, kw: int) -> bool:
        need_kw = reduced_needs_kw.get(hour)
        return need_kw is not None and held_kw[hour] > need_kw and covers(held_kw[hour] - kw, need_kw, margin)

    awards = [award for hour in reduced_needs_kw for award in ladders.get(hour, ())]
    for award in sorted(awards, key=lambda one: (merit(one.block), one.block.hour), reverse=True):
        block = award.block
        excess_kw = held_kw[block.hour] - reduced_needs_kw[block.hour]
        if excess_kw <= 0 or not award.assigned_kw:
            continue
        if block.condition is None:
            releases = [(award, min(excess_kw, award.assigned_kw))]
        else:
            together = series[block.unit] if block.condition == "all_or_nothing" else [award]
            releases = [(one, one.assigned_kw) for one in together]
        if all(can_release(one.block.hour, kw) for one, kw in releases):
            for one, kw in releases:
                one.assigned_kw -= kw
                one.reason = "reduced"
                held_kw[one.block.hour] -= kw
    return ladders


def transfer_assignments(
    ladders: Ladders, transfers: Iterable[Transfer], headrooms: Headrooms
) -> tuple[list[Holding], list[tuple[Transfer, int]]]:
    """§6: moves all of a unit's reserve to its substitutes, each filled in turn up to its headroom.

    Returns every holding, and each transfer and hour in which the substitutes lack room: nothing moves then.
    """
    in_order = sorted(transfers)
    holdings: list[Holding] = []
    refused: list[tuple[Transfer, int]] = []
    for hour, ladder in sorted(ladders.items()):
        held = [
            Holding(hour, one.block.unit, one.assigned_kw, one.reason, one.block.number) for one in ladder
        ]
        for transfer in in_order:
            if transfer.first_hour <= hour and not _move(held, transfer, hour, headrooms):
                refused.append((transfer, hour))
        holdings += held
    return holdings, refused


def _move(held: list[Holding], transfer: Transfer, hour: int, headrooms: Headrooms) -> bool:
    given_up = [one for one in held if one.unit == transfer.unit and one.assigned_kw]
    left_kw = sum(one.assigned_kw for one in given_up)
    taken: list[Holding] = []
    for unit in transfer.substitutes:
        kw = left_kw
        if headroom := headrooms.get((hour, unit)):
            kw = min(kw, headroom.room_kw - sum(one.assigned_kw for one in held if one.unit == unit))
        if kw > 0:
            taken.append(Holding(hour, unit, kw, "transferred_in", transferred_from=transfer.unit))
            left_kw -= kw
    if left_kw:
        return False
    for one in given_up:
        one.assigned_kw, one.reason = 0, "transferred_out"
    held += taken
    return True
