"""A line's arithmetic in steps and in the user's language, for a terminal, a page or a download."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from decimal import Decimal

from cuadre.core.vocabulary import word
from cuadre.language import written
from cuadre.messages import Message, _
from cuadre.workbench.explain.formulas import in_marks
from cuadre.workbench.explain.lines import Explanation
from cuadre.workbench.explain.words import rule_text, term_number
from cuadre.workbench.reading import Record

_PRICE_SOURCES = {
    "rule": Message("by the rule"),
    "offer": Message("from the offer"),
    "published": Message("as published"),
}


@dataclass(frozen=True)
class Step:
    """`with_values` is None where it would only repeat the formula or the result."""

    label: str
    formula: str
    value: Decimal | None
    measured_in: str | None = None
    remark: str | None = None
    with_values: str | None = None
    is_definition: bool = False

    @property
    def result(self) -> str:
        if self.value is None:
            return _("unknown")
        figure = " ".join(filter(None, [written(self.value, "f"), self.measured_in]))
        return f"{figure}, {self.remark}" if self.remark else figure


def steps(explanation: Explanation) -> Iterator[Step]:
    line, rule = explanation.line, explanation.rule
    quantity, price, amount_eur = line["quantity"], line["price"], line["amount_eur"]
    measure, formula = line["quantity_unit"], rule_text(rule, "formula")
    yield from _worked(
        explanation, Step(_("Quantity"), rule_text(rule, "quantity_formula"), quantity, measure)
    )
    price_step = Step(_("Price"), formula, price, f"EUR/{measure}")
    amount_step = Step(_("Amount"), formula, amount_eur, "EUR", who_pays(line))
    if amount_eur is None:
        yield replace(price_step, formula=in_marks(formula))
    elif price is None:
        yield from _worked(explanation, amount_step)
    else:
        source = line["price_source"]
        remark = source and (_PRICE_SOURCES.get(source) or word(source)).translated()
        yield from _worked(explanation, replace(price_step, remark=remark))
        yield replace(amount_step, formula=f"{written(quantity)} × {written(price)}")


def who_pays(line: Record) -> str | None:
    if not line["amount_eur"]:
        return None
    if line["amount_eur"] > 0:
        return _("paid to {unit}", unit=line["unit"])
    return _("paid by {unit}", unit=line["unit"])


def _worked(explanation: Explanation, step: Step) -> Iterator[Step]:
    """A formula may go on to define its own names: `a / b; a = c + d`."""
    formula, *definitions = step.formula.split("; ")
    with_values = explanation.with_values(formula)
    adds_something = with_values != in_marks(formula) and not step.result.startswith(f"{with_values} ")
    yield replace(step, formula=in_marks(formula), with_values=with_values if adds_something else None)
    for definition in definitions:
        name, expression = definition.split(" = ", 1)
        yield Step(
            _("where"),
            in_marks(definition),
            term_number(explanation.terms.get(name)),
            with_values=explanation.with_values(expression),
            is_definition=True,
        )
