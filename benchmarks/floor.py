"""The floor: DuckDB reads a folder's Parquet tables and writes them to Parquet again."""

import sys
from collections import defaultdict
from pathlib import Path

import duckdb


def copy_tables(source: Path, target: Path) -> None:
    files: dict[str, list[str]] = defaultdict(list)
    for path in sorted(source.glob("*.parquet")):
        files[path.stem.partition("_20")[0]].append(str(path))
    # Row order is left free, which gives the lowest floor and so the strictest ratio.
    with duckdb.connect(config={"preserve_insertion_order": False}) as connection:
        for table, paths in files.items():
            connection.read_parquet(paths).write_parquet(str(target / f"{table}.parquet"))


if __name__ == "__main__":
    copy_tables(Path(sys.argv[1]), Path(sys.argv[2]))
