"""One attempt to settle a month: what the assets of the graph share."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from cuadre.errors import Fault, InputError
from cuadre.readers.settings_file import load_settings
from cuadre.readers.sources import Source, find_sources
from cuadre.settings import Settings
from cuadre.settlement.gaps import check_gaps
from cuadre.settlement.identity import identify
from cuadre.settlement.request import Request
from cuadre.settlement.stages import Stages, keep_reading_findings
from cuadre.warehouse import Run, Warehouse
from cuadre.warehouse.publication import Identity, publish
from cuadre.warehouse.workdir import work_dir

if TYPE_CHECKING:
    from cuadre.workspace import Workspace

Progress = Callable[[str], None]

# Reading a national month's tables and telemetry at once peaks at about 2 GB.
_SIDE_BY_SIDE_BYTES = 3_000_000_000


def silent(step: str) -> None:
    """The progress of a run that nobody watches."""


@dataclass(frozen=True)
class Inputs:
    """The user's files as they were when the attempt began."""

    request: Request
    settings: Settings
    sources: list[Source]
    identity: Identity

    @classmethod
    def of(cls, request: Request) -> "Inputs":
        settings = load_settings(request.paths)
        sources = find_sources(request.paths, settings, request.overrides)
        return cls(request, settings, sources, identify(request, settings, sources))

    def check_unchanged(self) -> None:
        """Otherwise a run could hold figures that its hashes do not vouch for."""
        now = find_sources(self.request.paths, self.settings, self.request.overrides)
        changed = {source.name for source in set(now) ^ set(self.sources)}
        if not changed and load_settings(self.request.paths) != self.settings:
            changed = {"cuadre.toml"}
        if changed:
            problem = "changed while the run was reading; settle again once it is complete"
            raise InputError(Fault(name, problem) for name in sorted(changed))


@dataclass
class Attempt:
    inputs: Inputs
    folder: Path
    stages: Stages
    progress: Progress
    # For the manifest: the rows of each asset and the outcome of each check, by asset key.
    assets: dict[str, dict[str, Any]] = field(default_factory=dict)
    run: Run | None = None

    @cached_property
    def workspace(self) -> "Workspace":
        from cuadre.workspace import Workspace

        request = self.inputs.request
        return Workspace(self.folder, request.month, self.inputs.settings, request.rules)

    def read(self) -> None:
        from cuadre.readers.loader import load_month

        request = self.inputs.request
        try:
            side_by_side = request.memory_bytes >= _SIDE_BY_SIDE_BYTES
            load_month(self.workspace, list(request.paths), request.overrides, side_by_side=side_by_side)
        finally:
            # Also after a failure: a file that is being written looks damaged, and this says why.
            self.inputs.check_unchanged()
        keep_reading_findings(self.workspace)

    def publish(self) -> Run:
        request = self.inputs.request
        warehouse = Warehouse(request.warehouse)
        facts = {
            "edition": request.edition,
            "provisional": check_gaps(self.workspace.result_path("ledger"), request.provisional),
            "what_if": self.workspace.scan_input("coefficient_overrides").collect().height > 0,
            "assets": self.assets,
        }
        self.run = publish(warehouse, self.workspace.run_dir, self.inputs.identity, request.label, facts)
        warehouse.refresh()
        return self.run


@contextmanager
def start_attempt(inputs: Inputs, progress: Progress = silent) -> Iterator[Attempt]:
    request = inputs.request
    with work_dir(request.warehouse.resolve()) as folder, Stages(request.memory_bytes) as stages:
        yield Attempt(inputs, folder, stages, progress)
