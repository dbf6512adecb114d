"""Replays phase 1 curtailment on the inputs of a run, and stores the result."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import fields, replace
from datetime import datetime
from typing import Any

import polars as pl

from cuadre.core.draft import DraftRun
from cuadre.core.rulebook import holds
from cuadre.messages import Message
from cuadre.replay.algorithms.curtailment import Cut, Unit, curtail
from cuadre.replay.stages import curtailment_inputs, frames
from cuadre.replay.stages.findings import ReplayFindings
from cuadre.replay.stages.frames import as_integer, thousandths
from cuadre.replay.stages.headroom import states_priorities
from cuadre.replay.stages.schemas import CURTAILMENT
from cuadre.replay.stages.standing import agree, incompleteness

_CUTS = pl.Schema(
    {
        "slot": pl.UInt32,
        "name": pl.String,
        "curtailed_kwh": pl.Int64,
        "armed_kwh": pl.Int64,
        "reason": pl.String,
        "standing": pl.String,
    }
)


def run(draft: DraftRun) -> None:
    findings = ReplayFindings(draft, "curtailment", "P.O. 3.2 of 2022 §6.1.3 b)")
    needs = (
        draft.scan_input("curtailment_needs")
        .with_columns(
            need_kwh=as_integer("need_mwh"),
            max_armed_kwh=as_integer("max_armed_mw") * pl.col("minutes") // 60,
        )
        .sort("start_utc", "minutes", "zone")
        .with_row_index("slot")
        .collect()
    )
    if draft.settings.scope == "portfolio":
        for need in needs.iter_rows(named=True):
            findings.not_checked("shared_with_rivals", need)
        needs = needs.clear()
    frames.write_batches(draft, "curtailment_replay", CURTAILMENT, _replay(draft, needs, findings))
    if any(holds("is_curtailment_by_regime", day, draft.forced_edition) for day in needs["date"].unique()):
        message = Message(
            "Curtailment is replayed by the 2022 text. That of 2013 ranks units by their regime first."
        )
        findings.note("info", "replay_indicative", message)
    findings.write(lacking=Message("PDBF or no unit in curtailment_factors"), tables=("limits",))


def _replay(draft: DraftRun, needs: pl.DataFrame, findings: ReplayFindings) -> Iterator[pl.LazyFrame]:
    members = draft.scan_input("curtailment_factors").select(pl.len()).collect().item()
    known_days = frames.days_of(draft.scan_input("redispatches"))
    for days in frames.batches((day, members * 96) for day in needs["date"].unique()):
        slots = needs.filter(pl.col("date").is_in(days))
        units = curtailment_inputs.zone_units(draft, slots, findings)
        by_slot = units.partition_by("slot", as_dict=True)
        curtailed_kwh: Counter[tuple[datetime, int, str]] = Counter()
        replayed: list[tuple[dict[str, Any], list[Cut]]] = []
        for need in slots.iter_rows(named=True):
            if (need["slot"],) not in by_slot:
                findings.not_replayed(need)
                continue
            zone = by_slot[(need["slot"],)].select(field.name for field in fields(Unit))
            members_of_zone = [Unit(*row) for row in zone.iter_rows()]
            replayed.append((need, _curtail_zone(need, members_of_zone, curtailed_kwh, findings)))
        rows: list[tuple[Any, ...]] = []
        for need, cuts in replayed:
            doubt = _doubt(draft, need, by_slot[(need["slot"],)], cuts, curtailed_kwh)
            if doubt and need["date"] in known_days:
                findings.not_checked(doubt, need)
            standing = "unknown" if doubt else "exact"
            rows += [
                (need["slot"], cut.unit.name, cut.curtailed_kwh, cut.armed_kwh, cut.reason, standing)
                for cut in cuts
            ]
        yield (
            pl.LazyFrame(rows, schema=_CUTS, orient="row")
            .join(slots.lazy().drop(frames.SOURCE_COLUMNS), on="slot", maintain_order="left")
            .join(units.lazy(), on=["slot", "name"], maintain_order="left")
            .with_columns(
                delivery_date="date",
                unit="name",
                factor="contribution",
                programme_mwh=thousandths("programme_kwh"),
                curtailed_mwh=thousandths("curtailed_kwh"),
                armed_mwh=thousandths("armed_kwh"),
            )
        )


def _doubt(
    draft: DraftRun,
    need: Mapping[str, Any],
    zone: pl.DataFrame,
    cuts: Sequence[Cut],
    curtailed_kwh: Counter[tuple[datetime, int, str]],
) -> str | None:
    """Why the zone's replay cannot be held against the operator."""
    # These are limited with no redispatch (§5; P.O. 3.8 §7.1.1).
    names = {cut.unit.name for cut in cuts if not cut.unit.testing and cut.reason != "wrong_breakdown"}
    replayed = {name: curtailed_kwh[need["start_utc"], need["minutes"], name] for name in names}
    actual = {name: kwh for name, kwh in zone.select("name", "actual_kwh").iter_rows() if name in names}
    if agree(replayed, actual):
        return None
    running = zone.filter(pl.col("programme_kwh") > 0, pl.col("factor") > 0)
    if running["kind"].has_nulls():
        return "unit_unknown"
    if running["lacks"].count():
        return "minimum_unknown"
    if running.height > 1 and not states_priorities(draft):
        return "priority_unknown"
    by_regime = holds("is_curtailment_by_regime", need["date"], draft.forced_edition)
    if by_regime and running["priority"].fill_null("ordinary").n_unique() > 1:
        return "regime_unknown"
    # Each programme is rounded to a whole MWh.
    return incompleteness(replayed, actual, names, rounding=500 * len(names))


def _curtail_zone(
    need: Mapping[str, Any],
    units: Sequence[Unit],
    curtailed_kwh: Counter[tuple[datetime, int, str]],
    findings: ReplayFindings,
) -> list[Cut]:
    """Where zones overlap, what an earlier one took off a unit relieves this one too."""
    period = need["start_utc"], need["minutes"]
    earlier_kwh = {unit.name: curtailed_kwh[*period, unit.name] for unit in units}
    left = [replace(unit, programme_kwh=unit.programme_kwh - earlier_kwh[unit.name]) for unit in units]
    need_kwh, max_armed_kwh = (
        need["need_kwh"] - sum(earlier_kwh[unit.name] for unit in units if unit.factor),
        need["max_armed_kwh"],
    )
    cuts, short_kwh = curtail(
        need_kwh, left, bool(need["contingency"]), need_kwh if max_armed_kwh is None else max_armed_kwh
    )
    if max_armed_kwh is None and any(cut.armed_kwh for cut in cuts):
        message = Message(
            "Load-reduction systems of zone {zone} were armed with no cap, for want of max_armed_mw.",
            zone=need["zone"],
        )
        findings.note("warning", "replay_limit_unchecked", message, need)
    for cut in cuts:
        curtailed_kwh[*period, cut.unit.name] += cut.curtailed_kwh
    findings.replayed(need, short_kwh, "MWh")
    return cuts
