"""A ledger line's law, arithmetic and input rows, as the claim shows them in each language."""

import re
from collections.abc import Callable, Sequence
from datetime import date, datetime
from decimal import Decimal
from functools import cache, lru_cache
from operator import call
from typing import Any, NamedTuple

from cuadre.core.periods import local_time
from cuadre.core.rulebook import seed_rows
from cuadre.core.tables import Column, input_tables
from cuadre.language import language, written
from cuadre.messages import Message, _
from cuadre.workbench.compare.labels import comparison_label
from cuadre.workbench.explain import Explanation
from cuadre.workbench.explain.evidence import InputRow
from cuadre.workbench.explain.formulas import in_marks
from cuadre.workbench.explain.words import citation, role_name, rule_text, term_value
from cuadre.workbench.reading import Record

WORKING_COLUMNS = (
    *("line_id", "unit", "delivery_date", "period", "minutes", "quantity", "price", "amount_eur", "law"),
    *("branch", "quantity_formula", "quantity_worked", "formula", "worked", "readings", "gap", "assumptions"),
)
_TERM = re.compile(r"[a-z][a-z0-9_]*")
# A month's quarter-hours fit.
_REMEMBERED_VALUES = 4096
_FUNCTIONS = ("abs", "best", "max", "min", "round")
# The tables and columns of a run that have no Spanish alias.
STORED_NAMES = {
    "covered_seconds": Message("seconds with data"),
    "energy_mwh": Message("energy (MWh)"),
    "export_losses_mwh": Message("export losses (MWh)"),
    "forecast": Message("forecast"),
    "included_surplus_mwh": Message("surplus included"),
    "mer": Message("MER"),
    "metered_mwh": Message("measure before losses (MWh)"),
    "minutes": Message("minutes"),
    "operator_meters": Message("operator's meters"),
    "settled_mwh": Message("measure at the busbars (MWh)"),
    "start_utc": Message("starting at"),
    "telemetry_quarters": Message("integrated telemetry"),
    "unit": Message("unit"),
}


class _RuleTexts(NamedTuple):
    """What the lines of one rule share. Each of `parts` is what the formula defines, and its expression."""

    cells: Record
    quantity_formula: str
    parts: list[tuple[str, str]]


class Working:
    """In English, with the names that `cuadre explain` and the views use."""

    def __init__(self) -> None:
        self._rules: dict[tuple[str, str], _RuleTexts] = {}
        self._assumptions: dict[str, str] = {}
        self.readings: dict[str, tuple[str, str, str]] = {}

    def line(self, explanation: Explanation) -> Record:
        """Also adds the readings that bear on it to `readings`."""
        line, rule = explanation.line, explanation.rule
        key = rule["rule_id"], rule["quantity_formula"]
        texts = self._rules.get(key) or self._rules.setdefault(key, self._rule_texts(explanation))
        for reading in explanation.readings:
            if reading["reading_id"] not in self.readings:
                self.readings[reading["reading_id"]] = self.reading(reading)
        for assumption in explanation.assumptions:
            if assumption["text"] not in self._assumptions:
                self._assumptions[assumption["text"]] = rule_text(assumption, "text")
        worked = [defined + explanation.with_values(expression) for defined, expression in texts.parts]
        assumptions = [self._assumptions[row["text"]] for row in explanation.assumptions]
        return {
            **line,
            **texts.cells,
            "quantity_worked": self.named(explanation.with_values(texts.quantity_formula)),
            "worked": self.named("; ".join(worked)),
            "readings": ", ".join([self.readings[row["reading_id"]][0] for row in explanation.readings]),
            "gap": line["gap"] and self.gap(line),
            "assumptions": " ".join(assumptions) or None,
        }

    def _rule_texts(self, explanation: Explanation) -> _RuleTexts:
        rule = explanation.rule
        quantity_formula, formula = (self.rule_text(rule, name) for name in ("quantity_formula", "formula"))
        result, *definitions = formula.split("; ")
        parts = [("", result)]
        for definition in definitions:
            name, equals, expression = definition.rpartition(" = ")
            parts.append((name + equals, expression))
        reference = citation(explanation.reference)
        cells = {
            "law": _("{reference}, edition {edition}", reference=reference, edition=rule["edition"]),
            "branch": self.rule_text(rule, "branch"),
            "quantity_formula": self.named(in_marks(quantity_formula)),
            "formula": self.named(in_marks(formula)),
        }
        return _RuleTexts(cells, quantity_formula, parts)

    def rule_text(self, rule: Record, name: str) -> str:
        return str(rule[name])

    def named(self, formula: str) -> str:
        """With its terms as the reader knows them."""
        return formula

    def gap(self, line: Record) -> str:
        return str(line["gap"])

    def reading(self, reading: Record) -> tuple[str, str, str]:
        """Its name, the law that it reads, and its text."""
        return reading["reading_id"], reading["reference"], reading["text"]

    def input_row(self, row: InputRow) -> tuple[str, str, str]:
        """Its role, its table and its values."""
        return row.role, row.table, ", ".join(map(" ".join, row.shown().items()))


class SpanishWorking(Working):
    """For Red Eléctrica, which knows none of Cuadre's names, so each is put into words.

    A run that was stored without Spanish texts takes those of today's rulebook.
    """

    def __init__(self) -> None:
        super().__init__()
        self._row = cache(_spanish_row)

    def rule_text(self, rule: Record, name: str) -> str:
        today = _seed("rule_texts", "rule").get(rule["rule_id"].partition(".")[2], {})
        if name == "branch":
            component = comparison_label("component", rule["component"])
            return rule.get("branch_es") or today.get("branch_es") or component
        if _has_only_terms(rule[name]):
            return str(rule[name])
        # Today's formula would misstate an older run's line if the rule has changed since.
        unchanged = today if today.get(name) == rule[name] else {}
        return rule.get(f"{name}_es") or unchanged.get(f"{name}_es") or _("See the section cited.")

    def named(self, formula: str) -> str:
        return _TERM.sub(lambda term: _described(term[0]), formula)

    def gap(self, line: Record) -> str:
        return str(line.get("gap_es") or comparison_label("reason", "gap").translated())

    def reading(self, reading: Record) -> tuple[str, str, str]:
        today = _seed("readings", "reading_id").get(reading["reading_id"], {})
        text = reading.get("text_es") or today.get("text_es") or _("See the section cited.")
        return str(len(self.readings) + 1), citation(reading["reference"] or ""), text

    def input_row(self, row: InputRow) -> tuple[str, str, str]:
        role, table, writers = self._row(row.role, row.table, tuple(row.values))
        return role, table, "; ".join(filter(None, map(call, writers, row.values.values())))


def working_in_language() -> Working:
    return SpanishWorking() if language() == "es" else Working()


@cache
def _described(term: str) -> str:
    if description := _seed("terms", "name").get(term, {}).get("description_es"):
        return f"[{description.partition(';')[0]}]"
    return _("rounding") if term == "round" else term


def _spanish_row(
    role: str, table_name: str, columns: tuple[str, ...]
) -> tuple[str, str, list[Callable[[Any], str]]]:
    """The names of the role and the table, and what writes each column."""
    table = input_tables().get(table_name)
    name = _spanish_name(table_name, table.aliases if table else ()) or table_name
    writers = [_spanish_writer(column, table.columns.get(column) if table else None) for column in columns]
    return name if role_name(role) == role else role_name(role), name, writers


def _spanish_writer(name: str, column: Column | None) -> Callable[[Any], str]:
    label = _spanish_name(name, column.aliases if column else ())

    # The decimals of one column have the same places, so equal ones are written alike.
    @lru_cache(_REMEMBERED_VALUES)
    def write(value: Any) -> str:
        if value is None or label is None:
            return ""
        if type(value) in (Decimal, int):
            value = written(value, ",")
        elif isinstance(value, bool):
            value = term_value(str(value).lower())
        elif isinstance(value, datetime):
            value = written(local_time(value), "%Y-%m-%d %H:%M")
        elif column and column.words and value.islower():
            value = next(iter(column.words[value]), value)
        return f"{label} {written(value) if isinstance(value, date) else value}"

    return write


def _spanish_name(name: str, aliases: Sequence[str]) -> str | None:
    return STORED_NAMES[name].translated() if name in STORED_NAMES else next(iter(aliases), None)


@cache
def _seed(name: str, key: str) -> dict[str, dict[str, str]]:
    return {row[key]: row for row in seed_rows(name)}


def _has_only_terms(formula: str) -> bool:
    return set(_TERM.findall(formula)) <= {*_seed("terms", "name"), *_FUNCTIONS}
