"""Lays out an explanation for a terminal: on one screen, or with everything."""

import textwrap
from collections.abc import Iterable, Iterator
from itertools import groupby

from cuadre.core.components import component
from cuadre.core.output import printable
from cuadre.core.vocabulary import word
from cuadre.language import written
from cuadre.messages import _, ngettext
from cuadre.workbench.clock import day_and_span
from cuadre.workbench.explain.evidence import InputRow
from cuadre.workbench.explain.lines import Explanation
from cuadre.workbench.explain.words import citation, role_name, rule_text, term_value
from cuadre.workbench.explain.working import steps
from cuadre.workbench.reading import Record, run_name

SCREEN_LINES = 40
SCREEN_WIDTH = 120
_LEAST_LABEL_WIDTH = 10
_ROWS_PER_ROLE = 4
# The columns that identify a row or say how it was sent, and do not enter a formula.
_MINOR_COLUMNS = {
    *("submitted_by", "submitted_at", "offer_id", "market", "programme", "reason"),
    *("covered_seconds", "sample_count", "min_mw", "max_mw", "last_source_row", "included_surplus_mwh"),
}

# A label and its text. Any further texts say the same in parts, for when it does not fit on a line.
_Labelled = tuple[str, ...]


def as_text(explanation: Explanation, everything: bool = False) -> str:
    labelled = [list(part(explanation)) for part in (_rule, _arithmetic, _assumptions)]
    width = max(_LEAST_LABEL_WIDTH, *(len(label) + 2 for part in labelled for label, *_texts in part))
    sections: list[Iterable[str]] = [_heading(explanation), *(_laid_out(part, width) for part in labelled)]
    if everything:
        sections += [_terms(explanation), _readings(explanation), _every_input(explanation.inputs)]
    lines = [line for section in map(list, sections) if section for line in ["", *section]][1:]
    if not everything:
        lines += _main_inputs(explanation, SCREEN_LINES - len(lines))
    return "\n".join(map(printable, lines))


def _wrapped(start: str, text: str, indent: int) -> list[str]:
    wrapper = textwrap.TextWrapper(SCREEN_WIDTH, start, " " * indent, break_on_hyphens=False)
    return wrapper.wrap(printable(text))


def _laid_out(section: list[_Labelled], width: int) -> Iterator[str]:
    for label, text, *parts in section:
        for part in parts if parts and width + len(text) > SCREEN_WIDTH else [text]:
            yield from _wrapped(label.ljust(width), part, width)
            label = ""


def line_details(line: Record) -> str:
    """Such as `UPOPVPV, up, block 2`."""
    direction = line["direction"] and word(line["direction"]).translated()
    block = None if line["block"] is None else _("block {block}", block=line["block"])
    return ", ".join(filter(None, [line["code"], direction, block]))


def law_of(explanation: Explanation) -> str:
    reference, edition = citation(explanation.reference), explanation.rule["edition"]
    return _("{reference}, edition {edition}", reference=reference, edition=edition)


def _heading(explanation: Explanation) -> Iterator[str]:
    line = explanation.line
    named = component(line["component"])
    name = named.title if named.title == named.name_es else f"{named.title} ({named.name_es})"
    yield _("Line {line} of run {run}", line=line["line_id"], run=run_name(explanation.run))
    yield from _wrapped("", f"{name}: {', '.join(filter(None, [named.code, line_details(line)]))}", 2)
    yield _(
        "{unit} ({participant}), {when} Madrid time",
        unit=line["unit"],
        participant=line["participant"] or _("no participant"),
        when=day_and_span(line["start_utc"], line["minutes"]),
    )


def _rule(explanation: Explanation) -> Iterator[_Labelled]:
    rule = explanation.rule
    yield _("Law"), _("{law} (rule {rule})", law=law_of(explanation), rule=rule["rule_id"])
    yield _("Case"), rule_text(rule, "branch")
    if fallback := explanation.terms.get("fallback"):
        yield _("Because"), term_value(fallback)
    if explanation.readings:
        yield _("Readings"), ", ".join(reading["reading_id"] for reading in explanation.readings)


def _arithmetic(explanation: Explanation) -> Iterator[_Labelled]:
    for step in steps(explanation):
        label = f"  {step.label}" if step.is_definition else step.label
        parts = [step.formula, f"= {step.with_values} = {step.result}"] if step.with_values else []
        yield label, " = ".join(filter(None, [step.formula, step.with_values, step.result])), *parts
    if gap := explanation.gap:
        yield _("Gap"), gap.translated()


def _assumptions(explanation: Explanation) -> Iterator[_Labelled]:
    for assumption in explanation.assumptions:
        parts = [rule_text(assumption, column) for column in ("text", "remedy") if assumption.get(column)]
        if table := assumption.get("input_table"):
            parts.append(_("(Input table: {table}.)", table=table))
        yield _("Assumes"), " ".join(parts)


def _terms(explanation: Explanation) -> Iterator[str]:
    if values := explanation.values:
        yield _("Values")
        width = max(map(len, values))
        for name, value in values.items():
            yield f"  {name:<{width}}  {term_value(value):>12}  {explanation.meaning(name)}"


def _readings(explanation: Explanation) -> Iterator[str]:
    if explanation.readings:
        yield _("Readings, where the law is silent or unclear")
    for reading in explanation.readings:
        yield from _wrapped("  ", f"{reading['reading_id']}: {rule_text(reading, 'text')}", 4)


def _every_input(inputs: list[InputRow]) -> Iterator[str]:
    yield _("Input rows")
    for role, rows in groupby(inputs, lambda row: row.role):
        yield f"  {role_name(role)}"
        for row in rows:
            yield f"    {row.place}: {_pairs(row.shown())}"


def _main_inputs(explanation: Explanation, room: int) -> list[str]:
    """Every role's first row, then every role's second, and so on while there is room."""
    line, inputs = explanation.line, explanation.inputs
    groups = [explanation.main_rows(rows) for _role, rows in groupby(inputs, lambda row: row.role)]
    roles = [_("marginal price") if rows[0].is_candidate else role_name(rows[0].role) for rows in groups]
    width = max(map(len, roles), default=0)
    positions = sorted(
        (position, index)
        for index, rows in enumerate(groups)
        for position in range(min(len(rows), _ROWS_PER_ROLE))
    )
    shown: list[list[str]] = [[] for _group in groups]
    room, listed = room - 4, 0
    for position, index in positions:
        label = "" if position else roles[index]
        lines = _wrapped(f"  {label:<{width}}  ", _brief(line, groups[index][position]), width + 6)
        if len(lines) > room:
            break
        shown[index] += lines
        room, listed = room - len(lines), listed + 1
    closing = _("Add --all to see what each value means, the text of each reading, and each row in full.")
    if listed < len(inputs):
        closing = ngettext(
            "Add --all to see what each value means, the text of each reading, and {count:,} more input row.",
            "Add --all to see what each value means, the text of each reading, "
            "and {count:,} more input rows.",
            count=len(inputs) - listed,
        )
    return ["", _("Main input rows"), *(text for lines in shown for text in lines), "", closing]


def _brief(line: Record, row: InputRow) -> str:
    values = {name: text for name, text in row.figures().items() if name not in _MINOR_COLUMNS}
    if values.get("unit") == line["unit"]:
        del values["unit"]
    if "time" in values:
        values["time"] = values["time"].removeprefix(f"{written(line['delivery_date'])} ")
    return f"{row.place}: {_pairs(values)}"


def _pairs(values: dict[str, str]) -> str:
    return " ".join(text if name == "time" else f"{name}={text}" for name, text in values.items())
