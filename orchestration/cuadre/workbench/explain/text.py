"""Lays out an explanation for a terminal: on one screen, or with everything."""

import textwrap
from collections.abc import Iterator
from itertools import groupby

from cuadre.core.components import component
from cuadre.core.output import printable
from cuadre.workbench.clock import day_and_span
from cuadre.workbench.explain.evidence import InputRow
from cuadre.workbench.explain.lines import Explanation
from cuadre.workbench.explain.working import steps
from cuadre.workbench.reading import Record, counted, run_name

SCREEN_LINES = 40
SCREEN_WIDTH = 120
_LABEL_WIDTH = 10
_ROWS_PER_ROLE = 4
# The columns that identify a row or say how it was sent, and do not enter a formula.
_MINOR_COLUMNS = {
    *("submitted_by", "submitted_at", "offer_id", "market", "programme", "reason"),
    *("covered_seconds", "sample_count", "min_mw", "max_mw", "last_source_row", "included_surplus_mwh"),
}


def as_text(explanation: Explanation, everything: bool = False) -> str:
    sections = [
        _heading(explanation),
        _rule(explanation),
        _arithmetic(explanation),
        _assumptions(explanation),
    ]
    if everything:
        sections += [_terms(explanation), _readings(explanation), _every_input(explanation.inputs)]
    lines = [line for section in map(list, sections) if section for line in ["", *section]][1:]
    if not everything:
        lines += _main_inputs(explanation, SCREEN_LINES - len(lines))
    return "\n".join(map(printable, lines))


def _wrapped(start: str, text: str, indent: int) -> list[str]:
    wrapper = textwrap.TextWrapper(SCREEN_WIDTH, start, " " * indent, break_on_hyphens=False)
    return wrapper.wrap(printable(text))


def _labelled(label: str, text: str) -> list[str]:
    return _wrapped(label.ljust(_LABEL_WIDTH), text, _LABEL_WIDTH)


def _heading(explanation: Explanation) -> Iterator[str]:
    line = explanation.line
    named = component(line["component"])
    block = None if line["block"] is None else f"block {line['block']}"
    details = ", ".join(filter(None, [line["component"], line["code"], line["direction"], block]))
    yield f"Line {line['line_id']} of run {run_name(explanation.run)}"
    yield from _wrapped("", f"{named.name} ({named.name_es}): {details}", 2)
    when = day_and_span(line["start_utc"], line["minutes"])
    yield f"{line['unit']} ({line['participant'] or 'no participant'}), {when} Madrid time"


def _rule(explanation: Explanation) -> Iterator[str]:
    rule = explanation.rule
    yield from _labelled(
        "Law", f"{explanation.reference}, edition {rule['edition']} (rule {rule['rule_id']})"
    )
    yield from _labelled("Case", rule["branch"])
    if fallback := explanation.terms.get("fallback"):
        yield from _labelled("Because", fallback)
    if explanation.readings:
        yield from _labelled("Readings", ", ".join(reading["reading_id"] for reading in explanation.readings))


def _arithmetic(explanation: Explanation) -> Iterator[str]:
    for step in steps(explanation):
        label = "  where" if step.label == "where" else step.label
        parts = list(filter(None, [step.formula, step.with_values, step.result]))
        lines = _labelled(label, " = ".join(parts))
        if len(lines) > 1 and step.with_values:
            lines = _labelled(label, step.formula) + _labelled("", f"= {step.with_values} = {step.result}")
        yield from lines
    if gap := explanation.line["gap"]:
        yield from _labelled("Gap", gap)


def _assumptions(explanation: Explanation) -> Iterator[str]:
    for assumption in explanation.assumptions:
        table = assumption.get("input_table")
        parts = [assumption["text"], assumption.get("remedy"), table and f"(Input table: {table}.)"]
        yield from _labelled("Assumes", " ".join(filter(None, parts)))


def _terms(explanation: Explanation) -> Iterator[str]:
    if values := explanation.values:
        yield "Values"
        width = max(map(len, values))
        for name, value in values.items():
            yield f"  {name:<{width}}  {value:>12}  {explanation.meanings.get(name, '')}"


def _readings(explanation: Explanation) -> Iterator[str]:
    if explanation.readings:
        yield "Readings, where the law is silent or unclear"
    for reading in explanation.readings:
        yield from _wrapped("  ", f"{reading['reading_id']}: {reading['text']}", 4)


def _every_input(inputs: list[InputRow]) -> Iterator[str]:
    yield "Inputs"
    for role, rows in groupby(inputs, lambda row: row.role):
        yield f"  {role}"
        for row in rows:
            yield f"    {row.source_file}, row {row.source_row}: {_pairs(row.shown())}"


def _main_inputs(explanation: Explanation, room: int) -> list[str]:
    """Every role's first row, then every role's second, and so on while there is room."""
    line, inputs = explanation.line, explanation.inputs
    groups = [explanation.main_rows(rows) for _, rows in groupby(inputs, lambda row: row.role)]
    roles = ["marginal price" if rows[0].is_candidate else rows[0].role for rows in groups]
    width = max(map(len, roles), default=0)
    positions = sorted(
        (position, index)
        for index, rows in enumerate(groups)
        for position in range(min(len(rows), _ROWS_PER_ROLE))
    )
    shown: list[list[str]] = [[] for _ in groups]
    room, listed = room - 4, 0
    for position, index in positions:
        label = "" if position else roles[index]
        lines = _wrapped(f"  {label:<{width}}  ", _brief(line, groups[index][position]), width + 6)
        if len(lines) > room:
            break
        shown[index] += lines
        room, listed = room - len(lines), listed + 1
    rest = counted(len(inputs) - listed, "more input row") if listed < len(inputs) else "each row in full"
    closing = f"Add --all to see what each value means, the text of each reading, and {rest}."
    return ["", "Main input rows", *(text for lines in shown for text in lines), "", closing]


def _brief(line: Record, row: InputRow) -> str:
    values = {name: text for name, text in row.figures().items() if name not in _MINOR_COLUMNS}
    if values.get("unit") == line["unit"]:
        del values["unit"]
    if "time" in values:
        values["time"] = values["time"].removeprefix(f"{line['delivery_date']} ")
    return f"{row.source_file}, row {row.source_row}: {_pairs(values)}"


def _pairs(values: dict[str, str]) -> str:
    return " ".join(text if name == "time" else f"{name}={text}" for name, text in values.items())
