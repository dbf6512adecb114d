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
