"""Runs a replay on a workspace of CSV text."""

import polars as pl

from cuadre.clearing import REPLAYS
from cuadre.settings import Settings
from tests.support import workspace_with

BY_NAME = {replay.name.removesuffix("_replay"): replay for replay in REPLAYS}


def judged_workspace(root, month="2024-04", scope="system", rejected_units=(), edition=None, **csv_texts):
    """Every offer is marked valid, but those of `rejected_units`."""
    workspace = workspace_with(root, month, Settings(scope=scope), edition, **csv_texts)
    status = pl.when(pl.col("unit").is_in(rejected_units)).then(pl.lit("rejected")).otherwise(pl.lit("valid"))
    for table in {replay.judged for replay in REPLAYS}:
        judged = workspace.scan_input(table).with_columns(status=status, broken_rules=pl.lit(None, pl.String))
        workspace.write_result(f"judged_{table}", judged)
    return workspace


def replayed(service, root, **arguments):
    """The result and the findings."""
    workspace, replay = judged_workspace(root, **arguments), BY_NAME[service]
    replay.run(workspace)
    return workspace.scan_result(replay.name).collect(), workspace.scan_findings(replay.name).collect()


def lines(frame, columns, **where):
    """Each row as text, with surplus zeros dropped and `-` for null."""

    def text(value):
        if value is None:
            return "-"
        return f"{value.normalize():f}" if hasattr(value, "normalize") else str(value)

    chosen = frame.filter(**where) if where else frame
    return [" ".join(map(text, row)) for row in chosen.select(columns.split()).iter_rows()]
