"""Replays each day's auction of additional upward reserve, and stores the result."""

from datetime import date
from decimal import Decimal
from typing import Any

import polars as pl

from cuadre.core.draft import DraftRun
from cuadre.core.periods import period_start_utc
from cuadre.core.rulebook import Rulebook
from cuadre.messages import Message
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
from cuadre.replay.stages.reserve_standing import ReserveDay
from cuadre.replay.stages.schemas import RESERVE

_TRANSFERS = "P.O. 3.9 §6"
_HOUR = ("date", "period", "minutes", "start_utc")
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
        "standing": pl.String(),
    }
)


def run(draft: DraftRun) -> None:
    findings = ReplayFindings(draft, "reserve", "P.O. 3.9 Annex II")
    needs = draft.scan_input("reserve_needs").with_columns(need_kw=as_integer("need_mw"))
    if draft.settings.scope == "portfolio":
        # The hours that were called stand for the needs, whose size plays no part.
        tables = ("reserve_needs", "reserve_prices", "reserve_assignments")
        called = pl.concat(draft.scan_input(table).select(_HOUR) for table in tables).unique()
        needs = called.join(frames.offers_in_scope(draft, "reserve_offers"), on="start_utc", how="semi")
    hours = needs.sort("start_utc").collect()
    parts = [] if hours.is_empty() else [_replay(draft, hours, findings)]
    frames.write_batches(draft, "reserve_replay", RESERVE, parts)
    findings.write()


def _replay(draft: DraftRun, needs: pl.DataFrame, findings: ReplayFindings) -> pl.LazyFrame:
    offers = (
        frames.offers_in_scope(draft, "reserve_offers")
        .join(needs.lazy().select("date"), on="date", how="semi")
        .with_columns(
            power_kw=as_integer("power_mw"),
            price_cents=as_integer("price_eur_mw"),
            arrival=pl.col("submitted_at").dt.epoch().fill_null(reserve.UNKNOWN_ARRIVAL),
        )
        .collect()
    )
    transfers = _admissible_transfers(draft, findings)
    headrooms = _headrooms(draft, needs, offers, transfers, findings)
    rulebook = Rulebook.of(draft)
    rows: list[tuple[Any, ...]] = []
    for day in needs["date"].unique(maintain_order=True):
        day_needs, day_headrooms = needs.filter(date=day), headrooms.get(day, {})
        fields = ("period", "unit", "block", "power_kw", "price_cents", "condition", "arrival")
        blocks = list(map(Block._make, offers.filter(date=day).select(fields).iter_rows()))
        known = ReserveDay.read(draft, day, findings)
        if draft.settings.scope == "portfolio":
            day_rows = known.against_prices(day_needs["period"].to_list(), blocks, day_headrooms)
        else:
            margin = rulebook.coefficient("reserve_margin_share", day)
            iterations = int(rulebook.coefficient("reserve_max_iterations", day))
            needs_kw = dict(day_needs.select("period", "need_kw").iter_rows())
            auction = reserve.run_auction(needs_kw, blocks, day_headrooms, margin, iterations)
            _report_cover(day_needs, auction, margin, findings)
            reduced = reduce_assignments(auction, known.reduced_needs_kw, margin)
            holdings = _transfer(reduced, transfers.filter(date=day), day_headrooms, findings)
            day_rows = known.against_auction(needs_kw, auction, holdings)
        rows += [(day, hour, period_start_utc(day, hour, 60), *rest) for hour, *rest in day_rows]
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


def _report_cover(needs: pl.DataFrame, auction: Ladders, margin: Decimal, findings: ReplayFindings) -> None:
    for need in needs.iter_rows(named=True):
        if ladder := auction[need["period"]]:
            assigned_kw = reserve.total_kw(ladder)
            covered = reserve.covers(assigned_kw, need["need_kw"], margin)
            findings.replayed(need, 0 if covered else need["need_kw"] - assigned_kw)
        else:
            findings.not_replayed(need)


def _transfer(
    ladders: Ladders, rows: pl.DataFrame, headrooms: Headrooms, findings: ReplayFindings
) -> list[Holding]:
    requests = rows.partition_by("period", "unit", as_dict=True)
    transfers = [Transfer(hour, unit, group["to_unit"].to_list()) for (hour, unit), group in requests.items()]
    holdings, refused = transfer_assignments(ladders, transfers, headrooms)
    for transfer, hour in refused:
        message = Message(
            "No reserve was transferred in this hour: {units} cannot hold it all.",
            units=", ".join(transfer.substitutes),
        )
        row = requests[transfer.first_hour, transfer.unit].row(0, named=True) | {"period": hour}
        findings.note("warning", "replay_transfer_refused", message, row, reference=_TRANSFERS)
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
    is_known = pl.col("participant").is_not_null() & pl.col("to_participant").is_not_null()
    for row in judged.filter(~pl.col("admissible"), is_known).iter_rows(named=True):
        message = Message(
            "No reserve was transferred to {unit}: it is not another enabled unit of the holder.",
            unit=row["to_unit"],
        )
        findings.note("warning", "replay_transfer_refused", message, row, reference=_TRANSFERS)
    return judged.filter("admissible")


def _headrooms(
    draft: DraftRun,
    needs: pl.DataFrame,
    offers: pl.DataFrame,
    transfers: pl.DataFrame,
    findings: ReplayFindings,
) -> dict[date, dict[tuple[int, str], Headroom]]:
    """Annex II.2 step 4: the least room above the PDVP in each hour with a need."""
    hours = needs.lazy().select(_HOUR)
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
