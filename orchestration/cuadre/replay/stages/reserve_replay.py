"""Replays each day's auction of additional upward reserve, and stores the result."""

from collections.abc import Iterator
from datetime import date
from typing import Any

import polars as pl

from cuadre.core.draft import DraftRun
from cuadre.core.periods import period_start_utc
from cuadre.core.rulebook import Rulebook
from cuadre.offers.facts.common import unit_days
from cuadre.replay.algorithms import reserve
from cuadre.replay.algorithms.reserve import Block, Headroom, Headrooms, Ladders
from cuadre.replay.algorithms.reserve_changes import (
    Holding,
    Transfer,
    reduce_assignments,
    transfer_assignments,
)
from cuadre.replay.stages import frames
from cuadre.replay.stages.findings import ReplayFindings
from cuadre.replay.stages.frames import as_integer, euros, thousandths
from cuadre.replay.stages.headroom import least_of_period, room, with_bounds
from cuadre.replay.stages.programmes import quarters_of, with_programme
from cuadre.replay.stages.schemas import RESERVE

_TRANSFERS = "P.O. 3.9 §6"
_ROWS = pl.Schema(
    {
        "date": pl.Date(),
        "period": pl.Int32(),
        "start_utc": pl.Datetime("us"),
        "unit": pl.String(),
        "block": pl.Int32(),
        "auction_kw": pl.Int64(),
        "assigned_kw": pl.Int64(),
        "marginal_cents": pl.Int64(),
        "transferred_from": pl.String(),
        "reason": pl.String(),
    }
)


def run(draft: DraftRun) -> None:
    findings = ReplayFindings(draft, "reserve", "P.O. 3.9 Annex II")
    needs = (
        draft.scan_input("reserve_needs")
        .with_columns(need_kw=as_integer("need_mw"))
        .sort("start_utc")
        .collect()
    )
    parts = [] if needs.is_empty() else [_replay(draft, needs, findings)]
    frames.write_batches(draft, "reserve_replay", RESERVE, parts)
    findings.write()


def _replay(draft: DraftRun, needs: pl.DataFrame, findings: ReplayFindings) -> pl.LazyFrame:
    offers = (
        frames.valid_offers(draft, "reserve_offers")
        .join(needs.lazy().select("date"), on="date", how="semi")
        .with_columns(
            power_kw=as_integer("power_mw"),
            price_cents=as_integer("price_eur_mw"),
            arrival=pl.col("submitted_at").dt.epoch().fill_null(pl.Int64.max()),
        )
        .collect()
    )
    transfers = _admissible_transfers(draft, findings)
    headrooms = _headrooms(draft, needs, offers, transfers, findings)
    reductions = (
        draft.scan_input("reserve_reductions")
        .select("date", "period", as_integer("reduced_need_mw"))
        .collect()
    )
    rulebook = Rulebook.of(draft)
    rows: list[tuple[Any, ...]] = []
    for day in needs["date"].unique(maintain_order=True):
        day_needs, day_offers = needs.filter(date=day), offers.filter(date=day)
        fields = day_offers.select(
            "period", "unit", "block", "power_kw", "price_cents", "condition", "arrival"
        )
        margin = rulebook.coefficient("reserve_margin_share", day)
        auction = reserve.run_auction(
            dict(day_needs.select("period", "need_kw").iter_rows()),
            map(Block._make, fields.iter_rows()),
            headrooms.get(day, {}),
            margin,
            int(rulebook.coefficient("reserve_max_iterations", day)),
        )
        for need in day_needs.iter_rows(named=True):
            if ladder := auction[need["period"]]:
                assigned_kw = reserve.total_kw(ladder)
                covered = reserve.covers(assigned_kw, need["need_kw"], margin)
                findings.replayed(need, 0 if covered else need["need_kw"] - assigned_kw)
            else:
                findings.not_replayed(need)
        reduced = reduce_assignments(
            auction, dict(reductions.filter(date=day).drop("date").iter_rows()), margin
        )
        rows += _rows(
            day, auction, _transfer(reduced, transfers.filter(date=day), headrooms.get(day, {}), findings)
        )
    terms = offers.select(
        "date", "period", "unit", "block", "price_eur_mw", *frames.SOURCE_COLUMNS, offered_mw="power_mw"
    )
    return (
        pl.LazyFrame(rows, schema=_ROWS, orient="row")
        .join(terms.lazy(), on=["date", "period", "unit", "block"], how="left", maintain_order="left")
        .with_columns(
            delivery_date="date",
            auction_mw=thousandths("auction_kw"),
            assigned_mw=thousandths("assigned_kw"),
            marginal_price=euros("marginal_cents"),
        )
    )


def _rows(day: date, auction: Ladders, holdings: list[Holding]) -> Iterator[tuple[Any, ...]]:
    marginals = {hour: reserve.marginal_cents(ladder) for hour, ladder in auction.items()}
    starts = {hour: period_start_utc(day, hour, 60) for hour in auction}
    won_kw: dict[tuple[int, str, int | None], int] = {
        (hour, award.block.unit, award.block.number): award.assigned_kw
        for hour, ladder in auction.items()
        for award in ladder
    }
    for one in holdings:
        key = one.hour, one.unit, one.block_number
        amounts = won_kw.get(key, 0), one.assigned_kw, marginals[one.hour]
        yield day, one.hour, starts[one.hour], *key[1:], *amounts, one.transferred_from, one.reason


def _transfer(
    ladders: Ladders, rows: pl.DataFrame, headrooms: Headrooms, findings: ReplayFindings
) -> list[Holding]:
    requests = rows.partition_by("period", "unit", as_dict=True)
    transfers = [Transfer(hour, unit, group["to_unit"].to_list()) for (hour, unit), group in requests.items()]
    holdings, refused = transfer_assignments(ladders, transfers, headrooms)
    for transfer, hour in refused:
        message = (
            f"No reserve was transferred in this hour: {', '.join(transfer.substitutes)} cannot hold it all."
        )
        row = requests[transfer.first_hour, transfer.unit].row(0, named=True) | {"period": hour}
        findings.add("warning", "replay_transfer_refused", message, row, reference=_TRANSFERS)
    return holdings


def _admissible_transfers(draft: DraftRun, findings: ReplayFindings) -> pl.DataFrame:
    """§6 allows only another enabled unit of the same holder. In order of preference."""
    rows = draft.scan_input("reserve_transfers")
    holders = unit_days(draft, rows, ["participant"])
    substitutes = unit_days(draft, rows.select("date", unit="to_unit"), ["participant", "reserve_enabled"])
    same_holder = pl.col("participant") == pl.col("to_participant")
    judged = (
        rows.join(holders, on=["unit", "date"], how="left")
        .join(
            substitutes.rename({"unit": "to_unit", "participant": "to_participant"}),
            on=["to_unit", "date"],
            how="left",
        )
        .with_columns(
            admissible=same_holder.fill_null(False)
            & pl.col("reserve_enabled").fill_null(True)
            & (pl.col("unit") != pl.col("to_unit"))
        )
        .sort("preference", "to_unit", nulls_last=True)
        .collect()
    )
    for row in judged.filter(~pl.col("admissible")).iter_rows(named=True):
        message = (
            f"No reserve was transferred to {row['to_unit']}: it is not another enabled unit of the holder."
        )
        findings.add("warning", "replay_transfer_refused", message, row, reference=_TRANSFERS)
    return judged.filter("admissible")


def _headrooms(
    draft: DraftRun,
    needs: pl.DataFrame,
    offers: pl.DataFrame,
    transfers: pl.DataFrame,
    findings: ReplayFindings,
) -> dict[date, dict[tuple[int, str], Headroom]]:
    """Annex II.2 step 4: the least room above the PDVP in each hour with a need."""
    hours = needs.lazy().select("date", "period", "minutes", "start_utc")
    offering = hours.join(offers.lazy().select("unit", "start_utc"), on="start_utc")
    substituting = hours.join(transfers.lazy().select("date", unit="to_unit"), on="date")
    keys = quarters_of(pl.concat([offering, substituting]).unique()).collect()
    limits = frames.for_day_ahead(draft.scan_input("limits"))
    rooms = (
        with_bounds(with_programme(keys, draft, "PDVP"), draft, limits)
        .with_columns(**room("up"))
        .group_by("date", "period", "unit")
        .agg(least_of_period())
    )
    findings.count_unchecked(rooms)
    by_day: dict[date, dict[tuple[int, str], Headroom]] = {}
    for day, hour, unit, room_kw, limit in rooms.drop_nulls("room_kw").drop("lacks").iter_rows():
        by_day.setdefault(day, {})[hour, unit] = Headroom(room_kw, limit)
    return by_day
