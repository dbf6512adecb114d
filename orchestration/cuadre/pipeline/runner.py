"""Runs each stage in the process that suits it, unless an earlier run has its outcome."""

from dataclasses import asdict, replace
from typing import TYPE_CHECKING, Self

from cuadre.core.resources import DBT_PROJECT_DIR
from cuadre.pipeline.helper import Helper
from cuadre.pricing.cache import ProjectCache
from cuadre.pricing.nodes import MANIFEST
from cuadre.pricing.runner import parse_ahead

if TYPE_CHECKING:
    from cuadre.core.draft import DraftRun
    from cuadre.offers import CheckOutcome
    from cuadre.pipeline.stages import Stage
    from cuadre.pricing.build import NodeResult

# At national size: the libraries, what reading leaves behind, and what DuckDB allocates outside its limit.
_OUTSIDE_DUCKDB_BYTES = 1_200_000_000
_LEAST_DUCKDB_BYTES = 500_000_000


class StageRunner:
    """Loads Great Expectations and dbt in helper processes, each while the stages before it run."""

    def __init__(self, memory_bytes: int, expects_judging: bool, use_cache: bool = True) -> None:
        self._memory_bytes, self._use_cache = memory_bytes, use_cache
        self._offers: Helper | None = None
        self.dbt = Helper("dbt.cli.main", "cuadre.pricing.build")
        self.dbt.start(parse_ahead, use_cache)
        if expects_judging:
            self._offers_helper()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self._close_offers()
        self.dbt.close()

    def manifest_json(self) -> bytes:
        return ProjectCache(DBT_PROJECT_DIR).read(MANIFEST) or self.dbt.call(parse_ahead, self._use_cache)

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

    def price(self, draft: "DraftRun") -> dict[str, "NodeResult"]:
        from cuadre.pricing.build import build_models

        self._close_offers()
        share_bytes = min(self._memory_bytes // 2, self._memory_bytes - _OUTSIDE_DUCKDB_BYTES)
        memory_bytes = max(share_bytes, _LEAST_DUCKDB_BYTES)
        results = self.dbt.call(build_models, draft, memory_bytes=memory_bytes, use_cache=self._use_cache)
        self.dbt.close()
        return results

    def _offers_helper(self) -> Helper:
        self._offers = self._offers or Helper("cuadre.offers", "cuadre.offers.expectations")
        return self._offers

    def _close_offers(self) -> None:
        if self._offers:
            self._offers.close()
        self._offers = None
