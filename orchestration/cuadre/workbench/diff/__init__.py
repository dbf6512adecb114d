"""What changed between two runs of a month, and which inputs changed with it."""

from cuadre.workbench.diff.runs import DETAILED, TABLES, connect_diff, in_order, pick_runs, setting_changes

__all__ = ["DETAILED", "TABLES", "connect_diff", "in_order", "pick_runs", "setting_changes"]
