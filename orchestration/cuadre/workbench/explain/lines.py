"""Gathers a ledger line with its rule, its values and its input rows."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import islice

import duckdb

from cuadre.core.periods import Month
from cuadre.core.sqltext import literal, read_parquet
from cuadre.errors import UsageError
from cuadre.warehouse import Run
from cuadre.warehouse.packing import read_unpacked
from cuadre.warehouse.views import connect_in_memory
from cuadre.workbench.explain.evidence import InputRow, input_rows
from cuadre.workbench.reading import Record, records

_BATCH_LINES = 500
_NAME = re.compile(r"[a-z][a-z0-9_]*")
_PADDED_NUMBER = re.compile(r"(-?[0-9]+\.[0-9]{2}[0-9]*?)0*")
_OR_ENERGY = ", or energy_mwh where the row gives energy"


@dataclass(frozen=True)
class Explanation:
    """`terms` maps each name in the rule's formulas to its stored value; `meanings` to its description.

    An assumption has its `text` and, where the run stored them, its `input_table` and `remedy`.
    """

    run: Run
    line: Record
    rule: Record
    terms: dict[str, str | None]
    meanings: dict[str, str]
    readings: list[Record]
    inputs: list[InputRow]
    assumptions: list[Record]

    @property
    def reference(self) -> str:
        return f"{self.rule['procedure']} {self.rule['section']}"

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

        def value(match: re.Match[str]) -> str:
            if match[0] not in self.terms:
                return match[0]
            text = self.terms[match[0]] or "none"
            stands_alone = (
                match[0] == formula or formula[match.start() - 1 : match.end() + 1] == f"({match[0]})"
            )
            return f"({text})" if text.startswith("-") and not stands_alone else text

        return _NAME.sub(value, formula)


def month_of_line(line_id: str) -> Month:
    try:
        return Month.parse(line_id[:7])
    except UsageError:
        raise UsageError(
            f"{line_id!r} is not a line id: take one from the column line_id of the view ledger"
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
        meanings = {name: term["description"] for name, term in stored("terms", "name").items()}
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
                    rule | {"quantity_formula": _quantity_formula(rule, terms, split_rows)},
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
            f"run {run.run_id} of {run.month} has no line {absent[0]!r}. If an earlier run had it, name that "
            'run with --run. List some lines with: cuadre sql "select line_id, unit from ledger limit 10"'
        )
    return lines


def _reading_ids(line: Record, rule: Record, split_rows: list[InputRow]) -> list[str]:
    """Older runs did not store which readings bore on a line, so they show all that its rule can involve."""
    own = (rule["readings"] or "").split() if line.get("readings") is None else line["readings"]
    return list(dict.fromkeys(["rounding", *(["hourly_split"] if split_rows else []), *own]))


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
