"""The queries of the views over stored files and over the register.

Runs whose files are laid out alike are read by one scan, so the queries stay short however many there are.
"""

import json
import tomllib
from collections.abc import Iterable, Mapping, Sequence
from datetime import datetime
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple, Protocol

from cuadre.core.resources import SQL_DIR
from cuadre.core.sqltext import identifier, literal
from cuadre.warehouse.packing import unpacked_columns
from cuadre.warehouse.register import REGISTER, Entry
from cuadre.warehouse.view_files import stored_columns

# For each table of a run: its columns with their types, and its files.
Layout = dict[str, tuple[tuple[tuple[str, str], ...], tuple[str, ...]]]

_RUN_KEY = {"run_id": "varchar", "month": "varchar"}
_RUN_COLUMNS = _RUN_KEY | {
    **dict.fromkeys(["label", "edition", "scope", "product_version", "input_digest"], "varchar"),
    **dict.fromkeys(["provisional", "what_if", "is_latest", "has_totals"], "boolean"),
    **dict.fromkeys(["created_at", "settled_at"], "timestamp"),
    **dict.fromkeys(["line_count", "sequence"], "bigint"),
    **dict.fromkeys(["named_services", "skipped_services"], "varchar[]"),
    **dict.fromkeys(["settlement_run", "damage"], "varchar"),
}
_ENTRY_KEY = {"entry_number": "bigint", "month": "varchar"}
_ENTRY_COLUMNS = _ENTRY_KEY | {"kind": "varchar", "recorded_at": "timestamp"}
_ENTRY_COLUMNS |= dict.fromkeys(["run_id", "facts", "sha256"], "varchar")
_FOLDERS = r"string_split(replace(filename, '\', '/'), '/')"


class StoredRun(Protocol):
    """What the views need of a run."""

    @property
    def path(self) -> Path: ...
    @property
    def run_id(self) -> str: ...
    @property
    def month(self) -> str: ...
    @property
    def facts(self) -> dict[str, Any]: ...
    @property
    def settled_at(self) -> datetime: ...
    @property
    def layout(self) -> Layout: ...


class Damage(NamedTuple):
    """`tables` are those of the run that cannot be read, or None for all."""

    notice: str
    tables: list[str] | None


class RunFiles:
    """The tables of some runs. Their queries need the `macros`, and one called `warehouse_dir`."""

    def __init__(self, name: str, runs: Sequence[StoredRun], damage: Mapping[str, Damage]) -> None:
        self.macros: dict[str, str] = {}
        self._name = name
        self._damaged = [(run, damage[run.run_id]) for run in runs if run.run_id in damage]
        alike: dict[object, list[StoredRun]] = {}
        # The newest come first, because a scan takes its columns from its first file.
        for run in reversed(runs):
            if run.run_id not in damage:
                alike.setdefault(run.facts["layout"], []).append(run)
        groups = [*alike.values(), *([run] for run, found in self._damaged if found.tables is not None)]
        self._groups = [(group[0].layout, group) for group in groups]
        self._macro_of: dict[tuple[int, ...], str] = {}

    @property
    def tables(self) -> list[str]:
        return list(
            dict.fromkeys([*stored_columns(), *(name for layout, _ in self._groups for name in layout)])
        )

    def query(self, table: str) -> str:
        absent = dict(stored_columns().get(table, {}))
        unread = [
            (run, found) for run, found in self._damaged if found.tables is None or table in found.tables
        ]
        alike: dict[Any, list[int]] = {}
        for index, (layout, group) in enumerate(self._groups):
            if table in layout and all(group[0] is not run for run, _ in unread):
                alike.setdefault(layout[table], []).append(index)
        selects = []
        for (stored, files), indexes in alike.items():
            columns = unpacked_columns(dict(stored))
            names = ", ".join(entry for name, entry in columns.items() if name not in _RUN_KEY)
            selects += [self._scan(tuple(indexes), names, files)]
            absent = {name: kind for name, kind in absent.items() if name not in columns}
        if absent or not selects:
            selects.append(_no_rows(_RUN_KEY | absent))
        for run, found in unread:
            key = {"run_id": literal(run.run_id), "month": literal(run.month)}
            selects.append(_failing(key, stored_columns().get(table, {}), found.notice))
        return "\nunion all by name\n".join(selects)

    def _scan(self, indexes: tuple[int, ...], columns: str, files: tuple[str, ...]) -> str:
        """The run and the month are constant in each file, so a filter on either skips the other files."""
        first = self._groups[indexes[0]][1][0]
        if len(indexes) == len(self._groups[indexes[0]][1]) == 1:
            paths = ", ".join(f"warehouse_dir() || {literal(f'{_folder(first)}/{name}')}" for name in files)
            key = f'{literal(first.run_id)} as run_id, {literal(first.month)} as "month"'
            return f"select {key}, {columns} from read_parquet([{paths}], hive_partitioning = false)"
        if indexes not in self._macro_of:
            self._macro_of[indexes] = f"stored.{self._name}_files_{len(self.macros)}"
            folders = (_folder(run) for index in indexes for run in self._groups[index][1])
            self.macros[f"{self._macro_of[indexes]}(name)"] = _files_in(folders, "name")
        paths = " || ".join(f"{self._macro_of[indexes]}({literal(name)})" for name in files)
        depth = files[0].count("/")
        key = f'{_FOLDERS}[-{depth + 2}] as run_id, {_FOLDERS}[-{depth + 3}] as "month"'
        return (
            f"select {key}, {columns} from read_parquet({paths}, filename = true, hive_partitioning = false)"
        )


def runs_query(runs: Sequence[StoredRun], latest_ids: set[str], damage: Mapping[str, Damage]) -> str:
    rows, counts = [], dict[str, int]()
    for run in runs:
        counts[run.month] = counts.get(run.month, 0) + 1
        row = run.facts | {"is_latest": run.run_id in latest_ids, "settled_at": run.settled_at}
        row |= {
            "sequence": counts[run.month],
            "damage": (run.run_id in damage and damage[run.run_id].notice) or None,
        }
        rows.append(
            row
            | {name: f"[{', '.join(row.get(name, []))}]" for name in ("named_services", "skipped_services")}
        )
    return _listed_rows(_RUN_COLUMNS, rows)


def register_query(entries: Sequence[Entry]) -> str:
    rows = [
        {"entry_number": entry.number, "month": entry.month, "kind": entry.kind, "recorded_at": entry.at}
        | {"run_id": entry.facts.get("run_id"), "facts": json.dumps(entry.facts), "sha256": entry.sha256}
        for entry in entries
    ]
    return _listed_rows(_ENTRY_COLUMNS, rows)


def recorded_queries(entries: Sequence[Entry], damage: Mapping[str, Damage]) -> dict[str, str]:
    """For each name under which entries hold files. `damage` is by the name of an entry's folder."""
    queries = {}
    for name in dict.fromkeys([*recorded_columns(), *(name for entry in entries for name in entry.files)]):
        columns = recorded_columns().get(name, {})
        selects, folders = [_no_rows(_ENTRY_KEY | columns)], []
        for entry in (entry for entry in entries if name in entry.files):
            if (found := damage.get(entry.name)) and name in (found.tables or ()):
                key = {"entry_number": f"{entry.number}::bigint", "month": literal(entry.month)}
                selects.append(_failing(key, columns, found.notice))
            else:
                folders.append(f"{REGISTER}/{entry.name}")
        if folders:
            files = _files_in(folders, literal(f"{name}.parquet"))
            selects.append(f"""
                select entries.entry_number, entries.month, files.* exclude (filename)
                from read_parquet(
                    {files}, filename = true, union_by_name = true, hive_partitioning = false
                ) as files
                inner join stored.register as entries on entries.entry_number = {_FOLDERS}[-2]::bigint
            """)
        queries[name] = "\nunion all by name\n".join(selects)
    return queries


@cache
def recorded_columns() -> dict[str, dict[str, str]]:
    return tomllib.loads((SQL_DIR / "recorded.toml").read_text(encoding="utf-8"))


def _folder(run: StoredRun) -> str:
    return f"runs/{run.month}/{run.run_id}"


def _files_in(folders: Iterable[str], name: str) -> str:
    """SQL for a list of paths. One text is far quicker to parse and to bind than a list of many."""
    pattern = literal("\x1e".join(f"\x1d{folder}/\x1f" for folder in folders))
    return f"string_split(replace(replace({pattern}, chr(31), {name}), chr(29), warehouse_dir()), chr(30))"


def _listed_rows(columns: dict[str, str], rows: Iterable[Mapping[str, Any]]) -> str:
    """As one text too. Its separators are control characters, which no label or JSON can hold."""
    lines = ["\x1f".join("" if row.get(name) is None else str(row[name]) for name in columns) for row in rows]
    if not lines:
        return _no_rows(columns)
    cells = ", ".join(
        f"nullif(cells[{place}], '')::{kind} as {identifier(name)}"
        for place, (name, kind) in enumerate(columns.items(), 1)
    )
    text = literal("\x1e".join(lines))
    return (
        f"select {cells} from (select string_split(unnest(string_split({text}, chr(30))), chr(31)) as cells)"
    )


def _no_rows(columns: dict[str, str]) -> str:
    nulls = ", ".join(f"null::{kind} as {identifier(name)}" for name, kind in columns.items())
    return f"select {nulls} where false"


def _failing(key: dict[str, str], columns: dict[str, str], notice: str) -> str:
    """Rows that cannot be read. Only a filter on the key can rule them out, as every other column fails."""
    cells = [f"{value} as {identifier(name)}" for name, value in key.items()]
    cells += [
        f"error(notice)::{kind} as {identifier(name)}" for name, kind in columns.items() if name not in key
    ]
    return f"select {', '.join(cells)} from (select {literal(notice)} as notice) where error(notice)"
