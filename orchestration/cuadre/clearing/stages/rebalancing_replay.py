"""The rebalancing replay, from and to the workspace."""

import polars as pl

from cuadre.clearing.stages.schemas import REBALANCING
from cuadre.workspace import Workspace


def run(workspace: Workspace) -> None:
    workspace.write_result("rebalancing_replay", pl.DataFrame(schema=REBALANCING))
    workspace.write_findings("rebalancing_replay", pl.DataFrame({"severity": []}))
