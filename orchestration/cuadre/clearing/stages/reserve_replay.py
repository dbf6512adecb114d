"""The reserve replay, from and to the workspace."""

import polars as pl

from cuadre.clearing.stages.schemas import RESERVE
from cuadre.workspace import Workspace


def run(workspace: Workspace) -> None:
    workspace.write_result("reserve_replay", pl.DataFrame(schema=RESERVE))
    workspace.write_findings("reserve_replay", pl.DataFrame({"severity": []}))
