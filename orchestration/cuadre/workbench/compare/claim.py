"""The claim workbook: each difference, with the law, the arithmetic and the input rows behind it."""

from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

import duckdb

from cuadre.warehouse import Run
from cuadre.workbench.compare.deadline import deadlines, settlement_run
from cuadre.workbench.compare.differences import CLASSES, Tolerances
from cuadre.workbench.compare.summary import caveats, sections, verdict
from cuadre.workbench.compare.tables import TABLES
from cuadre.workbench.compare.wording import Wording
from cuadre.workbench.compare.working import WORKING_COLUMNS, working_in
from cuadre.workbench.explain import explain_lines
from cuadre.workbench.reading import records, run_facts
from cuadre.workbench.workbook import Row, Workbook, new_workbook

_ENTRIES = """
differences inner join entries
    on differences.component = entries.component and differences.unit = entries.unit
    and differences.start_utc = entries.slot_utc
"""
_LINE_RANKS = f"""
select line_id, rank from {_ENTRIES} where side = 'ledger' order by rank, entries.start_utc, line_id
"""
_STATEMENT_ROWS = f"""
select rank, entries.source_file, entries.source_row, entries.component, entries.unit, entries.delivery_date,
    entries.period, entries.minutes, quantity, price, amount_eur, segment
from {_ENTRIES} where side = 'statement' order by rank, entries.start_utc, entries.source_row
"""
_IN_SPANISH = f"""
select listed.* replace (
    (
        select string_agg(coalesce(text_es, text), ' ' order by text)
        from run_assumptions where contains(listed.assumptions, text)
    ) as assumptions
)
from ({TABLES["differences"]}) as listed order by rank
"""
_AMOUNTS = """
select
    coalesce(sum(difference_eur) filter (where difference_eur > 0), 0) as underpaid,
    coalesce(-sum(difference_eur) filter (where difference_eur < 0), 0) as overpaid,
    coalesce(sum(difference_eur) filter (where part = 'assumed'), 0) as assumed
from differences
"""
_CLAIMANTS = "select distinct brp from owners where unit in (select unit from statement) order by brp"
_EVIDENCE_COLUMNS = ("rank", "line_id", "role", "table", "source_file", "source_row", "values")
_BATCH_ROWS = 10_000


def write_claim(
    connection: duckdb.DuckDBPyConnection, run: Run, tolerances: Tolerances, path: Path, lang: str = "en"
) -> None:
    words = Wording(lang)
    with new_workbook(path) as book:
        title = words.say(
            "cover.title", month=f"{run.month[5:]}/{run.month[:4]}" if words.is_spanish else run.month
        )
        book.add_cover(words.say("sheet.claim"), title, _cover(connection, run, tolerances, words))
        for section in sections(connection, words, limit=None):
            book.add_table(words.say(f"sheet.{section.name}"), section.columns, section.rows)
        for sheet, query in [
            ("classes", TABLES["classes"]),
            ("differences", _IN_SPANISH if words.is_spanish else TABLES["differences"]),
            ("statement_rows", _STATEMENT_ROWS),
        ]:
            result = connection.execute(query)
            _add_sheet(book, words, sheet, [column[0] for column in result.description], _fetched(result))
        _add_working(book, words, run, dict(connection.execute(_LINE_RANKS).fetchall()))


def _fetched(result: duckdb.DuckDBPyConnection) -> Iterator[Row]:
    while batch := result.fetchmany(_BATCH_ROWS):
        yield from batch


def _add_sheet(
    book: Workbook, words: Wording, sheet: str, columns: Sequence[str], rows: Iterable[Row]
) -> None:
    """In English the headers and codes are those of `--format csv`, for scripts that read the workbook."""

    def in_words(column: str, value: object) -> object:
        if column == "class":
            return words.say(f"class.{value}")
        return words.component(str(value)) if column == "component" else value

    headers = columns
    if words.is_spanish:
        headers = [words.say(f"column.{column}") for column in columns]
        rows = (list(map(in_words, columns, row)) for row in rows)
    book.add_table(words.say(f"sheet.{sheet}"), headers, rows)


def _add_working(book: Workbook, words: Wording, run: Run, ranks: dict[str, int]) -> None:
    working = working_in(words)
    lines: list[Row] = []
    readings: dict[str, Row] = {}

    def evidence() -> Iterator[Row]:
        # The input rows are many, so they are streamed; the other two sheets are gathered on the way.
        for explanation in explain_lines(run, ranks):
            line = working.line(explanation)
            rank = ranks[line["line_id"]]
            lines.append([rank, *(line[column] for column in WORKING_COLUMNS)])
            readings.update(
                {reading["reading_id"]: working.reading(reading) for reading in explanation.readings}
            )
            for row in explanation.inputs:
                role, table, values = working.input_row(row)
                yield rank, line["line_id"], role, table, row.source_file, row.source_row, values

    _add_sheet(book, words, "evidence", _EVIDENCE_COLUMNS, evidence())
    _add_sheet(book, words, "lines", ("rank", *WORKING_COLUMNS), lines)
    _add_sheet(book, words, "readings", ("reading_id", "reference", "text"), readings.values())


def _cover(
    connection: duckdb.DuckDBPyConnection, run: Run, tolerances: Tolerances, words: Wording
) -> Iterator[tuple[str, str]]:
    def say(name: str, /, **values: object) -> str:
        return words.say(f"cover.{name}", **values)

    for mark in ("what_if", "provisional"):
        if run.manifest[mark]:
            yield say("note"), say(mark)
    yield say("to"), say("operator")
    yield say("claimant"), ", ".join(brp for (brp,) in connection.execute(_CLAIMANTS).fetchall() if brp)
    if name := settlement_run(connection):
        yield say("statement"), name
    [amounts] = records(connection, _AMOUNTS)
    yield say("request"), say("correct" if amounts["underpaid"] or amounts["overpaid"] else "nothing")
    yield say("outcome"), verdict(connection, words)
    for label, amount_eur in amounts.items():
        yield say(label), words.format_field(amount_eur, "eur")
    dates = list(deadlines(connection, words)) or [words.say("deadline.no_calendar")]
    yield say("deadline"), " ".join([*dates, words.say("deadline.receipt")])
    yield say("sign"), say("sign_text")
    yield say("how"), say("how_text")
    if words.is_spanish:
        yield say("run"), run.run_id
        for fact in ("edition", "product_version", "input_digest"):
            yield say(fact), run.manifest[fact]
    else:
        yield from run_facts(run)
    yield say("tolerances"), say("tolerances_text", **vars(tolerances))
    for caveat in caveats(connection, words):
        yield say("note"), caveat
    for code in CLASSES:
        yield say("class", name=words.say(f"class.{code}")), words.say(f"class_meaning.{code}")
