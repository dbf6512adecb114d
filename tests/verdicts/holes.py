"""Takes things out of a month's tables at random, as happens to a party's files."""

import random
from dataclasses import dataclass

from cuadre.core.tables import input_tables

Tables = dict[str, list[dict[str, object]]]

_KINDS = ("kind", "programme", "code", "process", "direction", "market", "product", "cost", "block")


@dataclass(frozen=True)
class Hole:
    """The rows of `table` that have all of `values` are removed; or else just their `column`."""

    table: str
    values: tuple[tuple[str, object], ...] = ()
    column: str | None = None

    @property
    def day(self) -> object:
        return dict(self.values).get("date")


def month_holes(dice: random.Random, tables: Tables) -> list[Hole]:
    """A file, a unit in one table or in all, a kind of row, or an optional column."""
    table = dice.choice(sorted(tables))
    row = dice.choice(tables[table])
    declared = input_tables()[table].columns
    choices = [[Hole(table)]] if table != "units" else []
    if "unit" in row:
        unit = (("unit", row["unit"]),)
        choices += [[Hole(table, unit)], [Hole(other, unit) for other in tables]]
    if kinds := [name for name in _KINDS if name in row]:
        kind = dice.choice(kinds)
        choices.append([Hole(table, ((kind, row[kind]),))])
    if optional := [name for name in row if name in declared and declared[name].optional]:
        choices.append([Hole(table, column=dice.choice(optional))])
    return dice.choice(choices)


def day_hole(dice: random.Random, tables: Tables) -> Hole:
    """One day of a table, perhaps of one unit, of one kind or of one period."""
    table = dice.choice(sorted(name for name, rows in tables.items() if "date" in rows[0]))
    row = dice.choice(tables[table])
    names = [name for name in ("unit", "period", *_KINDS) if name in row and dice.random() < 0.35]
    return Hole(table, tuple((name, row[name]) for name in ("date", *names)))


def with_holes(tables: Tables, holes: list[Hole]) -> Tables:
    left = dict(tables)
    for hole in holes:
        if hole.column:
            left[hole.table] = [
                {name: row[name] for name in row if name != hole.column} for row in left[hole.table]
            ]
        else:
            left[hole.table] = [
                row for row in left[hole.table] if any(row.get(name) != cell for name, cell in hole.values)
            ]
    return {table: rows for table, rows in left.items() if rows}
