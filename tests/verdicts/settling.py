"""Settles real input files into a warehouse, without the processes and the graph of `cuadre settle`."""

from pathlib import Path

from cuadre.core.rulebook import edition_on
from cuadre.warehouse import Run, Warehouse
from cuadre.warehouse.publication import Identity, publish
from tests.support import settle_models


def settled(work: Path, month: str, paths: list[Path], warehouse: Path | None = None) -> Run:
    draft = settle_models(work, month, paths)
    identity = Identity(month, work.name, draft.settings.model_dump(mode="json"), None, "0", "", "")
    facts = {"edition": edition_on(draft.month.first_day), "provisional": True, "what_if": False}
    return publish(Warehouse(warehouse or work / "warehouse"), draft.run_dir, identity, None, facts)
