"""The stages that follow reading, each run in the process that suits it."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Self, TypeVar

from cuadre.settlement.helper import Helper

if TYPE_CHECKING:
    from cuadre.clearing import Replay
    from cuadre.transform import Build
    from cuadre.validation import CheckOutcome
    from cuadre.workspace import Workspace

Result = TypeVar("Result")

READING_FINDINGS = "reading_findings"
# At national size: the libraries, what reading leaves behind, and what DuckDB allocates outside its limit.
_OUTSIDE_DUCKDB_BYTES = 1_200_000_000
_LEAST_DUCKDB_BYTES = 500_000_000


def keep_reading_findings(workspace: "Workspace") -> None:
    """They cannot be found again without the user's files, so a run stores them with its inputs."""
    for part, path in enumerate(sorted(workspace.temp_dir("findings").glob("*.parquet"))):
        workspace.write_input(READING_FINDINGS, workspace.scan_findings(path.stem), part)


class Stages:
    """Loads Great Expectations and dbt in the order of need, each while the stages before it run."""

    def __init__(self, memory_bytes: int) -> None:
        self._memory_bytes = memory_bytes
        self._offers = Helper("cuadre.validation", "cuadre.validation.expectations")
        self._dbt: Helper | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self._offers.close()
        if self._dbt:
            self._dbt.close()

    def warm_dbt(self, workspace: "Workspace") -> Helper:
        from cuadre.transform.build import warm_up

        if self._dbt is None:
            self._dbt = Helper("cuadre.transform.runner", "cuadre.transform")
            self._dbt.start(warm_up, workspace.temp_dir("dbt-warm-up").absolute())
        return self._dbt

    def judge(self, workspace: "Workspace", table: str) -> list["CheckOutcome"]:
        from cuadre.validation import judge_offers

        return self._on_offers(workspace, judge_offers, table)

    def replay(self, workspace: "Workspace", replay: "Replay") -> None:
        self._on_offers(workspace, replay.run)

    def check_srap(self, workspace: "Workspace") -> None:
        from cuadre.srap import check_srap

        check_srap(workspace)

    def build_models(self, workspace: "Workspace") -> "Build":
        from cuadre.transform import build_models

        self._offers.close()
        share_bytes = min(self._memory_bytes // 2, self._memory_bytes - _OUTSIDE_DUCKDB_BYTES)
        dbt = self.warm_dbt(workspace)
        build = dbt.call(build_models, workspace, memory_bytes=max(share_bytes, _LEAST_DUCKDB_BYTES))
        dbt.close()
        return build

    def run_all(self, workspace: "Workspace") -> None:
        from cuadre.clearing import REPLAYS
        from cuadre.validation import OFFER_TABLES

        self.warm_dbt(workspace)
        self.check_srap(workspace)
        for table in OFFER_TABLES:
            self.judge(workspace, table)
        for replay in REPLAYS:
            self.replay(workspace, replay)
        self.build_models(workspace)

    def _on_offers(self, workspace: "Workspace", stage: Callable[..., Result], *arguments: object) -> Result:
        from cuadre.validation import OFFER_TABLES

        if any(workspace.scan_input(table).head(1).collect().height for table in OFFER_TABLES):
            return self._offers.call(stage, workspace, *arguments)
        # With no offers to judge, Great Expectations is not worth waiting for.
        self._offers.close()
        return stage(workspace, *arguments)
