"""Works out from a query's syntax which empty tables leave it with no rows.

The answer errs on one side only: whatever is not understood may have rows.
"""

import json
from collections.abc import Container, Iterator
from typing import Any

import duckdb

# A table's `schema.name`; or "any" or "all", followed by conditions.
Condition = str | list[Any]
NEVER: Condition = ["any"]
ALWAYS: Condition = ["all"]

_EMPTY_WITH = {
    "INNER": ("any", "left", "right"),
    "SEMI": ("any", "left", "right"),
    "LEFT": ("any", "left"),
    "ANTI": ("any", "left"),
    "RIGHT": ("any", "right"),
    "FULL": ("all", "left", "right"),
}


def holds(condition: Condition, empty_tables: Container[str]) -> bool:
    if isinstance(condition, str):
        return condition in empty_tables
    parts = (holds(part, empty_tables) for part in condition[1:])
    return any(parts) if condition[0] == "any" else all(parts)


class EmptinessReader:
    def __init__(self, connection: duckdb.DuckDBPyConnection) -> None:
        self._connection = connection
        # A macro can hide an aggregate.
        names = connection.execute(r"""
            with functions as (from duckdb_functions()),
            aggregates as (select function_name from functions where function_type = 'aggregate')
            from aggregates
            union
            select function_name from functions
            where list_has_any(
                regexp_extract_all(macro_definition, '(\w+)"?\(', 1),
                (select list(function_name) from aggregates)
            )
        """).fetchall()
        self._aggregates = {name for (name,) in names}

    def empty_when(self, sql: str) -> Condition:
        tree = json.loads(self._connection.execute("select json_serialize_sql(?)", [sql]).fetchall()[0][0])
        return NEVER if tree["error"] else self._of_query(tree["statements"][0]["node"], {})

    def _of_query(self, node: dict[str, Any], steps: dict[str, Condition]) -> Condition:
        for step in node["cte_map"].get("map", []):
            steps = steps | {step["key"].lower(): self._of_query(step["value"]["query_node"], steps)}
        if node["type"] == "SET_OPERATION_NODE":
            parts = [self._of_query(child, steps) for child in node["children"]]
            return _joined("all", parts) if node["setop_type"].startswith("UNION") else parts[0]
        if node["type"] != "SELECT_NODE" or self._sums_everything(node):
            return NEVER
        if (node["where_clause"] or {}).get("literal") == {"kind": "BOOLEAN", "text": "false"}:
            return ALWAYS
        required = [self._of_query(query, steps) for query in _required_subqueries(node["where_clause"])]
        return _joined("any", [self._of_table(node["from_table"], steps), *required])

    def _of_table(self, table: dict[str, Any], steps: dict[str, Condition]) -> Condition:
        if table["type"] == "BASE_TABLE":
            name = table["table_name"].lower()
            return f"{table['schema_name']}.{name}" if table["schema_name"] else steps.get(name, NEVER)
        if table["type"] == "SUBQUERY":
            return self._of_query(table["subquery"]["node"], steps)
        if (
            table["type"] == "JOIN"
            and table["ref_type"] != "POSITIONAL"
            and table["join_type"] in _EMPTY_WITH
        ):
            word, *sides = _EMPTY_WITH[table["join_type"]]
            return _joined(word, [self._of_table(table[side], steps) for side in sides])
        return NEVER

    def _sums_everything(self, select: dict[str, Any]) -> bool:
        """An aggregate with no group gives one row even from none."""
        if select["group_sets"]:
            return not all(select["group_sets"])
        columns = select["select_list"]
        if select["aggregate_handling"] == "FORCE_AGGREGATES":  # group by all
            aliases = {column["alias"].lower() for column in columns}
            names = (
                column["column_names"][-1].lower() for column in columns if column["class"] == "COLUMN_REF"
            )
            return aliases.issuperset(names)
        return bool(select["having"]) or self._has_aggregate(
            [columns, select["modifiers"], select["qualify"]]
        )

    def _has_aggregate(self, tree: object) -> bool:
        if isinstance(tree, dict):
            if tree.get("type") == "SELECT_NODE" and tree["from_table"]["type"] != "EMPTY":
                return False  # a subquery adds up its own rows
            is_call = tree.get("class") == "FUNCTION" and tree["function_name"].lower() in self._aggregates
            return is_call or self._has_aggregate(list(tree.values()))
        return isinstance(tree, list) and any(map(self._has_aggregate, tree))


def _required_subqueries(clause: dict[str, Any] | None) -> Iterator[dict[str, Any]]:
    """Those of `exists (...)` and `x in (...)`, where the whole clause needs them to hold."""
    if clause and clause["type"] == "CONJUNCTION_AND":
        for child in clause["children"]:
            yield from _required_subqueries(child)
    elif clause and clause["type"] == "SUBQUERY" and clause["subquery_type"] in ("EXISTS", "ANY"):
        yield clause["subquery"]["node"]


def _joined(word: str, conditions: list[Condition]) -> Condition:
    if word == "all" and NEVER in conditions:
        return NEVER
    parts: list[Condition] = []
    for condition in conditions:
        for part in condition[1:] if isinstance(condition, list) and condition[0] == word else [condition]:
            if part not in parts:
                parts.append(part)
    return parts[0] if len(parts) == 1 else [word, *parts]
