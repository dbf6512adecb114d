"""A ledger line's law, arithmetic and input rows, as the claim shows them in each language."""

import re
from collections.abc import Sequence
from datetime import datetime
from decimal import Decimal
from functools import cache

from cuadre.core.periods import local_time
from cuadre.core.rulebook import seed_rows
from cuadre.core.tables import input_tables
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


class Working:
    """In English, with the names that `cuadre explain` and the views use."""

    def line(self, explanation: Explanation) -> Record:
        rule = explanation.rule
        quantity_formula, formula = (self.rule_text(rule, name) for name in ("quantity_formula", "formula"))
        result, *definitions = formula.split("; ")
        worked = [explanation.with_values(result)]
        for definition in definitions:
            name, equals, expression = definition.rpartition(" = ")
            worked.append(name + equals + explanation.with_values(expression))
        reference = citation(explanation.reference)
        return explanation.line | {
            "law": _("{reference}, edition {edition}", reference=reference, edition=rule["edition"]),
            "branch": self.rule_text(rule, "branch"),
            "quantity_formula": self.named(in_marks(quantity_formula)),
            "quantity_worked": self.named(explanation.with_values(quantity_formula)),
            "formula": self.named(in_marks(formula)),
            "worked": self.named("; ".join(worked)),
            "readings": ", ".join(self.reading(reading)[0] for reading in explanation.readings),
            "gap": explanation.line["gap"] and self.gap(explanation.line),
            "assumptions": " ".join(rule_text(row, "text") for row in explanation.assumptions) or None,
        }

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
        return row.role, row.table, ", ".join(f"{name} {value}" for name, value in row.shown().items())


class SpanishWorking(Working):
    """For Red Eléctrica, which knows none of Cuadre's names, so each is put into words.

    A run that was stored without Spanish texts takes those of today's rulebook.
    """

    def __init__(self) -> None:
        self._reading_numbers: dict[str, int] = {}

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
        def described(match: re.Match[str]) -> str:
            if description := _seed("terms", "name").get(match[0], {}).get("description_es"):
                return f"[{description.partition(';')[0]}]"
            return _("rounding") if match[0] == "round" else match[0]

        return _TERM.sub(described, formula)

    def gap(self, line: Record) -> str:
        return str(line.get("gap_es") or comparison_label("reason", "gap").translated())

    def reading(self, reading: Record) -> tuple[str, str, str]:
        number = self._reading_numbers.setdefault(reading["reading_id"], len(self._reading_numbers) + 1)
        today = _seed("readings", "reading_id").get(reading["reading_id"], {})
        text = reading.get("text_es") or today.get("text_es") or _("See the section cited.")
        return str(number), citation(reading["reference"] or ""), text

    def input_row(self, row: InputRow) -> tuple[str, str, str]:
        table = input_tables().get(row.table)
        values = []
        for name, value in row.values.items():
            column = table.columns.get(name) if table else None
            label = _spanish_name(name, column.aliases if column else ())
            if value is None or label is None:
                continue
            if isinstance(value, bool):
                value = term_value(str(value).lower())
            elif isinstance(value, datetime):
                value = written(local_time(value), "%Y-%m-%d %H:%M")
            elif column and column.words and value.islower():
                value = next(iter(column.words[value]), value)
            values.append(f"{label} {written(value, ',' if isinstance(value, int | Decimal) else '')}")
        name = _spanish_name(row.table, table.aliases if table else ()) or row.table
        role = role_name(row.role)
        return name if role == row.role else role, name, "; ".join(values)


def working_in_language() -> Working:
    return SpanishWorking() if language() == "es" else Working()


def _spanish_name(name: str, aliases: Sequence[str]) -> str | None:
    return STORED_NAMES[name].translated() if name in STORED_NAMES else next(iter(aliases), None)


@cache
def _seed(name: str, key: str) -> dict[str, dict[str, str]]:
    return {row[key]: row for row in seed_rows(name)}


def _has_only_terms(formula: str) -> bool:
    return set(_TERM.findall(formula)) <= {*_seed("terms", "name"), *_FUNCTIONS}
