"""The SRAP stage of a run."""

import polars as pl

from cuadre.findings import findings_frame
from cuadre.srap.results import RESULT_SCHEMAS
from cuadre.workspace import Workspace

INPUTS = ("srap_plants", "srap_armings", "srap_activations", "srap_notices", "telemetry", "units")


def check_srap(workspace: Workspace) -> None:
    for name, schema in RESULT_SCHEMAS.items():
        workspace.write_result(name, pl.DataFrame(schema=schema))
    workspace.write_findings("srap", findings_frame([]))
