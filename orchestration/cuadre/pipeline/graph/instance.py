"""The settings of the Dagster instances that Cuadre starts."""

import json
from pathlib import Path

QUIET = {"loggers": {"console": {"config": {"log_level": "CRITICAL"}}}}

_SETTINGS = {
    "telemetry": {"enabled": False},
    "nux": {"enabled": False},
    # One month can take all the memory that it is allowed.
    "concurrency": {"runs": {"max_concurrent_runs": 1}},
    # The stages print nothing, and capturing that would take four processes a step.
    "compute_logs": {
        "module": "dagster._core.storage.noop_compute_log_manager",
        "class": "NoOpComputeLogManager",
    },
}


def write_instance_settings(home: Path) -> None:
    home.mkdir(parents=True, exist_ok=True)
    # JSON is YAML too.
    (home / "dagster.yaml").write_text(json.dumps(_SETTINGS, indent=2), encoding="utf-8")
