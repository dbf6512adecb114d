"""The claim workbook. It holds only what is asked of Red Eléctrica, with the law and records behind it."""

from collections.abc import Iterator
from pathlib import Path

import duckdb

from cuadre.errors import UsageError
from cuadre.warehouse import Run
from cuadre.workbench.compare.deadline import deadlines, settlement_run
from cuadre.workbench.compare.sheets import add_query, add_rows, month_title, run_cover
from cuadre.workbench.compare.summary import cause_sentence, law_not_held
from cuadre.workbench.compare.wording import ENGLISH, Wording
from cuadre.workbench.compare.working import WORKING_COLUMNS, working_in
from cuadre.workbench.explain import explain_lines
from cuadre.workbench.reading import Record, records
from cuadre.workbench.workbook import Row, Workbook, new_workbook

_IS_CLAIMED = "treatment in ('claimed', 'included')"
_CAUSES = f"""
select
    *,
    -- The lines of any other cause cite their own sections.
    (
        select min(concat_ws(' ', procedure, section)) from run_rules
        where component = coalesce(causes.component, 'imbalance') and edition = $edition
            and (causes.verdict = 'proved' or causes.kind in ('exempt', 'meter'))
    ) as law
from causes where {_IS_CLAIMED} order by cause_number
"""
_CAUSE_COLUMNS = (
    "cause_number",
    "ground",
    "differences",
    "statement_eur",
    "due_eur",
    "claimed_eur",
    "law",
    "text",
)
_DIFFERENCES = f"""
select rank, cause_number, component, unit, delivery_date, period, minutes, statement_quantity, due_quantity,
    statement_price, due_price, statement_eur, coalesce(statement_eur, 0) + claimed_eur as due_eur,
    claimed_eur, operator_mwh, own_mwh, record_file, record_row
from differences where {_IS_CLAIMED} order by cause_number, start_utc, rank
"""
_ENTRIES = f"""
differences inner join entries
    on differences.component = entries.component and differences.unit = entries.unit
    and differences.start_utc = entries.slot_utc and {_IS_CLAIMED}
"""
# A proof rests on the statement and the published price alone, so it cites none of the party's lines.
_LINE_RANKS = f"""
select line_id, rank, verdict from {_ENTRIES} where side = 'ledger' and not is_proved
order by rank, entries.start_utc, line_id
"""
_STATEMENT_ROWS = f"""
select rank, entries.source_file, entries.source_row, entries.component, entries.unit, entries.delivery_date,
    entries.period, entries.minutes, quantity, price, amount_eur, segment
from {_ENTRIES} where side = 'statement' order by rank, entries.start_utc, entries.source_row
"""
_EVIDENCE_COLUMNS = ("rank", "line_id", "role", "table", "source_file", "source_row", "values")


def write_claim(connection: duckdb.DuckDBPyConnection, run: Run, path: Path, lang: str = "en") -> None:
    words = Wording(lang)
    [outcome] = records(connection, "from outcome")
    if outcome["bar"]:
        raise UsageError(ENGLISH.say(f"bar.{outcome['bar']}"))
    with new_workbook(path) as book:
        title = words.say("cover.title", month=month_title(run, words))
        book.add_cover(words.say("sheet.claim"), title, _cover(connection, run, words))
        add_rows(book, words, "causes", _CAUSE_COLUMNS, _causes(connection, run, words))
        add_query(book, words, "differences", connection.execute(_DIFFERENCES))
        add_query(book, words, "statement_rows", connection.execute(_STATEMENT_ROWS))
        _add_working(book, words, run, records(connection, _LINE_RANKS))


def _causes(connection: duckdb.DuckDBPyConnection, run: Run, words: Wording) -> Iterator[Row]:
    for cause in records(connection, _CAUSES, {"edition": run.manifest["edition"].split(", ")[-1]}):
        cause |= {
            "ground": words.say(
                f"ground.{'included' if cause['treatment'] == 'included' else cause['verdict']}"
            ),
            "due_eur": cause["statement_eur"] + cause["claimed_eur"],
            "law": working_in(words).citation(cause["law"] or words.say("text.see_lines")),
            "text": cause_sentence(cause, words),
        }
        yield [cause[column] for column in _CAUSE_COLUMNS]


def _add_working(book: Workbook, words: Wording, run: Run, claimed: list[Record]) -> None:
    working = working_in(words)
    ranks = {line["line_id"]: line["rank"] for line in claimed}
    # The statement bears out whatever a supported line assumed.
    borne_out = {line["line_id"] for line in claimed if line["verdict"] == "supported"}
    lines: list[Row] = []
    readings: dict[str, Row] = {}

    def evidence() -> Iterator[Row]:
        # The input rows are many, so they are streamed; the other two sheets are gathered on the way.
        for explanation in explain_lines(run, ranks):
            line = working.line(explanation)
            rank = ranks[line["line_id"]]
            if line["line_id"] in borne_out:
                line["assumptions"] = None
            lines.append([rank, *(line[column] for column in WORKING_COLUMNS)])
            readings.update(
                {reading["reading_id"]: working.reading(reading) for reading in explanation.readings}
            )
            for row in explanation.inputs:
                role, table, values = working.input_row(row)
                yield rank, line["line_id"], role, table, row.source_file, row.source_row, values

    add_rows(book, words, "evidence", _EVIDENCE_COLUMNS, evidence())
    add_rows(book, words, "lines", ("rank", *WORKING_COLUMNS), lines)
    add_rows(book, words, "readings", ("reading_id", "reference", "text"), readings.values())


def _cover(connection: duckdb.DuckDBPyConnection, run: Run, words: Wording) -> Iterator[tuple[str, str]]:
    def say(name: str, /, **values: object) -> str:
        return words.say(f"cover.{name}", **values)

    [outcome] = records(connection, "from outcome")
    yield say("to"), say("operator")
    yield say("claimant"), ", ".join(row["brp"] for row in records(connection, "from party order by brp"))
    if name := settlement_run(connection):
        yield say("statement"), name
    yield say("request"), say("correct" if outcome["claimed"] else "nothing")
    yield say("claimed"), words.format_field(outcome["claimed_eur"], "eur")
    for choice in ("included", "excluded"):
        if outcome[choice]:
            yield say("choice"), say(choice, **outcome)
    if dates := list(deadlines(connection, words)):
        yield say("deadline"), " ".join(dates)
    if texts := law_not_held(connection, words):
        yield say("law_not_held"), " ".join(texts)
    yield say("how"), say("how_text")
    yield from run_cover(run, words)
