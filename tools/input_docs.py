"""Writes docs/inputs.md and docs/settings.md from the declarations: `python -m tools.input_docs`."""

from collections.abc import Callable, Iterable, Iterator
from itertools import groupby
from pathlib import Path

from cuadre.readers.templates import section_description, setting_entries
from cuadre.tables import GRAIN_MINUTES, Column, Table, input_tables
from tools.markdown import markdown_table

DOCS = Path(__file__).resolve().parents[1] / "docs"

_INPUTS_INTRODUCTION = """\
# Input tables

<!-- Written by `python -m tools.input_docs` from assets/. -->

Only `units` must be present. `cuadre init DIR` writes an empty template of every table.
[files.md](files.md) describes the forms that a table may be saved in, and [formats.md](formats.md) the
publishers' files that are read into these same tables.

- `date` is Madrid's day of delivery. `period` counts from 1 at local midnight, as time elapses, so a
  day has 23, 24 or 25 hours. A `start` time may replace both.
- Energy is positive when produced or upward, and negative when consumed or downward.
- The key is what tells a table's rows apart. Columns in brackets are optional.
- Case, accents, spaces and punctuation do not matter in names, headers or the words of a choice.
"""

_SETTINGS_INTRODUCTION = """\
# Settings

<!-- Written by `python -m tools.input_docs` from the Settings classes. -->

Settings live in a `cuadre.toml` at the top of an input folder or zip, or in a `.toml` file named as a `PATH`.
All are optional. Several files may each give some, but two different values for one setting are refused, and
so is a misspelt name. Settings are part of a run's identity: changing one gives a new run.

```toml
scope = "system"

[reading]
ignore = ["drafts", "*#Summary"]

[reading.files."scada_*.csv"]
table = "telemetry"
time_zone = "UTC"
```
"""

_KEPT = {
    "none": "the month",
    "day": "the month and the day before",
    "month": "the month and the one before",
    "all": "the month and all earlier days",
}


def inputs_page() -> str:
    tables = input_tables().values()
    index = markdown_table(("table", "holds"), ((f"[{t.name}](#{t.name})", t.description) for t in tables))
    return (
        "\n".join([_INPUTS_INTRODUCTION, index, *(line for table in tables for line in _section(table))])
        + "\n"
    )


def settings_page() -> str:
    lines = [_SETTINGS_INTRODUCTION.rstrip()]
    for section, entries in groupby(setting_entries(), lambda entry: entry.section):
        lines += (
            ["", f"## [{section}]", "", section_description(section)] if section else ["", "## Top level"]
        )
        rows = (
            (
                f"`{entry.name}`",
                f"`{entry.default}`" if entry.default else "unset",
                entry.description + (f" Values: {_code(entry.choices)}." if entry.choices else ""),
            )
            for entry in entries
        )
        lines += ["", markdown_table(("setting", "default", "meaning"), rows)]
    return "\n".join(lines) + "\n"


def _section(table: Table) -> Iterator[str]:
    facts = [table.description]
    if table.grain in GRAIN_MINUTES:
        facts.append(f"Periods are of {GRAIN_MINUTES[table.grain]} minutes.")
    if table.grain != "none":
        facts.append(f"A run keeps {_KEPT[table.lookback]}.")
    names = f" Also named {_code(table.aliases)}." if table.aliases else ""
    yield from ("", f"## {table.name}", "", " ".join(facts), "", f"Key: {_code(table.key)}.{names}", "")
    rows = (
        (f"[`{c.name}`]" if c.optional else f"`{c.name}`", _values(c), c.description, ", ".join(c.aliases))
        for c in table.columns.values()
    )
    yield markdown_table(("column", "values", "meaning", "other headers"), rows)


def _values(column: Column) -> str:
    if column.type == "choice":
        words = column.words.items()
        return ", ".join(
            f"`{value}`" + (f" ({', '.join(others)})" if others else "") for value, others in words
        )
    kind = f"number, {column.places} decimals" if column.type == "decimal" else column.type
    bounds = ((" from", column.minimum), (" to", column.maximum))
    return kind + "".join(f"{word} {bound}" for word, bound in bounds if bound is not None)


def _code(words: Iterable[str]) -> str:
    return ", ".join(f"`{word}`" for word in words)


PAGES: dict[str, Callable[[], str]] = {"inputs.md": inputs_page, "settings.md": settings_page}

if __name__ == "__main__":
    for name, render in PAGES.items():
        (DOCS / name).write_text(render(), encoding="utf-8", newline="\n")
