"""Records that a claim was sent, and what Red Eléctrica answered (P.O. 14.1 §4.3)."""

from collections.abc import Callable, Mapping, Sequence
from datetime import date

import duckdb

from cuadre.core.periods import Month
from cuadre.core.sqltext import read_parquet
from cuadre.errors import UsageError
from cuadre.messages import Message, joined
from cuadre.warehouse import Run, Warehouse
from cuadre.warehouse.register import Entry
from cuadre.warehouse.views import connect_in_memory
from cuadre.workbench.compare import claim_bar, connect_comparison
from cuadre.workbench.compare.labels import comparison_label
from cuadre.workbench.compare.options import nearest_cause
from cuadre.workbench.compare.recording import (
    ANSWER,
    CLAIM_SENT,
    CLAIM_WRITTEN,
    DRAFT,
    as_files,
    as_recorded,
    claims_sql,
    followed_rows,
    sent_claims,
    set_variables,
    statement_name,
)

_NOTHING_FOLLOWED = """
create table earlier_items as select *, null::integer as claim_number from drafted_items where false;
create table earlier_causes as from drafted_causes where false
"""


def record_sending(
    warehouse: Warehouse, month: Month, run_name: str | None, day: date, reference: str | None
) -> Entry:
    """The claim is the last that `cuadre compare` wrote of the run, or else the one that its page gives."""
    run, entries = warehouse.find_run(month, run_name), warehouse.entries(month)
    written = [entry for entry in entries if entry.kind == CLAIM_WRITTEN]
    sent = sent_claims(entries)
    if drafts := [entry for entry in written if entry.facts["run_id"] == run.run_id]:
        files = {name: drafts[-1].file(name) for name in DRAFT}
        connection, facts = connect_in_memory(), drafts[-1].facts
        for name, path in files.items():
            connection.execute(f"create view {name} as from {read_parquet([path])}")
    else:
        if run_name is None and written and not (sent and sent[-1].number > written[-1].number):
            raise UsageError(
                Message(
                    "the last claim written, {file}, is of an earlier run. Say which was "
                    "sent: --run {earlier} for that one, or else --run {run}",
                    file=written[-1].facts["file"],
                    earlier=written[-1].facts["run_id"],
                    run=run.run_id,
                )
            )
        connection = _default_claim(run)
        facts = {"run_id": run.run_id, "settlement_run": statement_name(connection), "file": None}
    with connection:
        number = sum(entry.kind == CLAIM_SENT for entry in entries) + 1
        if sent:
            for name in ("items", "causes"):
                rows = followed_rows(sent[-1], name)
                connection.execute(f"create or replace table earlier_{name} as from {rows}")
        else:
            connection.execute(_NOTHING_FOLLOWED)
        named = {name: facts[name] for name in ("run_id", "settlement_run")}
        set_variables(connection, claim_number=number, sent_on=day, reference=reference, **named)
        connection.execute(claims_sql("sending"))
        causes = dict(
            connection.execute("select cause, claimed_eur::varchar from claims order by 1").fetchall()
        )
        if not causes:
            raise UsageError(
                Message(
                    "the claim of run {run} holds nothing. See why: cuadre compare {month}",
                    run=run.run_id,
                    month=month,
                )
            )
        if sent and (sent[-1].facts["run_id"], sent[-1].facts["causes"]) == (run.run_id, causes):
            raise UsageError(
                Message(
                    "this claim is already recorded, as sent on {day}. To correct that "
                    "record, first run: cuadre claim {month} --cancel",
                    day=_sent_on(sent[-1]),
                    month=month,
                )
            )
        queries = {f"followed_{name}": f"from followed_{name} order by all" for name in ("items", "causes")}
        with as_files(connection, queries | {"claims": as_recorded("claims", "claims")}) as files:
            facts = facts | {"claim_number": number, "sent_on": str(day), "causes": causes}
            return warehouse.record(CLAIM_SENT, month, facts, files, _unless_changed(entries))


def _default_claim(run: Run) -> duckdb.DuckDBPyConnection:
    if bar := claim_bar(run):
        problem = Message("no claim of run {run} was written.", run=run.run_id)
        raise UsageError(problem + " " + comparison_label("bar", bar))
    connection = connect_comparison(run)
    for name, query in DRAFT.items():
        connection.execute(f"create table {name} as {query}")
    return connection.execute("drop table if exists earlier_items; drop table if exists earlier_causes")


def record_answers(
    warehouse: Warehouse, month: Month, answers: Mapping[str, str], day: date, note: str | None
) -> None:
    """`answers` has `accepted` or `rejected` for each cause, or for `all` the others of the last claim."""
    entries = warehouse.entries(month)
    sent = _require_sent(entries, month)
    claim_of = {cause: claim for claim in sent for cause in claim.facts["causes"]}
    named = {cause: answer for cause, answer in answers.items() if cause != "all"}
    if "all" in answers:
        named = dict.fromkeys(sent[-1].facts["causes"], answers["all"]) | named
    for cause in named:
        if cause not in claim_of:
            problem = Message("no claim of {month} has a cause {cause!r}.", month=month, cause=cause)
            remedy = Message("To list them: cuadre claim {month}", month=month)
            raise UsageError(joined(" ", [problem, *nearest_cause(cause, claim_of), remedy]))
        if day < (sent_on := _sent_on(claim_of[cause])):
            raise UsageError(
                Message(
                    "{cause} was claimed on {sent_on}, so it cannot have been answered on {day}",
                    cause=cause,
                    sent_on=sent_on,
                    day=day,
                )
            )
    rows = [
        (claim_of[cause].facts["claim_number"], cause, answer, day, note) for cause, answer in named.items()
    ]
    _record_answer_rows(warehouse, month, entries, rows, {})


def cancel_last_claim(warehouse: Warehouse, month: Month, day: date, note: str | None) -> int:
    """Only the last, because each claim is counted against those before it."""
    entries = warehouse.entries(month)
    number: int = _require_sent(entries, month)[-1].facts["claim_number"]
    _record_answer_rows(
        warehouse, month, entries, [(number, None, "cancelled", day, note)], {"cancels": number}
    )
    return number


def _sent_on(claim: Entry) -> date:
    return date.fromisoformat(claim.facts["sent_on"])


def _require_sent(entries: list[Entry], month: Month) -> list[Entry]:
    if not (sent := sent_claims(entries)):
        raise UsageError(
            Message(
                "no claim of {month} is recorded as sent. Record it with: cuadre claim {month} --sent",
                month=month,
            )
        )
    return sent


def _record_answer_rows(
    warehouse: Warehouse,
    month: Month,
    entries: list[Entry],
    rows: Sequence[tuple[object, ...]],
    facts: dict[str, int],
) -> None:
    with connect_in_memory() as connection:
        connection.execute(
            "create table answers (claim_number int, cause text, answer text, answered_on date, note text)"
        )
        connection.executemany("insert into answers values (?, ?, ?, ?, ?)", rows)
        with as_files(connection, {"answers": as_recorded("answers", "answers")}) as files:
            warehouse.record(ANSWER, month, facts, files, _unless_changed(entries))


def _unless_changed(seen: list[Entry]) -> Callable[[list[Entry]], None]:
    def check(entries: list[Entry]) -> None:
        if any(entry.kind in (CLAIM_SENT, ANSWER) for entry in entries[len(seen) :]):
            raise UsageError(
                Message("someone has just recorded a claim or an answer of this month. Look, and try again")
            )

    return check
