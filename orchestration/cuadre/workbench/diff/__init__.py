"""What changed between two runs of a month, and which inputs changed with it."""

from cuadre.workbench.diff.runs import TABLES, connect_diff, pick_runs, setting_changes

__all__ = ["TABLES", "connect_diff", "pick_runs", "setting_changes"]
