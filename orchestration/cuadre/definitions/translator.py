"""Names and groups dbt's nodes as assets."""

from collections.abc import Mapping
from typing import Any

import dagster as dg
from dagster_dbt import DagsterDbtTranslator


class Translator(DagsterDbtTranslator):
    def get_asset_key(self, dbt_resource_props: Mapping[str, Any]) -> dg.AssetKey:
        if dbt_resource_props["resource_type"] == "source":
            return dg.AssetKey([dbt_resource_props["schema"], dbt_resource_props["name"]])
        return super().get_asset_key(dbt_resource_props)

    def get_group_name(self, dbt_resource_props: Mapping[str, Any]) -> str:
        """A model's folder; the seeds are the rulebook."""
        if dbt_resource_props["resource_type"] == "seed":
            return "rulebook"
        folders: list[str] = dbt_resource_props["fqn"][1:-1]
        return folders[0] if folders else "models"

    def get_description(self, dbt_resource_props: Mapping[str, Any]) -> str:
        """Failing a description in YAML, a model's opening comment. Its SQL follows."""
        code = dbt_resource_props.get("raw_code") or ""
        comment = " ".join(_opening_comment(code))
        described = {**dbt_resource_props, "description": dbt_resource_props.get("description") or comment}
        return super().get_description(described)


def _opening_comment(code: str) -> list[str]:
    lines: list[str] = []
    for line in code.splitlines():
        if line.startswith("--"):
            lines.append(line.removeprefix("--").strip())
        elif lines:
            break
    return lines
