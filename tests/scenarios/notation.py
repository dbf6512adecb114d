"""Reads the scenario files. README.md describes their notation."""

import csv
import json
import re
from collections import defaultdict
from collections.abc import Iterator
from datetime import date, timedelta
from itertools import product
from pathlib import Path

from cuadre.core.settings import Settings

Sections = dict[tuple[str, str], list[dict[str, str]]]

_HEADING = re.compile(r"\[(when|then) (\w+)\](.*)")


def read_sections(path: Path) -> Sections:
    """Rows by ("when" or "then", table)."""
    sections: Sections = defaultdict(list)
    header: list[str] | None = None
    for line in path.read_text(encoding="utf-8").splitlines():
        if not line or line.startswith("#"):
            continue
        if heading := _HEADING.fullmatch(line):
            rows = sections[heading[1], heading[2]]
            constants = dict(pair.split("=") for pair in heading[3].split())
            header = None
        elif header is None:
            header = line.split(",")
        else:
            rows += _expanded(constants | dict(zip(header, line.split(","), strict=True)))
    return sections


def write_inputs(path: Path, folder: Path) -> None:
    folder.mkdir(parents=True)
    for (kind, table), rows in read_sections(path).items():
        if (kind, table) == ("when", "settings"):
            settings = "".join(f"{name} = {_toml(name, value)}\n" for name, value in rows[0].items())
            (folder.parent / "cuadre.toml").write_text(settings, encoding="utf-8")
        elif kind == "when" and table != "findings":
            with (folder / f"{table}.csv").open("w", encoding="utf-8", newline="") as file:
                writer = csv.DictWriter(file, list(dict.fromkeys(name for row in rows for name in row)))
                writer.writeheader()
                writer.writerows(rows)


def _toml(name: str, cell: str) -> str:
    default = Settings.model_fields[name].default
    return cell if isinstance(default, bool) else json.dumps(cell.split() if default == () else cell)


def _expanded(row: dict[str, str]) -> Iterator[dict[str, str]]:
    alternatives = {name: cell.split("|") for name, cell in row.items() if "|" in cell}
    for values in zip(*alternatives.values(), strict=True) if alternatives else [()]:
        chosen = row | dict(zip(alternatives, values, strict=True))
        for cells in product(*map(_range, chosen.values())):
            yield dict(zip(chosen, cells, strict=True))


def _range(cell: str) -> list[str]:
    if ".." not in cell:
        return [cell]
    first, last = cell.split("..")
    if first.isdigit():
        return [str(number) for number in range(int(first), int(last) + 1)]
    start, end = date.fromisoformat(first), date.fromisoformat(last)
    return [str(start + timedelta(days=offset)) for offset in range((end - start).days + 1)]
