"""One attempt to settle a month: what the assets of the graph share."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from cuadre.core.rulebook import seed_rows
from cuadre.errors import CuadreError
from cuadre.pipeline.gaps import check_gaps
from cuadre.pipeline.runner import StageRunner
from cuadre.pipeline.snapshot import FileSnapshot
from cuadre.warehouse import Run, Warehouse
from cuadre.warehouse.publication import publish
from cuadre.warehouse.workdir import work_dir

if TYPE_CHECKING:
    from cuadre.core.draft import DraftRun
    from cuadre.offers import CheckOutcome
    from cuadre.pipeline.stages import Stage
    from cuadre.pricing.build import NodeResult

Progress = Callable[[str], None]

# Reading a national month's tables and telemetry at once peaks at about 2 GB.
_SIDE_BY_SIDE_BYTES = 3_000_000_000
_FEW_ROWS_BYTES = 20_000


def silent(step: str) -> None:
    """The progress of a run that nobody watches."""


@dataclass
class Attempt:
    snapshot: FileSnapshot
    folder: Path
    runner: StageRunner
    progress: Progress
    # The runs of the month that had the same code and settings, the last first.
    earlier_runs: list[Run] = field(default_factory=list)
    run: Run | None = None

    @cached_property
    def draft(self) -> "DraftRun":
        from cuadre.core.draft import DraftRun
        from cuadre.core.reuse import INDEX

        request, settings = self.snapshot.request, self.snapshot.settings
        reusable = tuple(run.path for run in self.earlier_runs if run.is_intact(INDEX))
        return DraftRun(self.folder, request.month, settings, request.rules, self.snapshot.recipe, reusable)

    def read(self) -> None:
        from cuadre.pipeline.stages import keep_reading_findings
        from cuadre.reading.loader import load_month

        self.progress("Reading the inputs")
        request = self.snapshot.request
        try:
            side_by_side = request.memory_bytes >= _SIDE_BY_SIDE_BYTES
            load_month(
                self.draft,
                list(request.paths),
                request.overrides,
                side_by_side=side_by_side,
                to_settle=True,
            )
        finally:
            # Also after a failure: a file that is being written looks damaged, and this says why.
            self.snapshot.check_unchanged()
        keep_reading_findings(self.draft)

    def run_stage(self, stage: "Stage") -> list["CheckOutcome"]:
        self.progress("Judging offers and replaying allocations")
        return self.runner.run(self.draft, stage)

    def price(self) -> dict[str, "NodeResult"]:
        self.progress("Pricing in dbt")
        return self.runner.price(self.draft)

    def publish(self) -> Run:
        from cuadre.core.reuse import write_index

        self.progress("Publishing")
        require_declared_checks(self.draft)
        request = self.snapshot.request
        warehouse = Warehouse(request.warehouse)
        facts = {
            "edition": request.edition,
            "provisional": check_gaps(self.draft.result_path("ledger"), request.provisional),
            "what_if": self.draft.scan_input("coefficient_overrides").collect().height > 0,
            "recipe": self.snapshot.recipe,
            "reused_steps": write_index(self.draft),
        }
        self.run = publish(warehouse, self.draft.run_dir, self.snapshot.identity, request.label, facts)
        warehouse.refresh()
        return self.run


def require_declared_checks(draft: "DraftRun") -> None:
    """No run is published with a finding whose effect on its amounts nobody has declared."""
    raised = set(draft.scan_result("findings").select("check_id").unique().collect()["check_id"])
    if undeclared := sorted(raised - {check["check_id"] for check in seed_rows("checks")}):
        raise CuadreError(
            f"nothing was published, because these checks have no declared effect: {', '.join(undeclared)}. "
            "This is a fault of Cuadre, not of the inputs: each needs a row in dbt_project/seeds/checks.csv"
        )


@contextmanager
def start_attempt(snapshot: FileSnapshot, progress: Progress = silent) -> Iterator[Attempt]:
    request, recipe = snapshot.request, snapshot.recipe
    runs = Warehouse(request.warehouse).runs(request.month)
    earlier_runs = [run for run in reversed(runs) if run.manifest.get("recipe") == recipe]
    # Most corrections leave the offers as they were, and a few rows are read too soon for anything to load
    # meanwhile. In both cases the offers' judge is loaded only if it is called for.
    expects_judging = (
        not earlier_runs and sum(source.size_bytes for source in snapshot.sources) > _FEW_ROWS_BYTES
    )
    with (
        work_dir(request.warehouse.resolve()) as folder,
        StageRunner(request.memory_bytes, expects_judging) as runner,
    ):
        yield Attempt(snapshot, folder, runner, progress, earlier_runs)
