"""The stages after reading, and the pricing, as Dagster and `cuadre verify` both run them."""

from collections.abc import Callable, Sequence
from contextlib import closing
from dataclasses import asdict, dataclass, replace
from functools import partial

from cuadre.core import reuse
from cuadre.core.draft import DraftRun
from cuadre.core.footers import count_rows
from cuadre.offers import OFFER_TABLES, CheckOutcome, judge_offers
from cuadre.pipeline.processes import Processes
from cuadre.pricing.build import NodeResult, build_models
from cuadre.replay import REPLAYS, Replay, srap

READING_FINDINGS = "reading_findings"
# At national size: the libraries, what reading leaves behind, and what DuckDB allocates outside its limit.
_OUTSIDE_DUCKDB_BYTES = 1_200_000_000
_LEAST_DUCKDB_BYTES = 500_000_000
_JUDGING_INPUTS = ("units", "prices", "schedules", "coefficient_overrides", "offer_columns")
_FURTHER_JUDGING_INPUTS = {
    "constraint_offers": ("unavailability",),
    "tertiary_offers": ("conditional_links", "tertiary_activations", "unavailability", "limits"),
    "reserve_offers": ("reserve_assignments", "unavailability", "reserve_needs", "reserve_prices"),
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


def run_stage(draft: DraftRun, stage: Stage, processes: Processes) -> list[CheckOutcome]:
    """Unless an earlier run has its outcome."""
    read = [*map(draft.input_paths, stage.inputs), *([draft.result_path(name)] for name in stage.after)]
    ingredients = list(map(reuse.content_of, read))
    if notes := reuse.take(draft, stage.name, ingredients):
        return [CheckOutcome(**outcome) for outcome in notes["outcomes"]]
    if not any(count_rows(draft.input_paths(table)) for table in OFFER_TABLES):
        processes.close_offers()  # Great Expectations is not worth waiting for
    elif stage.judged_table:
        processes.start_offers()
    confined = replace(draft, readable_inputs=frozenset(stage.inputs))
    # Replays go to the helper too: what they take of memory is given back before dbt starts.
    helper = processes.offers if stage.judged_table or stage.after else None
    done = helper.call(stage.run, confined) if helper else stage.run(confined)
    outcomes = list(done or [])
    files = [*map(draft.result_path, stage.results), draft.findings_path(stage.findings)]
    reuse.keep(draft, stage.name, ingredients, files, {"outcomes": list(map(asdict, outcomes))})
    return outcomes


def price(draft: DraftRun, processes: Processes, memory_bytes: int) -> dict[str, NodeResult]:
    processes.close_offers()
    share_bytes = max(min(memory_bytes * 5 // 8, memory_bytes - _OUTSIDE_DUCKDB_BYTES), _LEAST_DUCKDB_BYTES)
    with closing(processes):
        return processes.dbt.call(
            build_models, draft, memory_bytes=share_bytes, use_cache=processes.use_cache
        )


def keep_reading_findings(draft: DraftRun) -> None:
    """They cannot be found again without the user's files, so a run stores them with its inputs."""
    for part, path in enumerate(draft.findings_paths()):
        draft.write_input(READING_FINDINGS, draft.scan_findings(path.stem), part)
