"""Writes the files that derive from the declarations and the rulebook: `python -m tools.generate [NAME]`."""

import sys
from collections.abc import Callable
from pathlib import Path

import yaml

from cuadre.tables import input_tables
from tools.rule_docs import readings_page, rules_page

ROOT = Path(__file__).resolve().parents[1]


def dbt_sources() -> str:
    descriptions = {name: table.description for name, table in input_tables().items()}
    # Raw samples are never stored, so dbt sees only their integrals.
    del descriptions["telemetry"]
    descriptions["telemetry_quarters"] = "Telemetry integrated to quarter-hours, with its coverage."
    tables = [{"name": name, "description": descriptions[name]} for name in sorted(descriptions)]
    sources = {"version": 2, "sources": [{"name": "inputs", "tables": tables}]}
    body = yaml.safe_dump(sources, sort_keys=False, allow_unicode=True, width=110)
    return f"# Written by `python -m tools.generate` from assets/tables.\n{body}"


GENERATED: dict[str, tuple[str, Callable[[], str]]] = {
    "inputs": ("dbt_project/models/inputs.yml", dbt_sources),
    "rules": ("docs/rules.md", rules_page),
    "readings": ("docs/readings.md", readings_page),
}

if __name__ == "__main__":
    for name in sys.argv[1:] or GENERATED:
        path, render = GENERATED[name]
        (ROOT / path).write_text(render(), encoding="utf-8")
