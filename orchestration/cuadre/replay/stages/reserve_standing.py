"""Sets a day's reserve blocks against what the operator assigned and published."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

import polars as pl

from cuadre.core.draft import DraftRun
from cuadre.replay.algorithms import reserve
from cuadre.replay.algorithms.reserve import Award, Block, Headrooms, Ladders
from cuadre.replay.algorithms.reserve_changes import Holding
from cuadre.replay.stages.findings import ReplayFindings
from cuadre.replay.stages.frames import as_integer
from cuadre.replay.stages.standing import agree, incompleteness


class Assignment(NamedTuple):
    unit: str
    block: int | None
    kw: int
    price_cents: int | None


class Row(NamedTuple):
    hour: int
    unit: str
    block: int | None
    auction_kw: int | None
    assigned_kw: int | None
    marginal_cents: int | None
    transferred_from: str | None
    reason: str
    standing: str


@dataclass
class ReserveDay:
    """All by hour. `transferring` has the first hour from which each unit gave or took reserve."""

    day: date
    findings: ReplayFindings
    actual: Mapping[int, list[Assignment]]
    published_cents: Mapping[int, int]
    reduced_needs_kw: Mapping[int, int]
    transferring: Mapping[str, int]
    offering: set[str]

    @classmethod
    def read(cls, draft: DraftRun, day: date, findings: ReplayFindings) -> "ReserveDay":
        def rows(table: str) -> pl.DataFrame:
            return draft.scan_input(table).filter(date=day).collect()

        assigned = rows("reserve_assignments").filter(~pl.col("mer").fill_null(False))
        actual = defaultdict(list)
        fields = "period", "unit", "block", as_integer("assigned_mw"), as_integer("price_eur_mw")
        for hour, *terms in assigned.select(fields).iter_rows():
            actual[hour].append(Assignment(*terms))
        transfers = rows("reserve_transfers").unpivot(["unit", "to_unit"], index="period")
        return cls(
            day,
            findings,
            actual,
            dict(rows("reserve_prices").select("period", as_integer("price_eur_mw")).iter_rows()),
            dict(rows("reserve_reductions").select("period", as_integer("reduced_need_mw")).iter_rows()),
            dict(transfers.group_by("value").agg(pl.col("period").min()).iter_rows()),
            set(draft.scan_result("judged_reserve_offers").filter(date=day).select("unit").collect()["unit"]),
        )

    def against_prices(
        self, hours: Iterable[int], blocks: Sequence[Block], rooms: Headrooms
    ) -> Iterator[Row]:
        """One party's blocks. Without a published price, its own dearest assigned block still bounds it."""
        for hour in hours:
            own, published = [block for block in blocks if block.hour == hour], self.published_cents.get(hour)
            reached = self._dearest_assigned(hour, own) if published is None else published
            at = {"date": self.day, "period": hour}
            if published is None:
                self.findings.not_checked("no_reserve_price", at)
            if reached is None:
                continue
            self.findings.replayed(at)
            for award in reserve.offered_up_to(reached, own, rooms):
                block, doubt = award.block, self._doubt(award, reached)
                if published is None and block.price_cents > reached:
                    doubt = "price_unknown"
                elif doubt and self._by_unit(hour)[block.unit] < award.assigned_kw:
                    self.findings.not_checked(doubt, at | {"unit": block.unit})
                kw, standing = None if doubt else award.assigned_kw, self._standing(award, reached)
                yield Row(
                    hour, block.unit, block.number, kw, kw, published, None, doubt or award.reason, standing
                )

    def against_auction(
        self, hours: Iterable[int], auction: Ladders, holdings: Sequence[Holding]
    ) -> Iterator[Row]:
        """The whole system's. Of an hour held in part, only what beat a taken block is due."""
        doubts = {hour: self._incompleteness(hour, auction[hour], holdings) for hour in hours}
        for hour, doubt in doubts.items():
            if doubt and any(self.actual.values()):
                self.findings.not_checked(doubt, {"date": self.day, "period": hour})
        # A series ties the day's hours together.
        is_day_in_doubt = any(doubts.values()) and bool(reserve.all_series(auction))
        won = {
            (hour, one.block.unit, one.block.number): one
            for hour, ladder in auction.items()
            for one in ladder
        }
        for one in holdings:
            ladder, award = auction[one.hour], won.get((one.hour, one.unit, one.block_number or 0))
            standing = "exact"
            if is_day_in_doubt or doubts.get(one.hour, "no need"):
                # The published price outlasts a reduction, which the inputs may lack too.
                reached = self._dearest_assigned(one.hour, [each.block for each in ladder])
                standing = self._standing(award, reached) if award else "unknown"
            amounts = award.assigned_kw if award else 0, one.assigned_kw, reserve.marginal_cents(ladder)
            yield Row(
                one.hour, one.unit, one.block_number, *amounts, one.transferred_from, one.reason, standing
            )

    def _incompleteness(self, hour: int, ladder: Sequence[Award], holdings: Iterable[Holding]) -> str | None:
        replayed: Counter[str] = Counter()
        for one in (one for one in holdings if one.hour == hour):
            replayed[one.unit] += one.assigned_kw
        if agree(replayed, self._by_unit(hour)):
            return None
        undated = [one.block for one in ladder if one.block.arrival == reserve.UNKNOWN_ARRIVAL]
        marginal = [block for block in undated if block.price_cents == reserve.marginal_cents(ladder)]
        if len({reserve.merit(block)[:3] for block in marginal}) < len(marginal):
            return "tie_unknown"
        return incompleteness(replayed, self._by_unit(hour), self.offering | set(replayed))

    def _doubt(self, award: Award, reached_cents: int) -> str | None:
        """Why a block within the price may lawfully have got less than was open of it."""
        block = award.block
        if block.hour >= self.transferring.get(block.unit, block.hour + 1):
            return "may_be_transferred"
        given = [
            one for one in self.actual[block.hour] if (one.unit, one.block) == (block.unit, block.number)
        ]
        if sum(one.kw for one in given) >= award.assigned_kw:
            return None
        if block.hour in self.reduced_needs_kw:
            return "may_be_reduced"
        if block.price_cents == reached_cents:
            return "at_marginal"
        return "may_be_skipped" if block.condition else None

    def _standing(self, award: Award, reached_cents: int | None) -> str:
        block = award.block
        if reached_cents is None or self._doubt(award, reached_cents):
            return "unknown"
        if block.price_cents > self.published_cents.get(block.hour, block.price_cents):
            return "beyond"
        return "due" if block.price_cents <= reached_cents else "unknown"

    def _dearest_assigned(self, hour: int, blocks: Sequence[Block]) -> int | None:
        """Among the blocks that can be cut: a reduction may keep any other and release cheaper ones."""
        given = [one for one in self.actual[hour] if one.kw]
        named = {(one.unit, one.block) for one in given}
        priced = {(one.unit, one.price_cents) for one in given}
        return max(
            (
                block.price_cents
                for block in blocks
                if not block.condition
                and ((block.unit, block.number) in named or (block.unit, block.price_cents) in priced)
            ),
            default=None,
        )

    def _by_unit(self, hour: int) -> Counter[str]:
        totals: Counter[str] = Counter()
        for one in self.actual[hour]:
            totals[one.unit] += one.kw
        return totals
