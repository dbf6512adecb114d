"""The SRAP stage of a run: reads the stored inputs, and writes the results and findings."""

from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import asdict
from datetime import datetime
from decimal import ROUND_HALF_UP, Decimal
from operator import attrgetter

import polars as pl

from cuadre.core.draft import DraftRun
from cuadre.core.periods import Month, period_of
from cuadre.core.rulebook import Rulebook
from cuadre.findings import Finding, Severity, findings_frame
from cuadre.messages import Message, joined
from cuadre.replay.srap import records
from cuadre.replay.srap.arming import ArmingChecks, armed_times
from cuadre.replay.srap.disqualification import disqualification_findings, disqualifications
from cuadre.replay.srap.records import Activation, Arming, Plant, as_seconds
from cuadre.replay.srap.response import Outcome, Sample, judge_response, watched_span
from cuadre.replay.srap.results import RESULT_SCHEMAS

INPUTS = (
    "srap_plants",
    "srap_armings",
    "srap_activations",
    "srap_notices",
    "srap_samples",
    "units",
    "coefficient_overrides",
)

# What each response or hold other than a good one says, with the columns of `srap_responses` filled in.
_RESPONSE_TEXT = {
    "late": Message(
        "still above its target after {last_above_seconds} s, and on it after {on_target_seconds} s"
    ),
    "not_reduced": Message(
        "never seen on its target, and still above it {last_above_seconds} s after the signal"
    ),
    "too_coarse": Message(
        "the samples are too far apart to tell whether it was on its target at the deadline"
    ),
    "no_telemetry": Message("there is no telemetry while the order was in force"),
}
_HOLD_TEXT = {
    "broken": Message(
        "it rose above its target again {rose_again_seconds} s after the signal, before the release"
    ),
    "too_coarse": Message(
        "the samples are too far apart to tell whether it stayed on its target until the release"
    ),
    "no_release": Message("no release is given, so it cannot be told whether it stayed on its target"),
}


def check_srap(draft: DraftRun) -> None:
    month = draft.month
    plants = records.read_plants(draft)
    armings = records.read_armings(draft)
    outcomes = list(_outcomes(draft, records.read_activations(draft)))
    breaches = [outcome.activation for outcome in outcomes if outcome.verdict == "breach"]
    disqualified = disqualifications(plants, records.read_notices(draft), breaches, Rulebook.of(draft))

    findings = [*_response_findings(outcomes), *disqualification_findings(disqualified, month)]
    if armings:
        checks = ArmingChecks(month, plants, armings, disqualified)
        findings += _unarmed_findings(outcomes, armings)
        findings += checks.armed_while_disqualified()
        findings += checks.armed_while_not_enabled()
        findings += checks.out_of_turn(draft.settings.srap.rotation_hours)
        findings += checks.out_of_priority()

    results = {
        "srap_responses": [_response_row(outcome) for outcome in outcomes],
        "srap_disqualifications": [
            asdict(item)
            for item in disqualified
            if item.disqualified_from <= month.last_day and item.eligible_again_on >= month.first_day
        ],
        "srap_plant_months": list(_plant_rows(month, plants, armings, outcomes)),
    }
    for name, rows in results.items():
        draft.write_result(name, pl.DataFrame(rows, schema=RESULT_SCHEMAS[name]))
    draft.write_findings("srap", findings_frame(findings))


def _outcomes(draft: DraftRun, activations: Sequence[Activation]) -> Iterator[Outcome]:
    if not activations:
        return
    kinds = records.unit_attribute(draft, "kind")
    gap = records.as_duration(draft.settings.srap.max_gap_seconds)
    stored = draft.scan_input("srap_samples").select("unit", "time", "power_mw").sort(pl.all()).collect()
    samples_of = {
        unit: [Sample(*row) for row in rows.drop("unit").iter_rows()]
        for (unit,), rows in stored.partition_by("unit", as_dict=True).items()
    }
    time = attrgetter("time")
    for activation in activations:
        samples = samples_of.get(activation.unit, [])
        start, end = watched_span(activation, gap)
        watched = samples[bisect_left(samples, start, key=time) : bisect_right(samples, end, key=time)]
        tolerance_mw = draft.settings.srap.tolerance_mw
        yield judge_response(activation, watched, kinds.get(activation.unit), tolerance_mw, gap)


def _response_row(outcome: Outcome) -> dict[str, object]:
    activation = outcome.activation

    def seconds_to(instant: datetime | None) -> Decimal | None:
        return None if instant is None else as_seconds(instant - activation.activated_at)

    return asdict(activation) | {
        "delivery_date": activation.day,
        "allowed_seconds": as_seconds(activation.allowed),
        "verdict": outcome.verdict,
        "response": outcome.response,
        "hold": outcome.hold,
        "last_above_seconds": seconds_to(outcome.last_above_at),
        "on_target_seconds": seconds_to(outcome.on_target_at),
        "rose_again_seconds": seconds_to(outcome.rose_again_at),
        "before_mw": outcome.before_mw,
        "reduced_mw": outcome.reduced_mw,
    }


def _response_findings(outcomes: Iterable[Outcome]) -> Iterator[Finding]:
    for outcome in outcomes:
        if outcome.verdict == "complied":
            continue
        texts = [_RESPONSE_TEXT.get(outcome.response), _HOLD_TEXT.get(outcome.hold or "")]
        row = _response_row(outcome)
        seconds = {
            name: row[name] for name in ("last_above_seconds", "on_target_seconds", "rose_again_seconds")
        }
        message = Message(
            "Ordered to {target_mw} MW within {allowed_seconds} s: {response}.",
            target_mw=row["target_mw"],
            allowed_seconds=row["allowed_seconds"],
            response=joined("; ", (Message(text, **seconds) for text in texts if text)),
        )
        if outcome.verdict == "breach":
            yield _finding("error", "srap_breach", message, outcome, "P.O. 3.11 §6")
        else:
            yield _finding("warning", "srap_undetermined", message, outcome, "P.O. 3.11 §5.2")


def _unarmed_findings(outcomes: Iterable[Outcome], armings: Iterable[Arming]) -> Iterator[Finding]:
    times = armed_times(armings)
    for outcome in outcomes:
        # An arming may be logged as ending at the very instant of its activation.
        instant = outcome.activation.activated_at
        if not any(map(times[outcome.activation.unit].covers, (instant, instant - records.MICROSECOND))):
            message = Message("Ordered to reduce power while it was not armed.")
            yield _finding("warning", "srap_not_armed", message, outcome, "P.O. 3.11 §5.1")


def _finding(
    severity: Severity, check_id: str, message: Message, outcome: Outcome, reference: str
) -> Finding:
    order = outcome.activation
    day, period = period_of(order.activated_at, 15)
    before_mw = outcome.before_mw and outcome.before_mw.quantize(Decimal("0.001"), ROUND_HALF_UP)
    place = (order.source_file, order.source_row)
    return Finding(severity, check_id, message, order.unit, day, period, *place, reference, before_mw)


def _plant_rows(
    month: Month, plants: Mapping[str, Plant], armings: Sequence[Arming], outcomes: Iterable[Outcome]
) -> Iterator[dict[str, object]]:
    """A row for each plant that was enabled, armed or activated in the month."""
    times = armed_times(armings)
    begun = Counter(arming.unit for arming in armings if arming.armed_at >= month.start_utc)
    units = {unit for unit, plant in plants.items() if any(map(plant.is_enabled, month.days))}
    units |= {unit for unit, time in times.items() if time.overlaps(month.start_utc, month.end_utc)}
    units |= {outcome.activation.unit for outcome in outcomes}
    for unit in sorted(units):
        armed = {"armings": begun[unit], "armed_hours": times[unit].hours(month.start_utc, month.end_utc)}
        yield (asdict(plants[unit]) if unit in plants else {"unit": unit}) | armed
