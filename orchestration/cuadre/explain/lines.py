"""Gathers a ledger line with its rule, its values and its input rows."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from cuadre.errors import UsageError
from cuadre.explain.evidence import InputRow, Record, input_rows, records
from cuadre.sqltext import literal, read_parquet
from cuadre.warehouse import Run
from cuadre.warehouse.views import connect_in_memory

_NAME = re.compile(r"[a-z][a-z0-9_]*")
_PADDED_NUMBER = re.compile(r"(-?[0-9]+\.[0-9]{2}[0-9]*?)0*")
_OR_ENERGY = ", or energy_mwh where the row gives energy"


@dataclass(frozen=True)
class Explanation:
    """`terms` maps each name in the rule's formulas to its stored value; `meanings` to its description."""

    run: Run
    line: Record
    rule: Record
    terms: dict[str, str | None]
    meanings: dict[str, str]
    readings: list[Record]
    inputs: list[InputRow]

    @property
    def reference(self) -> str:
        return f"{self.rule['procedure']} {self.rule['section']}"

    def with_values(self, formula: str) -> str:
        """The formula with each name replaced by the value that the run stored for it."""

        def value(match: re.Match[str]) -> str:
            if match[0] not in self.terms:
                return match[0]
            text = self.terms[match[0]] or "none"
            return f"({text})" if text.startswith("-") and match[0] != formula else text

        return _NAME.sub(value, formula)


def explain_lines(run: Run, line_ids: Iterable[str]) -> Iterator[Explanation]:
    """One explanation per id, in the order given."""
    wanted = list(line_ids)
    if not wanted:
        return
    with connect_in_memory() as connection:

        def stored(name: str, condition: str = "true") -> list[Record]:
            return records(connection, f"from {read_parquet([run.result_path(name)])} where {condition}")

        lines = {
            line["line_id"]: line
            for line in stored("ledger", f"line_id in ({', '.join(map(literal, wanted))})")
        }
        rules = {rule["rule_id"]: rule for rule in stored("rules")}
        readings = {reading["reading_id"]: reading for reading in stored("readings")}
        meanings = {term["name"]: term["description"] for term in stored("terms")}
        for line_id in wanted:
            if line_id not in lines:
                raise UsageError(
                    f"run {run.run_id} of {run.month} has no line {line_id!r}. "
                    'List some with: cuadre sql "select line_id, unit, component from ledger limit 10"'
                )
            line = lines[line_id]
            rule = rules[line["rule_id"]]
            terms = {term["name"]: _trimmed(term["name"], term["value"]) for term in line["terms"] or []}
            inputs = input_rows(connection, run, line)
            split_rows = [row for row in inputs if _is_split(row, line)]
            involved = [
                "rounding",
                *(["hourly_split"] if split_rows else []),
                *(rule["readings"] or "").split(),
            ]
            yield Explanation(
                run,
                line,
                rule | {"quantity_formula": _quantity_formula(rule, terms, split_rows)},
                terms,
                meanings,
                [readings[name] for name in dict.fromkeys(involved)],
                inputs,
            )


def _is_split(row: InputRow, line: Record) -> bool:
    return "energy_mwh" in row.values and (row.values.get("minutes"), line["minutes"]) == (60, 15)


def _quantity_formula(rule: Record, terms: dict[str, str | None], split_rows: list[InputRow]) -> str:
    """A rule's formula serves every form of input row. This is the one that holds for the line's own."""
    formula: str = rule["quantity_formula"]
    if formula.endswith(_OR_ENERGY):
        return "energy_mwh" if "energy_mwh" in terms else formula.removesuffix(_OR_ENERGY)
    if any(row.role == "redispatch" for row in split_rows):
        return formula.replace("row_energy_mwh", "this quarter-hour's share of row_energy_mwh")
    return formula


def _trimmed(name: str, value: str | None) -> str | None:
    """Coefficients and sums of products are stored with spare zeros; quantities keep their three places."""
    match = _PADDED_NUMBER.fullmatch(value or "")
    return match[1] if match and not name.endswith(("_mwh", "_mw")) else value
