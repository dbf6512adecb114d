"""Publishes the made-up run of a verdict scenario, and compares it. README.md has the notation."""

import re
from collections import Counter
from collections.abc import Iterator
from datetime import date
from decimal import ROUND_HALF_UP, Decimal
from pathlib import Path
from typing import Any

import duckdb

from cuadre.core.components import component
from cuadre.core.periods import period_start_utc
from cuadre.warehouse.view_files import stored_columns
from cuadre.workbench.compare import Choices, Scope, Tolerances, connect_comparison
from cuadre.workbench.compare.comparison import steps
from cuadre.workbench.reading import records
from tests.scenarios.notation import read_sections
from tests.workbench.support import publish_run

Row = dict[str, Any]

FOLDER = Path(__file__).parent


def scenario_files() -> list[Path]:
    return sorted(FOLDER.glob("given_*.txt"))


def compare(path: Path, warehouse: Path) -> duckdb.DuckDBPyConnection:
    sections = read_sections(path)
    options = next(iter(sections.get(("when", "options"), [])), {})
    month = options.get("month", "2025-11")
    given: dict[str, list[Row]] = {"units": []}
    for (kind, table), rows in [*read_sections(FOLDER / "common.txt").items(), *sections.items()]:
        if kind == "when" and table != "options":
            given.setdefault(table, []).extend(_dated(table, month, *row) for row in enumerate(rows, start=2))
    lines = [_line(row, number) for number, row in enumerate(given.pop("ledger", []))]
    given["statement"] = [{"amount_eur": _product(row)} | row for row in given["statement"]]
    named = {row.get(name) for row in given["units"] for name in ("unit", "zone", "brp", "participant")}
    given["units"] += [
        {"unit": unit, "participant": "ACME"} for unit in {line["unit"] for line in lines} - named
    ]
    brps = {
        row.get(name): row.get("brp", row["participant"])
        for row in given["units"]
        for name in ("participant", "brp", "zone", "unit")
    }
    files = {row.get("source_file", "") for rows in given.values() for row in rows}
    given["sources"] = [
        {"source_file": name, "format": "REE file" if re.match(r"[AC]\d_|REE", name) else "CSV"}
        for name in files
    ]
    given.setdefault("settlement_run", [{}])
    beside = {table: given.pop(table) for table in list(given) if table.startswith("beside_")}
    results = {table: given.pop(table) for table in list(given) if f"results/{table}" in stored_columns()}
    lines = [{"brp": brps[line["unit"]]} | line for line in lines]
    run = publish_run(warehouse, lines, results=results, month=month, **given)
    tolerances = {name: Decimal(options[name]) for name in vars(Tolerances()) if name in options}
    choices = {name: options[name].split() for name in vars(Choices()) if name in options}
    scope = Scope(options.get("participants", "").split(), options.get("components", "").split())
    connection = connect_comparison(run, (), scope, Tolerances(**tolerances), None, Choices(**choices))
    if beside:
        for table, rows in beside.items():
            for row in rows:
                connection.execute(
                    f"insert into given_{table.removeprefix('beside_')} ({', '.join(row)}, is_beside) "
                    f"values ({'?, ' * len(row)} true)",
                    list(row.values()),
                )
        for step in steps().values():
            connection.execute(step)
    return connection


def mismatches(path: Path, connection: duckdb.DuckDBPyConnection) -> Iterator[str]:
    narrowing = dict(re.findall(r"^\[then (\w+)\] (.*)$", path.read_text(encoding="utf-8"), re.MULTILINE))
    for (kind, table), expected in read_sections(path).items():
        if kind == "when":
            continue
        columns = list(expected[0])
        chosen = ", ".join("day(delivery_date) as day" if name == "day" else name for name in columns)
        equal = [re.sub("=(.*)", r" = '\1'", pair) for pair in narrowing.get(table, "").split()]
        rows = records(connection, f"select {chosen} from {table} where {' and '.join(['true', *equal])}")
        found = Counter(",".join(_shown(row[name]) for name in columns) for row in rows)
        wanted = Counter(",".join(row[name] for name in columns) for row in expected)
        yield from (f"{table} lacks {row}" for row in wanted - found)
        yield from (f"{table} has   {row}" for row in found - wanted)


def _shown(value: object) -> str:
    return f"{value.normalize() + 0:f}" if isinstance(value, Decimal) else "" if value is None else str(value)


def _dated(table: str, month: str, number: int, written: dict[str, str]) -> Row:
    row: Row = {name: cell for name, cell in written.items() if cell}
    implied: Row = {"source_file": f"{table}.csv", "source_row": number}
    if "period" in row:
        day = date.fromisoformat(f"{month}-{row.pop('day', '10'):0>2}")
        period, minutes = int(row.pop("period")), int(row.pop("minutes", 60))
        implied |= {"date": day, "delivery_date": day, "period": period, "minutes": minutes}
        implied["start_utc"] = period_start_utc(day, period, minutes)
    name = table.removeprefix("beside_")
    columns = stored_columns().get(f"inputs/{name}") or stored_columns()[f"results/{name}"]
    return {name: cell for name, cell in implied.items() if name in columns} | row


def _product(row: Row) -> Decimal | None:
    if "quantity" not in row or "price" not in row:
        return None
    return (Decimal(row["quantity"]) * Decimal(row["price"])).quantize(Decimal("0.01"), ROUND_HALF_UP)


def _line(row: Row, number: int) -> Row:
    usual = {"line_id": f"line{number}", "participant": "ACME", "rule_id": "2024.some.rule", "evidence": []}
    line = usual | {"amount_eur": _product(row), "service": component(row["component"]).service} | row
    return line | {
        "amount_eur": None if line["amount_eur"] == "gap" else line["amount_eur"],
        "assumptions": row.get("assumptions", "").split(),
    }
