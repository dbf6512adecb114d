"""The curtailment replay, from and to the workspace."""

import polars as pl

from cuadre.clearing.stages.schemas import CURTAILMENT
from cuadre.workspace import Workspace


def run(workspace: Workspace) -> None:
    workspace.write_result("curtailment_replay", pl.DataFrame(schema=CURTAILMENT))
    workspace.write_findings("curtailment_replay", pl.DataFrame({"severity": []}))
