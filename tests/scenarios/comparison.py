"""Sets a run's results against the `[then …]` sections of a scenario."""

from collections.abc import Callable, Iterator
from decimal import Decimal, InvalidOperation
from typing import Any

from cuadre.core.rulebook import seed_rows
from tests.scenarios.notation import Sections

Rows = list[dict[str, Any]]

_SHOWN = ("unit", "component", "code", "period", "quantity", "price", "amount_eur", "gap", "message")


def differences(
    sections: Sections, result: Callable[[str], Rows | None], only: str | None = None
) -> Iterator[tuple[str, Rows, Rows]]:
    """Each section that does not hold, with the rows that it lacks and those that it did not expect.

    `result(name)` gives the rows of a stored result, or None if there is no such result.
    """
    units = {row["unit"] or None for rows in sections.values() for row in rows if "unit" in row}
    for (kind, subject), expected_rows in sections.items():
        if kind != "then" or only not in (None, subject):
            continue
        rows = result(subject)
        if rows is None:
            rows = [row for row in result("findings") or [] if row["check_id"] == subject]
        is_whole = subject != "findings" and all("unit" in row for row in rows[:1])
        if is_whole:
            rows = [row for row in rows if row["unit"] in units]
        missing, surplus = _unmatched(rows, expected_rows)
        if missing or (is_whole and surplus):
            shown = (*_SHOWN, *(name for row in expected_rows for name in row))
            surplus = [
                {name: _text(row, name) for name in shown if row.get(name) or name == "marks"}
                for row in surplus
            ]
            yield subject, missing, surplus if is_whole else []


def _unmatched(rows: Rows, expected_rows: Rows) -> tuple[Rows, Rows]:
    surplus, missing = list(rows), []
    for expected in expected_rows:
        match = next((row for row in surplus if _agrees(row, expected)), None)
        if match is None:
            missing.append(expected)
        else:
            surplus.remove(match)
    return missing, surplus


def _agrees(row: dict[str, Any], expected: dict[str, str]) -> bool:
    return all(_same(_text(row, name), cell) for name, cell in expected.items())


def _text(row: dict[str, Any], column: str) -> str:
    if column == "evidence":
        spans = sorted({(one["from_utc"], one["to_utc"]) for one in row[column] or [] if one["from_utc"]})
        return " & ".join(f"{start:%d %H:%M}-{end:%H:%M}" for start, end in spans)
    if column in ("assumptions", "marks"):
        marks = {one["id"] for one in seed_rows("marks_texts")}
        ids = (
            one["assumption_id"]
            for one in seed_rows("assumptions")
            if one["text"] in (row["assumptions"] or [])
        )
        return " ".join(sorted(name for name in ids if (name in marks) == (column == "marks")))
    value = row[column]
    if isinstance(value, list):
        return " ".join(sorted(value))
    return "" if value is None else str(value)


def _same(text: str, cell: str) -> bool:
    if len(cell) > 1 and cell[0] == cell[-1] == "*":
        return cell[1:-1] in text
    if cell.startswith("*"):
        return text != "" and text.endswith(cell[1:])
    try:
        return Decimal(text) == Decimal(cell)
    except InvalidOperation:
        return text == cell
