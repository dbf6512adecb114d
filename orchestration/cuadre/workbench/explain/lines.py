"""Gathers a ledger line with its rule, its values and its input rows."""

import json
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cache, lru_cache

import duckdb

from cuadre.core.output import columns_and_rows
from cuadre.core.periods import Month
from cuadre.core.sqltext import read_parquet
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
from cuadre.workbench.reading import Record, records, within_memory

_PADDED_NUMBER = re.compile(r"(-?[0-9]+\.[0-9]{2}[0-9]*?)0*")
_OR_ENERGY = ", or energy_mwh where the row gives energy"
_ASKED = """
create table asked as
select unnest(ids) as line_id, generate_subscripts(ids, 1) as number
from (select from_json(?, '["varchar"]') as ids)
"""
_LINES = """
select * exclude (terms, evidence), [term.name for term in terms] as term_names,
    [term.value for term in terms] as term_values
from lines order by number
"""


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
    with within_memory(connect_in_memory()) as connection:

        def stored(name: str, key: str) -> dict[str, Record]:
            paths = run.table_paths(f"results/{name}")
            return (
                {row[key]: row for row in records(connection, f"from {read_parquet(paths)}")} if paths else {}
            )

        rules, readings = stored("rules", "rule_id"), stored("readings", "reading_id")
        assumptions = stored("assumptions", "text")
        meanings = stored("terms", "name")
        _load_lines(connection, run, line_ids)
        inputs = input_rows(connection, run, "(select * replace (number as line_id) from lines)")
        cited_number, cited = next(inputs, (0, []))

        @cache
        def own_rule(rule_id: str, gives_energy: bool, is_share: bool) -> Record:
            return rules[rule_id] | _quantity_formula(rules[rule_id], gives_energy, is_share)

        columns, lines = columns_and_rows(connection.execute(_LINES))
        for values in lines:
            line, rows = dict(zip(columns, values, strict=True)), []
            if line.pop("number") == cited_number:
                rows = cited
                cited_number, cited = next(inputs, (0, []))
            names, texts = line.pop("term_names") or [], line.pop("term_values") or []
            terms = dict(zip(names, map(_trimmed, names, texts), strict=True))
            split_roles = _split_roles(rows, line)
            rule = own_rule(line["rule_id"], "energy_mwh" in terms, "redispatch" in split_roles)
            yield Explanation(
                run,
                line,
                rule,
                terms,
                meanings,
                [readings[name] for name in _reading_ids(line, rule, bool(split_roles))],
                rows,
                [assumptions.get(text, {"text": text}) for text in line.get("assumptions") or []],
            )


def _load_lines(connection: duckdb.DuckDBPyConnection, run: Run, line_ids: Iterable[str]) -> None:
    """Makes the table `lines`, in which each has its `number` in the order given."""
    # DuckDB takes a long list much faster as one text.
    connection.execute(_ASKED, [json.dumps(list(line_ids))])
    ledger = read_unpacked(connection, run.result_path("ledger"))
    connection.execute(f"create table lines as from {ledger} inner join asked using (line_id)")
    absent = "select line_id from asked anti join lines using (number) order by number limit 1"
    for (line_id,) in connection.execute(absent).fetchall():
        raise UsageError(
            Message(
                "run {run} of {month} has no line {line!r}. If an earlier run had it, name that run with "
                "--run. List some lines with: {command}",
                command='cuadre sql "select line_id, unit from ledger limit 10"',
                run=run.run_id,
                month=run.month,
                line=line_id,
            )
        )


def _reading_ids(line: Record, rule: Record, is_split: bool) -> list[str]:
    """Older runs did not store which readings bore on a line, so they show all that its rule can involve."""
    own = (rule["readings"] or "").split() if line.get("readings") is None else line["readings"]
    return list(dict.fromkeys(["rounding", *(["hourly_split"] if is_split else []), *own]))


def _split_roles(rows: list[InputRow], line: Record) -> set[str]:
    """Those of the hourly rows of whose energy the line takes a quarter."""
    if line["minutes"] != 15:
        return set()
    return {row.role for row in rows if row.values.get("minutes") == 60 and "energy_mwh" in row.values}


def _quantity_formula(rule: Record, gives_energy: bool, is_share: bool) -> Record:
    """A rule's formula serves every form of input row. This is the one that holds for the line's own."""
    formula: str = rule["quantity_formula"]
    if formula.endswith(_OR_ENERGY):
        own = "energy_mwh" if gives_energy else formula.removesuffix(_OR_ENERGY)
        return {"quantity_formula": own, "quantity_formula_es": None}
    if is_share:
        return {"quantity_formula": _of_a_share(rule, "en"), "quantity_formula_es": _of_a_share(rule, "es")}
    return {}


def _of_a_share(rule: Record, language: str) -> str:
    with speaking(language):
        share = _("this quarter-hour's share of {energy}", energy="row_energy_mwh")
        return rule_text(rule, "quantity_formula").replace("row_energy_mwh", share)


@lru_cache(20_000)
def _trimmed(name: str, value: str | None) -> str | None:
    """Coefficients and sums of products are stored with spare zeros; quantities keep their three places."""
    match = _PADDED_NUMBER.fullmatch(value or "")
    return match[1] if match and not name.endswith(("_mwh", "_mw")) else value
