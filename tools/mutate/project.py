"""The dbt project as plain SQL. Starting dbt takes seconds, so Jinja alone renders its templates here."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import partial
from graphlib import TopologicalSorter
from pathlib import Path
from types import SimpleNamespace
from typing import Any

import duckdb
import jinja2
import yaml

from cuadre.workbench.reading import records

_MACRO = re.compile(r"\{%-? *macro (\w+)\(.*?\{%-? *endmacro *-?%\}", re.DOTALL)


@dataclass
class Rendered:
    """A model's SQL, with the relations that it reads and the macros that it calls."""

    sql: str = ""
    refs: set[str] = field(default_factory=set)
    macros: set[str] = field(default_factory=set)


class _Returned(Exception):
    """How dbt's `return` leaves a macro."""


def macros_in(text: str) -> dict[str, str]:
    return {found[1]: found[0] for found in _MACRO.finditer(text)}


class Project:
    def __init__(self, folder: Path) -> None:
        self.seeds = {path.stem: path for path in folder.glob("seeds/**/*.csv")}
        self.tests = {path.stem: path for path in folder.glob("tests/**/*.sql")}
        self.models = {path.stem: path for path in folder.glob("models/**/*.sql")}
        self.macro_files = sorted(folder.glob("macros/**/*.sql"))
        self._seed_types = {
            seed["name"]: seed["config"]["column_types"] for seed in _declared(folder, "seeds", "seeds")
        }
        schemas = {
            one["name"]: one.get("schema", one["name"]) for one in _declared(folder, "models", "sources")
        }
        self._macros = macros_in("".join(read(path) for path in self.macro_files))
        self._changed_macros: Mapping[str, str] = {}
        self._compiled: dict[str, Callable[..., Any]] = {}
        self._rendering = Rendered()
        self._seeded = duckdb.connect()
        for name, path in self.seeds.items():
            self._seeded.execute(f"create table {name} as {self.seed_sql(name, path)}")
        self._jinja = jinja2.Environment(extensions=["jinja2.ext.do", "jinja2.ext.loopcontrols"])
        self._jinja.globals.update({name: partial(self._call, name) for name in self._macros})
        self._jinja.globals.update(
            {
                "ref": self._ref,
                "source": lambda source, table: f"{schemas[source]}.{table}",
                "config": lambda **_: "",
                "return": _return,
                "execute": True,
                "load_relation": lambda relation: relation,
                "run_query": lambda query: SimpleNamespace(rows=records(self._seeded, query)),
            }
        )
        self.nodes = {name: Rendered(self.seed_sql(name, path)) for name, path in self.seeds.items()}
        self.nodes |= {name: self.render(read(path)) for name, path in (self.models | self.tests).items()}

    def seed_sql(self, name: str, path: Path) -> str:
        return f"from read_csv('{path.as_posix()}', header = true, types = {self._seed_types[name]!r})"

    def render(self, template: str, changed_macros: Mapping[str, str] | None = None) -> Rendered:
        self._changed_macros = changed_macros or {}
        self._rendering = Rendered()
        self._rendering.sql = self._jinja.from_string(template).render()
        return self._rendering

    def upstream(self, *names: str) -> list[str]:
        """These nodes and all that they read, each after its own inputs."""
        graph: dict[str, list[str]] = {}
        waiting = list(names)
        while waiting:
            name = waiting.pop()
            if name not in graph:
                graph[name] = sorted(self.nodes[name].refs)
                waiting += graph[name]
        return list(TopologicalSorter(graph).static_order())

    def _ref(self, name: str) -> str:
        self._rendering.refs.add(name)
        return f"main.{name}"

    def _call(self, name: str, /, *arguments: Any, **keywords: Any) -> Any:
        self._rendering.macros.add(name)
        text = self._changed_macros.get(name, self._macros[name])
        if text not in self._compiled:
            self._compiled[text] = getattr(self._jinja.from_string(text).module, name)
        try:
            return self._compiled[text](*arguments, **keywords)
        except _Returned as returned:
            return returned.args[0]


def read(path: Path) -> str:
    return path.read_text(encoding="utf-8")


def _declared(project: Path, folder: str, key: str) -> list[dict[str, Any]]:
    return [
        one for path in project.glob(f"{folder}/**/*.yml") for one in yaml.safe_load(read(path)).get(key, [])
    ]


def _return(value: object) -> None:
    raise _Returned(value)
