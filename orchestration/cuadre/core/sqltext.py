"""Puts users' text and paths into SQL where a parameter cannot stand, such as in a view."""

import glob
from collections.abc import Iterable
from pathlib import Path

# DuckDB would otherwise download an extension that a query names.
OFFLINE: dict[str, str | bool | int | float | list[str]] = {
    "autoinstall_known_extensions": False,
    "autoload_known_extensions": False,
}


def literal(text: object) -> str:
    return "null" if text is None else "'" + str(text).replace("'", "''") + "'"


def identifier(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def exact_path(path: Path) -> str:
    """A path that DuckDB's readers do not take for a pattern."""
    return glob.escape(path.as_posix())


def parquet_parts(paths: Iterable[Path]) -> list[Path]:
    """A large result is a folder of parts, in the place of its one file."""
    return [
        part for path in paths for part in (sorted(path.glob("[!.]*.parquet")) if path.is_dir() else [path])
    ]


def read_parquet(paths: Iterable[Path]) -> str:
    files = ", ".join(literal(exact_path(path.absolute())) for path in parquet_parts(paths))
    return f"read_parquet([{files}], hive_partitioning = false)"
