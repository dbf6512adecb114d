"""Runs each stage in the process that suits it, unless an earlier run has its outcome."""

from dataclasses import asdict, replace
from typing import TYPE_CHECKING, Self

from cuadre.pipeline.helper import Helper

if TYPE_CHECKING:
    from cuadre.core.draft import DraftRun
    from cuadre.offers import CheckOutcome
    from cuadre.pipeline.stages import Stage
    from cuadre.pricing import Build

# At national size: the libraries, what reading leaves behind, and what DuckDB allocates outside its limit.
_OUTSIDE_DUCKDB_BYTES = 1_200_000_000
_LEAST_DUCKDB_BYTES = 500_000_000
# Enough for the offers and the first models at once.
_HEAD_START_BYTES = 4_000_000_000


class StageRunner:
    """Loads Great Expectations and dbt in helper processes, each while the stages before it run."""

    def __init__(self, memory_bytes: int, expects_judging: bool) -> None:
        self._memory_bytes = memory_bytes
        self._offers: Helper | None = None
        self._dbt = Helper("cuadre.pricing.runner", "cuadre.pricing")
        self._is_dbt_warm = False
        if expects_judging:
            self._offers_helper()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self._close_offers()
        self._dbt.close()

    def warm_dbt(self, draft: "DraftRun") -> Helper:
        from cuadre.pricing.build import warm_up

        if not self._is_dbt_warm:
            self._is_dbt_warm = True
            self._dbt.start(warm_up, draft.temp_dir("dbt-warm-up").absolute())
        return self._dbt

    def start_pricing(self, draft: "DraftRun") -> None:
        """Beside the stages. A correction seldom has any to wait for."""
        from cuadre.pricing.head_start import make_head_start

        if self._memory_bytes >= _HEAD_START_BYTES and not draft.earlier_runs:
            self.warm_dbt(draft).start(make_head_start, draft, self._duckdb_bytes)

    def run(self, draft: "DraftRun", stage: "Stage") -> list["CheckOutcome"]:
        from cuadre.core import reuse
        from cuadre.offers import OFFER_TABLES, CheckOutcome

        read = [*map(draft.input_paths, stage.inputs), *([draft.result_path(name)] for name in stage.after)]
        ingredients = list(map(reuse.content_of, read))
        if notes := reuse.take(draft, stage.name, ingredients):
            return [CheckOutcome(**outcome) for outcome in notes["outcomes"]]
        if not any(draft.scan_input(table).head(1).collect().height for table in OFFER_TABLES):
            self._close_offers()  # Great Expectations is not worth waiting for
        elif stage.judged_table:
            self._offers_helper()
        confined = replace(draft, readable_inputs=frozenset(stage.inputs))
        # Replays go to the helper too: what they take of memory is given back before dbt starts.
        is_apart = self._offers and (stage.judged_table or stage.after)
        done = self._offers_helper().call(stage.run, confined) if is_apart else stage.run(confined)
        outcomes = list(done or [])
        files = [*map(draft.result_path, stage.results), draft.findings_path(stage.findings)]
        reuse.keep(draft, stage.name, ingredients, files, {"outcomes": list(map(asdict, outcomes))})
        return outcomes

    def price(self, draft: "DraftRun") -> "Build":
        from cuadre.pricing import build_models

        self._close_offers()
        dbt = self.warm_dbt(draft)
        build = dbt.call(build_models, draft, memory_bytes=self._duckdb_bytes)
        dbt.close()
        return build

    @property
    def _duckdb_bytes(self) -> int:
        share_bytes = min(self._memory_bytes // 2, self._memory_bytes - _OUTSIDE_DUCKDB_BYTES)
        return max(share_bytes, _LEAST_DUCKDB_BYTES)

    def _offers_helper(self) -> Helper:
        self._offers = self._offers or Helper("cuadre.offers", "cuadre.offers.expectations")
        return self._offers

    def _close_offers(self) -> None:
        if self._offers:
            self._offers.close()
        self._offers = None
