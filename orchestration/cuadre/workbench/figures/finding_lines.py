"""Counts and lists the lines that findings are about. One query does both, so the two agree."""

import json
from decimal import Decimal
from typing import NamedTuple

import duckdb

from cuadre.core.periods import Month
from cuadre.core.sqltext import literal, read_parquet
from cuadre.warehouse import Run
from cuadre.workbench.figures.finding_reach import Reach, Reaches
from cuadre.workbench.figures.selection import IS_PENALTY
from cuadre.workbench.figures.source_rows import tables_by_file
from cuadre.workbench.figures.totals import LINE_COLUMNS
from cuadre.workbench.reading import Record

_LINES_SHOWN = 3
# In a longer ledger, a search of every unit's whole month waits until someone asks for its lines.
_QUICK_LINES = 200_000
_ORDER = f"{IS_PENALTY} desc, abs(amount_eur) desc nulls first, start_utc, line_id"
_SPAN_TYPE = json.dumps(
    [
        {
            "number": "integer",
            "code": "varchar",
            "day": "date",
            "from_utc": "timestamp",
            "to_utc": "timestamp",
        }
        | {
            "service": "varchar",
            "components": "varchar[]",
            "assumptions": "varchar[]",
            "gap_within": "varchar",
        }
    ]
)
_IN_REACH = """
    spans.day = ledger.delivery_date
    and spans.from_utc < ledger.start_utc + to_minutes(ledger.minutes) and spans.to_utc > ledger.start_utc
    and (spans.service is null or spans.service = ledger.service)
    and (spans.components is null or list_contains(spans.components, ledger.component))
    and (spans.assumptions is null or list_has_any(spans.assumptions, ledger.assumptions))
    and (spans.gap_within is null or contains(spans.gap_within, ledger.gap))
"""


class FoundLine(NamedTuple):
    line_id: str
    component: str
    amount_eur: Decimal | None


def add_lines(connection: duckdb.DuckDBPyConnection, run: Run, findings: list[Record]) -> None:
    """Gives each finding its main `lines` and its `line_count`, which is None if they were not searched."""
    reaches = Reaches(connection, Month.parse(run.month), findings)
    is_large = run.manifest["tables"]["results/ledger"]["rows"] > _QUICK_LINES
    searched = {}
    for number, finding in enumerate(findings):
        reach = reaches.of(finding)
        finding |= {"lines": [], "line_count": 0, "has_page": reaches.is_known(finding["unit"])}
        if is_large and reach.codes is None and len(reach.spans) > 1:
            finding["line_count"] = None
        elif reach.spans:
            searched[number] = reach
    if not searched:
        return
    columns = "line_id, component, amount_eur, start_utc"
    rows = connection.execute(f"""
        select number, count(*) over (partition by number), line_id, component, amount_eur
        from ({_reached(connection, run, searched, columns)})
        qualify row_number() over (partition by number order by {_ORDER}) <= {_LINES_SHOWN}
        order by {_ORDER}
    """)
    for number, count, *line in rows.fetchall():
        findings[number]["line_count"] = count
        findings[number]["lines"].append(FoundLine(*line))


def lines_query(connection: duckdb.DuckDBPyConnection, run: Run, finding: Record) -> str:
    """Every line of a finding that has its clock time, with penalties and then the largest first."""
    reach = Reaches(connection, Month.parse(run.month), [finding]).of(finding)
    ids = _reached(connection, run, {0: reach}, "line_id") if reach.spans else "select '' as line_id"
    return f"""
        select {LINE_COLUMNS} from ledger
        where {_narrowing([reach])} and line_id in (select line_id from ({ids})) order by {_ORDER}
    """


def _reached(connection: duckdb.DuckDBPyConnection, run: Run, reaches: dict[int, Reach], columns: str) -> str:
    """One row for each reach's number and line."""

    def lines_of(group: dict[int, Reach], condition: str, table: str = "ledger") -> str:
        return f"""
            select distinct spans.number, {columns}
            from (from {table} where {_narrowing(list(group.values()))}) as ledger
            inner join {_spans(group)} as spans on {_IN_REACH} and {condition}
        """

    coded = {number: reach for number, reach in reaches.items() if reach.codes is not None}
    of_files: dict[str | None, dict[int, Reach]] = {}
    for number, reach in reaches.items():
        if reach.codes is None:
            of_files.setdefault(reach.source_file, {})[number] = reach
    tables_of = tables_by_file(connection, run) if any(of_files) else {}
    parts = [lines_of(coded, "spans.code = ledger.unit")] if coded else []
    for file, group in of_files.items():
        if file:
            parts.append(
                lines_of(group, _citing(connection, run, file, tables_of.get(file, [])), "stored.ledger")
            )
        else:
            parts.append(lines_of(group, "true"))
    return " union all ".join(parts)


def _spans(reaches: dict[int, Reach]) -> str:
    rows = [
        {name: getattr(reach, name) for name in ("service", "components", "assumptions", "gap_within")}
        | {"number": number, "code": code, "day": day, "from_utc": from_utc, "to_utc": to_utc}
        for number, reach in reaches.items()
        for code in dict.fromkeys(reach.codes or ()) or [None]
        for day, from_utc, to_utc in reach.spans
    ]
    text = literal(json.dumps(rows, default=str))
    return f"(select unnest(from_json({text}, '{_SPAN_TYPE}'), max_depth := 2))"


def _narrowing(reaches: list[Reach]) -> str:
    """The two lists spare DuckDB the rest of a large ledger."""
    days = {day for reach in reaches for day, *_ in reach.spans}
    condition = f"delivery_date in ({', '.join(map(literal, sorted(days)))})" if days else "false"
    if all(reach.codes for reach in reaches):
        codes = {code for reach in reaches for code in reach.codes or ()}
        condition += f" and unit in ({', '.join(map(literal, sorted(codes)))})"
    return condition


def _citing(connection: duckdb.DuckDBPyConnection, run: Run, file: str, tables: list[str]) -> str:
    """A line cites a file's row, or else a table's rows of some unit and time, which the file may hold."""
    conditions = [f"cited.source_file = {literal(file)}"]
    for table in tables:
        columns = run.manifest["tables"][f"inputs/{table}"]["columns"]
        figures = ["list(distinct unit)" if "unit" in columns else "null"]
        figures += ["min(start_utc)", "max(start_utc)"] if "start_utc" in columns else ["null", "null"]
        [(units, first_utc, last_utc)] = connection.execute(f"""
            select {", ".join(figures)} from {read_parquet(run.input_paths(table))}
            where source_file = {literal(file)} limit 1
        """).fetchall() or [(None, None, None)]
        tests = ["cited.source_file is null", f"cited.input_table = {literal(table)}"]
        if units:
            tests.append(f"(cited.unit in ({', '.join(map(literal, units))})) is not false")
        if first_utc:
            tests.append(f"cited.to_utc > {literal(first_utc)}::timestamp")
            tests.append(f"date_trunc('hour', cited.from_utc) <= {literal(last_utc)}::timestamp")
        conditions.append(" and ".join(tests))
    return f"len(list_filter(ledger.evidence, lambda cited: {' or '.join(conditions)})) > 0"
