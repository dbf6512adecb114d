"""Writes sql/stored.toml from a run of this version: python -m tools.stored_columns [WAREHOUSE]

Run it after adding a stored table or column. Without a warehouse it settles the demo month.
"""

import json
import sys
import tempfile

import cuadre
from cuadre.core.resources import DATA_DIR, SQL_DIR
from cuadre.warehouse import Run, Warehouse

HEADER = """\
# The tables and columns that a run of this version stores. The views show those that an older run
# lacks as empty or null. Written by: python -m tools.stored_columns
"""


def declaration(run: Run) -> str:
    lines = [HEADER.rstrip()]
    for table, stored in sorted(run.manifest["tables"].items()):
        lines += ["", f"[{table.replace('/', '.')}]"]
        lines += [f"{name} = {json.dumps(sql_type)}" for name, sql_type in stored["columns"].items()]
    return "\n".join(lines) + "\n"


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        if sys.argv[1:]:
            run = Warehouse(sys.argv[1]).runs()[-1]
        else:
            run = cuadre.settle("2024-04", DATA_DIR / "demo", warehouse=folder)
        (SQL_DIR / "stored.toml").write_text(declaration(run), encoding="utf-8", newline="\n")


if __name__ == "__main__":
    main()
