"""Lays out an explanation for a terminal."""

import textwrap
from collections.abc import Iterator
from itertools import groupby

from cuadre.cli.output import printable
from cuadre.explain.evidence import InputRow
from cuadre.explain.lines import Explanation

ROWS_PER_ROLE = 6
_WIDTH = 110
_LABEL_WIDTH = 10


def as_text(explanation: Explanation, rows_per_role: int | None = ROWS_PER_ROLE) -> str:
    sections = [
        _heading(explanation),
        _rule(explanation),
        _arithmetic(explanation),
        _terms(explanation),
        _readings(explanation),
        _inputs(explanation.inputs, rows_per_role),
    ]
    return "\n\n".join("\n".join(map(printable, lines)) for lines in map(list, sections) if lines)


def _labelled(label: str, text: str) -> list[str]:
    indent = " " * _LABEL_WIDTH
    return textwrap.wrap(text, _WIDTH, initial_indent=label.ljust(_LABEL_WIDTH), subsequent_indent=indent)


def _heading(explanation: Explanation) -> Iterator[str]:
    line, run = explanation.line, explanation.run
    marks = [run.label, "what-if" if run.what_if else None, "provisional" if run.provisional else None]
    yield f"Line {line['line_id']} of run {', '.join(filter(None, [run.run_id, *marks]))}"
    block = None if line["block"] is None else f"block {line['block']}"
    subject = ", ".join(filter(None, [line["component"], line["code"], line["direction"], block]))
    yield f"{line['unit']} ({line['participant'] or 'no participant'}): {subject}"
    yield (
        f"{line['delivery_date']} period {line['period']}: {line['minutes']} minutes from "
        f"{line['start_local']:%H:%M} Madrid time ({line['start_utc']:%H:%M} UTC)"
    )


def _rule(explanation: Explanation) -> Iterator[str]:
    rule = explanation.rule
    yield from _labelled(
        "Law", f"{explanation.reference}, edition {rule['edition']} (rule {rule['rule_id']})"
    )
    yield from _labelled("Branch", rule["branch"])
    if fallback := explanation.terms.get("fallback"):
        yield from _labelled("Because", fallback)


def _arithmetic(explanation: Explanation) -> Iterator[str]:
    line, rule = explanation.line, explanation.rule
    quantity = f"{line['quantity']} {line['quantity_unit']}"
    yield from _worked(explanation, "Quantity", rule["quantity_formula"], quantity)
    if line["gap"] is not None:
        yield from _labelled("Price", rule["formula"])
        yield from _labelled("Gap", line["gap"])
        return
    amount_eur = line["amount_eur"]
    outcome = f"{amount_eur} EUR" + (
        f", paid {'to' if amount_eur > 0 else 'by'} the unit" if amount_eur else ""
    )
    if line["price"] is None:
        yield from _worked(explanation, "Amount", rule["formula"], outcome)
        return
    formula, *definitions = rule["formula"].split("; ")
    price = f"{line['price']} EUR/{line['quantity_unit']} (source: {line['price_source']})"
    yield from _worked(explanation, "Price", formula, price)
    for definition in definitions:
        name, expression = definition.split(" = ", 1)
        yield from _labelled("  where", definition)
        yield from _labelled("", f"= {explanation.with_values(expression)} = {explanation.terms[name]}")
    yield from _labelled("Amount", f"{line['quantity']} × {line['price']} = {outcome}")


def _worked(explanation: Explanation, label: str, formula: str, result: str) -> Iterator[str]:
    yield from _labelled(label, formula)
    with_values = explanation.with_values(formula)
    if with_values != formula and not result.startswith(with_values):
        yield from _labelled("", f"= {with_values}")
    yield from _labelled("", f"= {result}")


def _terms(explanation: Explanation) -> Iterator[str]:
    terms = {
        name: value for name, value in explanation.terms.items() if value is not None and name != "fallback"
    }
    if terms:
        yield "Values"
        width = max(map(len, terms))
        for name, value in terms.items():
            yield f"  {name:<{width}}  {value:>12}  {explanation.meanings[name]}"


def _readings(explanation: Explanation) -> Iterator[str]:
    yield "Readings, where the law is silent or unclear"
    for reading in explanation.readings:
        text = f"{reading['reading_id']}: {reading['text']}"
        yield from textwrap.wrap(text, _WIDTH, initial_indent="  ", subsequent_indent="    ")


def _inputs(inputs: list[InputRow], rows_per_role: int | None) -> Iterator[str]:
    yield "Inputs"
    for role, group in groupby(inputs, lambda row: row.role):
        rows = list(group)
        yield f"  {role}"
        for row in rows[:rows_per_role]:
            yield f"    {row.source_file}, row {row.source_row}: {_values(row)}"
        if rows_per_role is not None and len(rows) > rows_per_role:
            yield f"    ... and {len(rows) - rows_per_role:,} more; --all lists them"


def _values(row: InputRow) -> str:
    # A row that has a period says when it is already.
    hidden = {"start_utc"} if "period" in row.values else set()
    return " ".join(f"{name}={value}" for name, value in row.shown().items() if name not in hidden)
