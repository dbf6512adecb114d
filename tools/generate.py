"""Writes the files that derive from the declarations and the rulebook: `python -m tools.generate [NAME]`."""

import json
import sys
from collections.abc import Callable
from pathlib import Path

from cuadre.core.tables import input_tables
from tools.line_inputs import line_inputs_view
from tools.reference.checks import checks_page
from tools.reference.commands import commands_page
from tools.reference.components import components_page
from tools.reference.inputs import inputs_page, settings_page
from tools.reference.offers import offers_page
from tools.reference.procedures import procedures_page
from tools.reference.rules import readings_page, rules_page
from tools.reference.views import views_page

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
    "line_inputs": ("sql/views/line_inputs.sql", line_inputs_view),
    "rules": ("docs/reference/rules.md", rules_page),
    "readings": ("docs/reference/readings.md", readings_page),
    "tables": ("docs/reference/inputs.md", inputs_page),
    "settings": ("docs/reference/settings.md", settings_page),
    "commands": ("docs/reference/commands.md", commands_page),
    "components": ("docs/reference/components.md", components_page),
    "offers": ("docs/reference/offer-rules.md", offers_page),
    "checks": ("docs/reference/checks.md", checks_page),
    "procedures": ("docs/reference/procedures.md", procedures_page),
    "views": ("docs/reference/views.md", views_page),
}

if __name__ == "__main__":
    for name in sys.argv[1:] or GENERATED:
        path, render = GENERATED[name]
        (ROOT / path).write_text(render(), encoding="utf-8", newline="\n")
