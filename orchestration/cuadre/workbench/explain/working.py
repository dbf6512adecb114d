"""A line's arithmetic in steps, for a terminal, a page or an export."""

from collections.abc import Iterator
from dataclasses import dataclass

from cuadre.workbench.explain.lines import Explanation

_PRICE_SOURCES = {"rule": "by the rule", "offer": "from the offer", "published": "as published"}


@dataclass(frozen=True)
class Step:
    """`with_values` is None where it would only repeat the formula or the result."""

    label: str
    formula: str
    with_values: str | None
    result: str


def steps(explanation: Explanation) -> Iterator[Step]:
    line, rule = explanation.line, explanation.rule
    quantity, price, amount_eur = line["quantity"], line["price"], line["amount_eur"]
    measure = line["quantity_unit"]
    counted = "unknown" if quantity is None else f"{quantity} {measure}"
    yield from _worked(explanation, "Quantity", rule["quantity_formula"], counted)
    if amount_eur is None:
        yield Step("Price", rule["formula"], None, "unknown" if price is None else f"{price} EUR/{measure}")
        return
    outcome = f"{amount_eur} EUR"
    if amount_eur:
        outcome += f", paid {'to' if amount_eur > 0 else 'by'} {line['unit']}"
    if price is None:
        yield from _worked(explanation, "Amount", rule["formula"], outcome)
        return
    source = _PRICE_SOURCES.get(line["price_source"], line["price_source"])
    yield from _worked(explanation, "Price", rule["formula"], f"{price} EUR/{measure}, {source}")
    yield Step("Amount", f"{quantity} × {price}", None, outcome)


def _worked(explanation: Explanation, label: str, formulas: str, result: str) -> Iterator[Step]:
    """A formula may go on to define its own names: `a / b; a = c + d`."""
    formula, *definitions = formulas.split("; ")
    with_values = explanation.with_values(formula)
    adds_something = with_values != formula and not result.startswith(f"{with_values} ")
    yield Step(label, formula, with_values if adds_something else None, result)
    for definition in definitions:
        name, _, expression = definition.partition(" = ")
        value = explanation.terms.get(name) or "none"
        yield Step("where", definition, explanation.with_values(expression), value)
