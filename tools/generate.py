"""Writes the files that derive from the declarations and the rulebook: `python -m tools.generate [NAME]`."""

import json
import sys
from collections.abc import Callable
from pathlib import Path

from cuadre.tables import input_tables
from tools.rule_docs import readings_page, rules_page

ROOT = Path(__file__).resolve().parents[1]


def dbt_sources() -> str:
    descriptions = {name: table.description for name, table in input_tables().items()}
    # Raw samples are never stored, so dbt sees only their integrals.
    del descriptions["telemetry"]
    descriptions["telemetry_quarters"] = "Telemetry integrated to quarter-hours, with its coverage."
    lines = ["# Written by `python -m tools.generate` from assets/tables.", "version: 2", "sources:"]
    lines += ["  - name: inputs", "    tables:"]
    for name, description in sorted(descriptions.items()):
        # A JSON string is a YAML string.
        lines += [
            f"      - name: {name}",
            f"        description: {json.dumps(description, ensure_ascii=False)}",
        ]
    return "\n".join(lines) + "\n"


GENERATED: dict[str, tuple[str, Callable[[], str]]] = {
    "inputs": ("dbt_project/models/inputs.yml", dbt_sources),
    "rules": ("docs/rules.md", rules_page),
    "readings": ("docs/readings.md", readings_page),
}

if __name__ == "__main__":
    for name in sys.argv[1:] or GENERATED:
        path, render = GENERATED[name]
        (ROOT / path).write_text(render(), encoding="utf-8")
