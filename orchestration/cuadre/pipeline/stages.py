"""The stages between reading and pricing, in the order that Dagster and `cuadre verify` both follow."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

from cuadre.core.draft import DraftRun
from cuadre.offers import OFFER_TABLES, CheckOutcome, judge_offers
from cuadre.replay import REPLAYS, Replay, srap

READING_FINDINGS = "reading_findings"

_JUDGING_INPUTS = ("units", "prices", "schedules", "coefficient_overrides", "offer_columns")
_FURTHER_JUDGING_INPUTS = {
    "constraint_offers": ("unavailability",),
    "tertiary_offers": ("conditional_links", "tertiary_activations"),
    "reserve_offers": ("reserve_assignments",),
}


@dataclass(frozen=True)
class Stage:
    """It may read only its `inputs` and the earlier results in `after`, since it is reused by them."""

    name: str
    group: str
    run: Callable[[DraftRun], Sequence[CheckOutcome] | None]
    inputs: tuple[str, ...]
    # The first one names its asset in Dagster.
    results: tuple[str, ...]
    description: str
    findings: str
    after: tuple[str, ...] = ()
    judged_table: str | None = None


def _judging(table: str) -> Stage:
    inputs = (table, *_JUDGING_INPUTS, *_FURTHER_JUDGING_INPUTS[table])
    results = (f"judged_{table}", f"{table}_findings")
    description = f"Each block of `{table}`, with its offer as valid, rejected or superseded."
    run = partial(judge_offers, table=table)
    return Stage(f"judge_{table}", "offers", run, inputs, results, description, table, (), table)


def _replaying(replay: Replay) -> Stage:
    name, after = replay.name, (f"judged_{replay.judged}",)
    return Stage(name, "replay", replay.run, replay.inputs, (name,), replay.description, name, after)


def _srap() -> Stage:
    description = "Checks of the automatic power reduction system (P.O. 3.11)."
    return Stage("check_srap", "srap", srap.check_srap, srap.INPUTS, srap.RESULTS, description, "srap")


STAGES = (_srap(), *map(_judging, OFFER_TABLES), *map(_replaying, REPLAYS))


def keep_reading_findings(draft: DraftRun) -> None:
    """They cannot be found again without the user's files, so a run stores them with its inputs."""
    for part, path in enumerate(draft.findings_paths()):
        draft.write_input(READING_FINDINGS, draft.scan_findings(path.stem), part)
