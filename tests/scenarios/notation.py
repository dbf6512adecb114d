"""Reads the scenario files. README.md describes their notation."""

import csv
import re
from collections import defaultdict
from datetime import date, timedelta
from itertools import product

_HEADING = re.compile(r"\[(when|then) (\w+)\](.*)")


def read_sections(path):
    """Rows by ("when" or "then", table)."""
    sections = defaultdict(list)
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


def write_inputs(path, folder):
    folder.mkdir(parents=True)
    for (kind, table), rows in read_sections(path).items():
        if (kind, table) == ("when", "settings"):
            settings = "".join(f'{name} = "{value}"\n' for name, value in rows[0].items())
            (folder.parent / "cuadre.toml").write_text(settings, encoding="utf-8")
        elif kind == "when":
            with (folder / f"{table}.csv").open("w", encoding="utf-8", newline="") as file:
                writer = csv.DictWriter(file, list(dict.fromkeys(name for row in rows for name in row)))
                writer.writeheader()
                writer.writerows(rows)


def _expanded(row):
    alternatives = {name: cell.split("|") for name, cell in row.items() if "|" in cell}
    for values in zip(*alternatives.values(), strict=True) if alternatives else [()]:
        chosen = row | dict(zip(alternatives, values, strict=True))
        for cells in product(*map(_range, chosen.values())):
            yield dict(zip(chosen, cells, strict=True))


def _range(cell):
    if ".." not in cell:
        return [cell]
    first, last = cell.split("..")
    if first.isdigit():
        return [str(number) for number in range(int(first), int(last) + 1)]
    start, end = date.fromisoformat(first), date.fromisoformat(last)
    return [str(start + timedelta(days=offset)) for offset in range((end - start).days + 1)]
