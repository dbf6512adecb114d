"""The pages on input tables and settings, from their declarations."""

import re
from collections.abc import Iterable, Iterator
from itertools import groupby

from cuadre.core.tables import Column, Table, input_tables
from cuadre.reading.starting.templates import section_description, setting_entries
from tools.reference.markdown import markdown_table

_INPUTS_INTRODUCTION = """\
# Input tables

<!-- Written by `python -m tools.generate` from assets/. -->

Only `units` must be present: give the other tables that you have figures for. Start the name of a file or a
sheet with the name of its table, in English or Spanish. To find where one of your own headers belongs, search
this page for it. [Use your own spreadsheets](../how-to/read-spreadsheets.md) describes the forms that a table
may take. The [publishers' files](../how-to/publishers-files.md) are read into these same tables.

- Case, accents, spaces and punctuation do not matter in names, in headers or in the words of a list.
- A table's key is the columns that tell its rows apart. Two rows with the same key are the same item.
- Energy is positive when it is produced or upward, and negative when it is consumed or downward.
"""

_SETTINGS_INTRODUCTION = """\
# Settings

<!-- Written by `python -m tools.generate` from the Settings classes. -->

Settings live in a `cuadre.toml` at the top of an input folder or zip, or in a `.toml` file named as a `PATH`.
All are optional. You may spread them over several files, but two different values for one setting are
refused, and so is a misspelt name. If you change a setting and settle again, you get a new run.

```toml
scope = "system"

[reading]
ignore = ["drafts", "*#Summary"]

[reading.files."scada_*.csv"]
table = "telemetry"
time_zone = "UTC"
```
"""

_TIME_INTRODUCTION = """\
Most tables place their rows in time with these columns, which are not repeated below. Periods are counted as
they elapse, so a day has 23, 24 or 25 hours. A `start` time, such as `30/04/2024 02:15`, may replace `date`
and `period`."""

_KEPT = {
    "none": "the month",
    "day": "the month and the day before",
    "month": "the month and the one before",
    "all": "the month and all earlier days",
}


# A table belongs to the first subject that has a prefix of its name.
_SUBJECTS = {
    "Units, programmes and measures": ("units", "schedules", "meters", "telemetry", "unavailability"),
    "Prices": ("prices", "balancing_prices", "tertiary_prices", "reserve_prices", "redispatch_prices"),
    "Technical constraints": ("redispatch", "constraint", "complex", "limits", "curtailment", "rebalancing"),
    "Tertiary regulation": ("tertiary", "conditional_links"),
    "Other balancing services and shared costs": ("other_energy", "secondary", "srad", "system", "shared"),
    "Additional upward reserve": ("reserve",),
    "Automatic power reduction (SRAP)": ("srap",),
    "Checks of the programme": ("bilateral", "cleared", "nominations", "offer_units", "testing"),
    "Red Eléctrica's settlement": ("statement", "segments", "settlement", "operator", "instrumental", "non_"),
    "Other tables": ("",),
}
_TIME_COLUMNS = ("date", "period", "minutes")
_PLACING = {
    "period": "Each row is for an hour or a quarter-hour, given by `date`, `period` and `minutes`.",
    "quarter": "Each row is for a quarter-hour, given by `date` and `period`.",
    "hour": "Each row is for an hour, given by `date` and `period`.",
    "day": "Each row is for a day, given by `date`.",
}
_TYPES = {
    "decimal": "number",
    "integer": "whole number",
    "boolean": "yes or no",
    "date": "day",
    "timestamp": "day and time",
}


def inputs_page() -> str:
    subjects = _by_subject()
    lines = [_INPUTS_INTRODUCTION.rstrip(), "", "## Find a table"]
    for subject, tables in subjects.items():
        rows = ((f"[{t.name}](#{t.name})", next(iter(t.aliases), ""), _first_sentence(t)) for t in tables)
        lines += ["", f"**{subject}**", "", markdown_table(("table", "also named", "holds"), rows)]
    times = (input_tables()["meters"].columns[name] for name in _TIME_COLUMNS)
    lines += ["", "## The columns of time", "", _TIME_INTRODUCTION, "", _columns(times)]
    for subject, tables in subjects.items():
        lines += ["", f"## {subject}", *(line for table in tables for line in _section(table))]
    return "\n".join(lines) + "\n"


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


def _by_subject() -> dict[str, list[Table]]:
    subjects: dict[str, list[Table]] = {}
    left = dict(input_tables())
    for subject, prefixes in _SUBJECTS.items():
        for prefix in prefixes:
            for name in [name for name in left if name.startswith(prefix)]:
                subjects.setdefault(subject, []).append(left.pop(name))
    return subjects


def _first_sentence(table: Table) -> str:
    return re.split(r"(?<=[a-z)]\.) ", table.description)[0]


def _section(table: Table) -> Iterator[str]:
    yield from ("", f"### {table.name}", "", table.description, "")
    if table.aliases:
        yield f"- It may also be named {_code(table.aliases)}."
    if table.grain != "none":
        yield f"- {_PLACING[table.grain]} A run keeps {_KEPT[table.lookback]}."
    yield f"- Its key is {_code(table.key)}."
    is_placed = table.grain != "none"
    own = (column for name, column in table.columns.items() if not (is_placed and name in _TIME_COLUMNS))
    yield from ("", _columns(own))


def _columns(columns: Iterable[Column]) -> str:
    rows = (
        (
            f"`{column.name}`",
            "no" if column.optional or column.name == "minutes" else "yes",
            _values(column),
            column.description,
            ", ".join([*column.aliases, *column.loose_aliases]),
        )
        for column in columns
    )
    return markdown_table(("column", "needed", "values", "meaning", "other headers"), rows)


def _values(column: Column) -> str:
    if column.type == "choice":
        words = column.words.items()
        return ", ".join(
            f"`{value}`" + (f" ({', '.join(others)})" if others else "") for value, others in words
        )
    kind = _TYPES.get(column.type, column.type)
    bounds = ((" from", column.minimum), (" to", column.maximum))
    kind += "".join(f"{word} {bound}" for word, bound in bounds if bound is not None)
    return f"{kind}, up to {column.places} decimals" if column.type == "decimal" else kind


def _code(words: Iterable[str]) -> str:
    return ", ".join(f"`{word}`" for word in words)
