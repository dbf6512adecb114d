"""Gathers a ledger line with its rule, its values and its input rows."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import islice

import duckdb

from cuadre.core.periods import Month
from cuadre.core.sqltext import literal, read_parquet
from cuadre.errors import UsageError
from cuadre.language import speaking
from cuadre.messages import Message, _
from cuadre.stored_texts import gap_text
from cuadre.warehouse import Run
from cuadre.warehouse.packing import read_unpacked
from cuadre.warehouse.views import connect_in_memory
from cuadre.workbench.explain.evidence import InputRow, input_rows
from cuadre.workbench.explain.formulas import with_values
from cuadre.workbench.explain.words import rule_text
from cuadre.workbench.reading import Record, records

_BATCH_LINES = 500
_PADDED_NUMBER = re.compile(r"(-?[0-9]+\.[0-9]{2}[0-9]*?)0*")
_OR_ENERGY = ", or energy_mwh where the row gives energy"


@dataclass(frozen=True)
class Explanation:
    """`terms` maps each name in the rule's formulas to its stored value; `meanings` to its stored term.

    An assumption has its `text` and, where the run stored them, its `input_table` and `remedy`.
    The fields are as stored, in no one language.
    """

    run: Run
    line: Record
    rule: Record
    terms: dict[str, str | None]
    meanings: dict[str, Record]
    readings: list[Record]
    inputs: list[InputRow]
    assumptions: list[Record]

    @property
    def reference(self) -> str:
        return f"{self.rule['procedure']} {self.rule['section']}"

    @property
    def gap(self) -> Message | None:
        """Why the line has no price."""
        return gap_text(self.line["gap"], self.line.get("gap_es")) if self.line["gap"] else None

    @property
    def values(self) -> dict[str, str]:
        """The terms that have a value. `fallback` is left out: it is a reason, in words."""
        return {name: value for name, value in self.terms.items() if value is not None and name != "fallback"}

    def main_rows(self, rows: Iterable[InputRow]) -> list[InputRow]:
        """Those of the line's own period first, since they say most. A ladder keeps its best price first."""
        period = self.line["start_utc"], self.line["minutes"]
        return sorted(rows, key=lambda row: not (row.is_candidate or row.overlaps(*period)))

    def with_values(self, formula: str) -> str:
        """The formula with each name replaced by the value that the run stored for it."""
        return with_values(formula, self.terms)

    def meaning(self, name: str) -> str:
        return rule_text(self.meanings[name], "description") if name in self.meanings else ""


def month_of_line(line_id: str) -> Month:
    try:
        return Month.parse(line_id[:7])
    except UsageError:
        raise UsageError(
            Message(
                "{text!r} is not a line id: take one from the column line_id of the view ledger", text=line_id
            )
        ) from None


def explain_lines(run: Run, line_ids: Iterable[str]) -> Iterator[Explanation]:
    """One explanation per id, in the order given."""
    remaining = iter(line_ids)
    with connect_in_memory() as connection:

        def stored(name: str, key: str) -> dict[str, Record]:
            paths = run.table_paths(f"results/{name}")
            return (
                {row[key]: row for row in records(connection, f"from {read_parquet(paths)}")} if paths else {}
            )

        rules, readings = stored("rules", "rule_id"), stored("readings", "reading_id")
        assumptions = stored("assumptions", "text")
        meanings = stored("terms", "name")
        while batch := list(islice(remaining, _BATCH_LINES)):
            lines = _load_lines(connection, run, batch)
            inputs = input_rows(connection, run, "lines")
            for line in map(lines.__getitem__, batch):
                rule, rows = rules[line["rule_id"]], inputs[line["line_id"]]
                terms = {term["name"]: _trimmed(term["name"], term["value"]) for term in line["terms"] or []}
                split_rows = [row for row in rows if _is_split(row, line)]
                yield Explanation(
                    run,
                    line,
                    rule | _quantity_formula(rule, terms, split_rows),
                    terms,
                    meanings,
                    [readings[name] for name in _reading_ids(line, rule, split_rows)],
                    rows,
                    [assumptions.get(text, {"text": text}) for text in line.get("assumptions") or []],
                )


def _load_lines(connection: duckdb.DuckDBPyConnection, run: Run, line_ids: list[str]) -> dict[str, Record]:
    """Also leaves them in the table `lines`."""
    connection.execute(f"""
        create or replace temp table lines as from {read_unpacked(connection, run.result_path("ledger"))}
        where line_id in ({", ".join(map(literal, line_ids))})
    """)
    lines = {line["line_id"]: line for line in records(connection, "from lines")}
    if absent := [line_id for line_id in line_ids if line_id not in lines]:
        raise UsageError(
            Message(
                "run {run} of {month} has no line {line!r}. If an earlier run had it, name that run with "
                "--run. List some lines with: {command}",
                command='cuadre sql "select line_id, unit from ledger limit 10"',
                run=run.run_id,
                month=run.month,
                line=absent[0],
            )
        )
    return lines


def _reading_ids(line: Record, rule: Record, split_rows: list[InputRow]) -> list[str]:
    """Older runs did not store which readings bore on a line, so they show all that its rule can involve."""
    own = (rule["readings"] or "").split() if line.get("readings") is None else line["readings"]
    return list(dict.fromkeys(["rounding", *(["hourly_split"] if split_rows else []), *own]))


def _is_split(row: InputRow, line: Record) -> bool:
    return "energy_mwh" in row.values and (row.values.get("minutes"), line["minutes"]) == (60, 15)


def _quantity_formula(rule: Record, terms: dict[str, str | None], split_rows: list[InputRow]) -> Record:
    """A rule's formula serves every form of input row. This is the one that holds for the line's own."""
    formula: str = rule["quantity_formula"]
    if formula.endswith(_OR_ENERGY):
        own = "energy_mwh" if "energy_mwh" in terms else formula.removesuffix(_OR_ENERGY)
        return {"quantity_formula": own, "quantity_formula_es": None}
    if any(row.role == "redispatch" for row in split_rows):
        return {"quantity_formula": _of_a_share(rule, "en"), "quantity_formula_es": _of_a_share(rule, "es")}
    return {}


def _of_a_share(rule: Record, language: str) -> str:
    with speaking(language):
        share = _("this quarter-hour's share of {energy}", energy="row_energy_mwh")
        return rule_text(rule, "quantity_formula").replace("row_energy_mwh", share)


def _trimmed(name: str, value: str | None) -> str | None:
    """Coefficients and sums of products are stored with spare zeros; quantities keep their three places."""
    match = _PADDED_NUMBER.fullmatch(value or "")
    return match[1] if match and not name.endswith(("_mwh", "_mw")) else value
