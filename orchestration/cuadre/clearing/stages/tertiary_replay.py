"""The tertiary replay, from and to the workspace."""

import polars as pl

from cuadre.clearing.stages.schemas import TERTIARY
from cuadre.workspace import Workspace


def run(workspace: Workspace) -> None:
    workspace.write_result("tertiary_replay", pl.DataFrame(schema=TERTIARY))
    workspace.write_findings("tertiary_replay", pl.DataFrame({"severity": []}))
