"""The seeds, models and tests of the dbt project, as its manifest.json lists them."""

import json
from dataclasses import dataclass
from pathlib import Path

# The tag of the tests that only `make test` runs.
GRAIN = "grain"


@dataclass(frozen=True)
class Node:
    """`parents` are the names of nodes, and of sources as `schema.table`."""

    name: str
    kind: str
    description: str
    path: Path
    tags: frozenset[str]
    parents: frozenset[str]


def read_nodes(manifest_json: bytes) -> dict[str, Node]:
    manifest = json.loads(manifest_json)
    names = {key: node["name"] for key, node in manifest["nodes"].items()}
    names |= {key: f"{source['schema']}.{source['name']}" for key, source in manifest["sources"].items()}
    return {
        node["name"]: Node(
            node["name"],
            node["config"]["materialized"],
            node["description"],
            Path(node["original_file_path"]),
            frozenset(node["tags"]),
            frozenset(names[parent] for parent in manifest["parent_map"][key]),
        )
        for key, node in manifest["nodes"].items()
    }
