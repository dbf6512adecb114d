from collections.abc import Sequence

import polars as pl

from cuadre.readers.model import TelemetrySource
from cuadre.srap.results import SAMPLES_SCHEMA
from cuadre.workspace import Workspace


def keep_srap_samples(workspace: Workspace, sources: Sequence[TelemetrySource]) -> None:
    workspace.write_input("srap_samples", pl.DataFrame(schema=SAMPLES_SCHEMA))
