"""A ledger line's law, arithmetic and input rows, as the claim shows them in each language."""

import re
from dataclasses import replace
from datetime import datetime
from functools import cache

from cuadre.core.periods import local_time
from cuadre.core.rulebook import seed_rows
from cuadre.core.tables import input_tables
from cuadre.workbench.compare.wording import Wording
from cuadre.workbench.explain import Explanation
from cuadre.workbench.explain.evidence import InputRow
from cuadre.workbench.reading import Record

WORKING_COLUMNS = (
    *("line_id", "unit", "delivery_date", "period", "minutes", "quantity", "price", "amount_eur", "law"),
    *("branch", "quantity_formula", "quantity_worked", "formula", "worked", "readings", "gap", "assumptions"),
)
_TERM = re.compile(r"[a-z][a-z0-9_]*")
_DECIMAL_POINT = re.compile(r"(?<=[0-9])\.(?=[0-9])")
_FUNCTIONS = {"abs": "abs", "best": "mejor", "max": "max", "min": "min", "round": "redondeo"}
_CITATION_WORDS = {
    "Annex": "Anexo",
    " and ": " y ",
    " to ": " a ",
    " of ": " de ",
    "in the text": "en el texto",
}


class Working:
    """In English, with the names that `cuadre explain` and the views use."""

    def __init__(self, words: Wording) -> None:
        self.words = words

    def line(self, explanation: Explanation) -> Record:
        rule = explanation.rule
        quantity_formula, formula = (self.rule_text(rule, name) for name in ("quantity_formula", "formula"))
        result, *definitions = formula.split("; ")
        worked = [self.worked(explanation, result)]
        for definition in definitions:
            name, equals, expression = definition.rpartition(" = ")
            worked.append(self.formula(name) + equals + self.worked(explanation, expression))
        reference = self.citation(explanation.reference)
        return explanation.line | {
            "law": self.words.say("cover.law", reference=reference, edition=rule["edition"]),
            "branch": self.rule_text(rule, "branch"),
            "quantity_formula": self.formula(quantity_formula),
            "quantity_worked": self.worked(explanation, quantity_formula),
            "formula": self.formula(formula),
            "worked": "; ".join(worked),
            "readings": ", ".join(self.reading(reading)[0] for reading in explanation.readings),
            "gap": self.gap(explanation.line),
            "assumptions": " ".join(map(self.assumption, explanation.assumptions)) or None,
        }

    def rule_text(self, rule: Record, name: str) -> str:
        return str(rule[name])

    def formula(self, formula: str) -> str:
        return formula

    def worked(self, explanation: Explanation, formula: str) -> str:
        return explanation.with_values(formula)

    def citation(self, reference: str) -> str:
        return reference

    def gap(self, line: Record) -> str | None:
        return line["gap"] and str(line["gap"])

    def assumption(self, assumption: Record) -> str:
        return str(assumption["text"])

    def reading(self, reading: Record) -> tuple[str, str, str]:
        """Its name, the law that it reads, and its text."""
        return reading["reading_id"], reading["reference"], reading["text"]

    def input_row(self, row: InputRow) -> tuple[str, str, str]:
        """Its role, its table and its values."""
        return row.role, row.table, ", ".join(f"{name} {value}" for name, value in row.shown().items())


class SpanishWorking(Working):
    """A run that was stored without Spanish texts takes those of today's rulebook."""

    def __init__(self, words: Wording) -> None:
        super().__init__(words)
        self._reading_numbers: dict[str, int] = {}

    def rule_text(self, rule: Record, name: str) -> str:
        today = _seed("rule_texts", "rule").get(rule["rule_id"].partition(".")[2], {})
        if name == "branch":
            return rule.get("branch_es") or today.get("branch_es") or self.words.component(rule["component"])
        if _has_only_terms(rule[name]):
            return str(rule[name])
        # Today's formula would misstate an older run's line if the rule has changed since.
        unchanged = today if today.get(name) == rule[name] else {}
        return rule.get(f"{name}_es") or unchanged.get(f"{name}_es") or self.words.say("text.see_law")

    def formula(self, formula: str) -> str:
        def described(match: re.Match[str]) -> str:
            description = _seed("terms", "name").get(match[0], {}).get("description_es")
            return f"[{description.partition(';')[0]}]" if description else _FUNCTIONS.get(match[0], match[0])

        return _TERM.sub(described, _with_commas(formula))

    def worked(self, explanation: Explanation, formula: str) -> str:
        values = {
            name: self.words.spanish_for(value or "none") or value
            for name, value in explanation.terms.items()
        }
        return self.formula(replace(explanation, terms=values).with_values(formula))

    def citation(self, reference: str) -> str:
        for english, spanish in _CITATION_WORDS.items():
            reference = reference.replace(english, spanish)
        return reference

    def gap(self, line: Record) -> str | None:
        return line["gap"] and str(line.get("gap_es") or self.words.say("reason.gap"))

    def assumption(self, assumption: Record) -> str:
        return str(assumption.get("text_es") or assumption["text"])

    def reading(self, reading: Record) -> tuple[str, str, str]:
        number = self._reading_numbers.setdefault(reading["reading_id"], len(self._reading_numbers) + 1)
        today = _seed("readings", "reading_id").get(reading["reading_id"], {})
        text = reading.get("text_es") or today.get("text_es") or self.words.say("text.see_law")
        return str(number), self.citation(reading["reference"] or ""), text

    def input_row(self, row: InputRow) -> tuple[str, str, str]:
        table = input_tables().get(row.table)
        values = []
        for name, value in row.values.items():
            column = table.columns.get(name) if table else None
            label = self.words.spanish_for(name) or (column.aliases[0] if column and column.aliases else None)
            if value is None or label is None:
                continue
            if isinstance(value, bool):
                value = "sí" if value else "no"
            elif isinstance(value, datetime):
                value = local_time(value)
            elif column and column.words and value.islower():
                value = next(iter(column.words[value]), value)
            values.append(f"{label} {self.words.cell(value)}")
        role = _seed("evidence", "text").get(row.role, {}).get("text_es")
        name = self.words.spanish_for(row.table) or (
            table.aliases[0] if table and table.aliases else row.table
        )
        return role or self.words.spanish_for(row.role) or name, name, "; ".join(values)


def working_in(words: Wording) -> Working:
    return SpanishWorking(words) if words.is_spanish else Working(words)


@cache
def _seed(name: str, key: str) -> dict[str, dict[str, str]]:
    return {row[key]: row for row in seed_rows(name)}


def _has_only_terms(formula: str) -> bool:
    return set(_TERM.findall(formula)) <= {*_seed("terms", "name"), *_FUNCTIONS}


def _with_commas(formula: str) -> str:
    """With decimal commas, a function's arguments are set apart by semicolons."""
    depth, marks = 0, []
    for mark in formula:
        depth += (mark == "(") - (mark == ")")
        marks.append(";" if mark == "," and depth else mark)
    return _DECIMAL_POINT.sub(",", "".join(marks))
