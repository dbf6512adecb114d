"""Replays one quarter-hour of tertiary regulation after another, each on what the last two left."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple

import polars as pl

from cuadre.core.periods import period_of
from cuadre.core.rulebook import Rulebook
from cuadre.replay.algorithms.tertiary import Award, activate, as_activated, record, remember, tolerance_kw
from cuadre.replay.algorithms.tertiary_ladder import (
    Activated,
    Block,
    Conditions,
    History,
    Need,
    Quarter,
    doubt_about,
)
from cuadre.replay.algorithms.tertiary_merit import given_kw, judge_by_price
from cuadre.replay.stages.findings import ReplayFindings
from cuadre.replay.stages.programmes import QUARTER
from cuadre.replay.stages.standing import incompleteness

Row = Mapping[str, Any]
_BLOCKS_READ_AT_ONCE = 48
# An energy is rounded to the kWh, so the power that it shows may be this far out.
_ROUNDING_KW = 2


class Outcome(NamedTuple):
    """Of one activation. `reached_cents` is a price that its ladder is known to have reached."""

    activation: int
    is_exact: bool
    reached_cents: int | None
    start_minute: int | None
    awards: list[Award]


@dataclass
class Quarters:
    """`known_days` have activations in the inputs. On the other `replayed_days` the replay's own stand in."""

    rulebook: Rulebook
    findings: ReplayFindings
    known_days: set[date]
    replayed_days: set[date]
    # These are of the days in hand.
    blocks: pl.DataFrame = field(default_factory=pl.DataFrame)
    actual: Mapping[int, list[Activated]] = field(default_factory=dict)
    _supposed: dict[int, list[Activated]] = field(default_factory=dict)

    def against_needs(self, rows: Sequence[Row], conditions: Conditions) -> list[Outcome]:
        """The whole system's activations of one quarter-hour."""
        quarter, day = rows[0]["quarter"], rows[0]["date"]
        past, actual = self._history(rows[0]), self.actual.get(quarter, [])
        own: list[Activated] = []
        doubts, results = [], []
        for row in rows:
            need = _need(row, tolerance_kw(row["need_kw"], *_tolerances(self.rulebook, day)))
            awards = activate(need, self._ladder(row), conditions, past)
            record(need, awards, past)
            own += as_activated(need, awards, row["start_minute"])
            short_kw = need.need_kw - sum(award.assigned_kw for award in awards)
            self.findings.replayed(row, short_kw if short_kw > need.tolerance_kw else 0)
            given = _of(actual, need.direct, need.up)
            for index, award in enumerate(awards):
                doubt = doubt_about(award.block, need, conditions, past)
                if doubt and award.assigned_kw != given_kw(award.block, given):
                    doubts.append(doubt)
                    awards[index] = award._replace(doubt=doubt)
            # Which direct activation takes a block depends on the whole ladder, so no price can tell it.
            results.append((row, None if need.direct else _reached_cents(row, given), awards))
        doubt = _incompleteness(rows, own, actual) or min(doubts, default=None)
        if day not in self.known_days:
            self._supposed[quarter] = own
        elif doubt:
            self.findings.not_checked(doubt, rows[0])
        elif unnamed := {one.unit for one in actual if one.offer_id is None}:
            kept = [one for one in actual if one.unit not in unnamed]
            self._supposed[quarter] = kept + [one for one in own if one.unit in unnamed]
        return [
            Outcome(row["activation"], not doubt, reached, row["start_minute"], awards)
            for row, reached, awards in results
        ]

    def against_prices(self, rows: Sequence[Row], conditions: Conditions) -> Iterator[Outcome]:
        """One party's blocks of one quarter-hour."""
        quarter = rows[0]["quarter"]
        past, actual = self._history(rows[0]), self.actual.get(quarter, [])
        for direct in (False, True):
            for row in (row for row in rows if (row["kind"] == "direct") == direct):
                need = _need(row)
                given = _of(actual, direct, need.up)
                reached, minute = _reached_cents(row, given), row["start_minute"]
                # A block that beats the party's own was due no later than that one.
                if minute is not None or any(one.price_cents == reached for one in given):
                    minutes = [minute, *(one.start_minute for one in given)]
                    minute = max((one for one in minutes if one is not None), default=None)
                awards: list[Award] = []
                if reached is not None:
                    same_way = [one for one in actual if one.up == need.up]
                    awards += judge_by_price(need, reached, self._ladder(row), conditions, past, same_way)
                self.findings.replayed(row)
                for award in awards:
                    doubt = award.doubt or ("minute_unknown" if direct and minute is None else None)
                    if doubt and award.assigned_kw > given_kw(award.block, given):
                        self.findings.not_checked(doubt, {**row, "unit": award.block.unit})
                yield Outcome(row["activation"], False, reached, minute, awards)
            remember(quarter, (one for one in actual if one.direct == direct), past)

    def _ladder(self, row: Row) -> Iterator[Block]:
        rows = self.blocks.slice(row["first"], row["blocks"]).iter_rows(buffer_size=_BLOCKS_READ_AT_ONCE)
        return map(Block._make, rows)

    def _history(self, row: Row) -> History:
        """No link reaches further back than two quarter-hours."""
        past: History = defaultdict(Quarter)
        for back in (2, 1):
            quarter = row["quarter"] - back
            day = row["date"] if row["period"] > back else period_of(row["start_utc"] - back * QUARTER, 15)[0]
            remember(quarter, self._supposed.get(quarter, self.actual.get(quarter, [])), past)
            past[quarter].is_known = day in self.known_days or day in self.replayed_days
        return past


def _tolerances(rulebook: Rulebook, day: date) -> list[Decimal]:
    return [rulebook.coefficient(f"tertiary_tolerance_{name}", day) for name in ("share", "max_mw")]


def _need(row: Row, tolerance: int = 0) -> Need:
    return Need(row["quarter"], row["kind"] == "direct", row["direction"] == "up", row["need_kw"], tolerance)


def _of(activated: Sequence[Activated], direct: bool, up: bool) -> list[Activated]:
    return [one for one in activated if (one.direct, one.up) == (direct, up)]


def _reached_cents(row: Row, given: Sequence[Activated]) -> int | None:
    """The published price, else the worst of the blocks that were taken."""
    if row["is_reached"]:
        return int(row["published_cents"])
    prices = [one.price_cents for one in given if one.price_cents is not None]
    return (max if row["direction"] == "up" else min)(prices, default=None)


def _incompleteness(rows: Sequence[Row], own: Sequence[Activated], actual: Sequence[Activated]) -> str | None:
    asked = {(row["kind"] == "direct", row["direction"] == "up") for row in rows}
    if any(not one.direct and (True, one.up) in asked and (False, one.up) not in asked for one in actual):
        return "needs_missing"
    # Where every direct activation has its minute, each is held to its own need.
    is_timed = all(one.start_minute is not None for one in (*own, *actual) if one.direct)
    for row in rows:
        need = _need(row)
        replayed, given = (
            [
                one
                for one in _of(activated, need.direct, need.up)
                if not (need.direct and is_timed) or one.start_minute == row["start_minute"]
            ]
            for activated in (own, actual)
        )
        offering = {one.unit for one in given if one.has_offer}
        if doubt := incompleteness(_by_unit(replayed), _by_unit(given), offering, _ROUNDING_KW * len(given)):
            return doubt
    return None


def _by_unit(activated: Sequence[Activated]) -> Counter[str]:
    totals: Counter[str] = Counter()
    for one in activated:
        totals[one.unit] += one.kw
    return totals
