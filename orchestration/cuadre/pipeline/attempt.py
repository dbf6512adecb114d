"""One attempt to settle a month: what the assets of the graph share."""

from collections.abc import Callable
from dataclasses import dataclass

from cuadre.core.draft import DraftRun
from cuadre.core.reuse import write_index
from cuadre.core.rulebook import seed_rows
from cuadre.errors import CuadreError, Fault, InputError
from cuadre.messages import Message
from cuadre.pipeline.gaps import check_gaps
from cuadre.pipeline.processes import Processes
from cuadre.pipeline.snapshot import FileSnapshot
from cuadre.pipeline.stages import keep_reading_findings
from cuadre.reading.loader import load_month
from cuadre.warehouse import Run, Warehouse
from cuadre.warehouse.company import refuse_stranger, units_in
from cuadre.warehouse.publication import publish

# Reading a national month's tables and telemetry at once peaks at about 2 GB.
_SIDE_BY_SIDE_BYTES = 3_000_000_000


@dataclass
class Attempt:
    snapshot: FileSnapshot
    draft: DraftRun
    processes: Processes
    progress: Callable[[Message], None]
    run: Run | None = None

    def read(self) -> None:
        request = self.snapshot.request
        is_ample = request.memory_bytes >= _SIDE_BY_SIDE_BYTES
        try:
            load_month(self.draft, request.paths, request.overrides, side_by_side=is_ample, to_settle=True)
        finally:
            # Also after a failure: a file that is being written looks damaged, and this says why.
            self.snapshot.check_unchanged()
        if request.overrides and not self._is_what_if():
            raise InputError(
                [Fault(request.overrides.name, Message("has no coefficient; add a row, or omit --overrides"))]
            )
        units = units_in(self.draft.run_dir)
        refuse_stranger(Warehouse(request.warehouse).runs(), str(request.month), units)
        keep_reading_findings(self.draft)

    def publish(self) -> Run:
        require_declared_checks(self.draft)
        request = self.snapshot.request
        warehouse = Warehouse(request.warehouse)
        facts = {
            "edition": request.edition,
            "provisional": check_gaps(self.draft.result_path("ledger"), request.provisional),
            "what_if": self._is_what_if(),
            "recipe": self.snapshot.recipe,
            "reused_steps": write_index(self.draft),
        }
        self.run = publish(warehouse, self.draft.run_dir, self.snapshot.identity, request.label, facts)
        warehouse.refresh()
        return self.run

    def _is_what_if(self) -> bool:
        return self.draft.scan_input("coefficient_overrides").collect().height > 0


def require_declared_checks(draft: DraftRun) -> None:
    """No run is published with a finding whose effect on its amounts nobody has declared."""
    raised = set(draft.scan_result("findings").select("check_id").unique().collect()["check_id"])
    if undeclared := sorted(raised - {check["check_id"] for check in seed_rows("checks")}):
        raise CuadreError(
            Message(
                "nothing was published, because these checks have no declared effect: {checks}. "
                "This is a fault of Cuadre, not of the inputs: each needs a row in "
                "dbt_project/seeds/checks.csv",
                checks=", ".join(undeclared),
            )
        )
