"""Picks the macros that a build of compiled SQL can call.

dbt wraps each of its 600 macros anew, twice for every model. That takes longer than many a small query.
"""

import re
from collections import defaultdict
from collections.abc import Mapping
from typing import Any

# What dbt calls of its own accord. If it ever wants another, the build fails and names it.
_CALLED_BY_DBT = (
    "materialization_compiled_duckdb",
    "materialization_test_default",
    "list_schemas",
    "create_schema",
    "list_relations_without_caching",
)


def macros_for_compiled_sql(macros: Mapping[str, Any]) -> dict[str, Any]:
    """Whatever a macro mentions counts as called, in the version of every adapter."""
    texts = defaultdict(list)
    for macro in macros.values():
        texts[_without_adapter(macro.name)].append(macro.macro_sql)
    found, pending = set[str](), set(_CALLED_BY_DBT)
    while pending:
        found |= pending
        words = {word for name in pending for text in texts[name] for word in re.findall(r"\w+", text)}
        pending = set(map(_without_adapter, words)) & texts.keys() - found
    return {key: macro for key, macro in macros.items() if _without_adapter(macro.name) in found}


def _without_adapter(name: str) -> str:
    return name.rpartition("__")[2]
