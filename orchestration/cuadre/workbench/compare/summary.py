"""The outcome of a comparison, in sentences and short tables that a terminal, a page or a workbook shows."""

import json
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import duckdb

from cuadre.core.rulebook import texts_not_held
from cuadre.core.tables import input_tables
from cuadre.errors import SCREENFUL
from cuadre.workbench.compare.deadline import deadlines
from cuadre.workbench.compare.recording import has_table
from cuadre.workbench.compare.statement import reading_notes
from cuadre.workbench.compare.tables import TABLES
from cuadre.workbench.compare.wording import ENGLISH, Wording
from cuadre.workbench.reading import Record, records

_ROWS_SHOWN = 10
_CLAIM_PARTS = ("rejected_eur", "withdrawn_eur", "not_compared_eur")

_OMITTED_UNITS = """
select participant, count(distinct unit) - 1 as others, min(unit) as first_unit, count(*) as lines
from ledger
where is_selected and not is_covered and participant in (select participant from ledger where is_covered)
group by participant order by participant
"""
_OTHER_RUNS = """
select public_run, stated_run, min(source_file) as source_file from published_prices
where public_run != stated_run and not is_beside group by all order by all
"""
CAUSES = """
select causes.*, text_es, remedy, remedy_es
from causes left join run_assumptions on assumption = text order by cause_number
"""
_FOLLOW_UP_BY_CAUSE = """
with sums as (
    select status, status_order, if(status in ('standing', 'new'), cause, earlier_cause) as cause,
        count(*) as differences, sum(earlier_difference_eur) as earlier_difference_eur,
        sum(repaid_eur) as repaid_eur, sum(difference_eur) as difference_eur
    from follow_up group by 1, 2, 3
),
both_causes as (
    select false as is_later, * from earlier_causes union all by name select true as is_later, * from causes
)
select sums.*, kind, component, unit, from_utc, to_utc, verdict
from sums inner join both_causes
    on sums.cause = both_causes.cause and is_later = (status in ('standing', 'new'))
order by verdict = 'open', status_order, cause_number
"""
_ANY_CHANGE = "from follow_up where status != 'standing' or repaid_eur != 0 limit 1"
_CLAIM_TOTALS = """
select sum(new_eur) as sent_eur, sum(repaid_eur) as repaid_eur, sum(standing_eur) as standing_eur
from followed_claims
"""
_ASSUMPTIONS = f"""
select listed.*, text_es, remedy_es
from ({TABLES["assumptions"]}) as listed left join run_assumptions on assumption = text
order by resting_eur desc, assumption
"""


@dataclass(frozen=True)
class Section:
    """A table worded for people. `name` is its key in `TABLES`, and `more` says that rows were cut."""

    name: str
    title: str
    columns: list[str]
    rows: list[Sequence[Any]]
    more: bool


def sections(
    connection: duckdb.DuckDBPyConnection, words: Wording = ENGLISH, limit: int | None = _ROWS_SHOWN
) -> Iterator[Section]:
    """The lead table, and then every other that has rows. With no `limit`, the differences are left out."""
    layouts: dict[str, tuple[str, Callable[[Record, Wording], Record]]] = {
        "parts": (TABLES["parts"], _part),
        "claims": (TABLES["claims"], _claim),
        "follow_up": (_FOLLOW_UP_BY_CAUSE, _followed_up),
        "causes": (CAUSES, _cause),
        "differences": (TABLES["differences"], _difference),
        "assumptions": (_ASSUMPTIONS, _assumption),
        "not_settled": (TABLES["not_settled"], _not_settled),
        "segments": (TABLES["segments"], _segment),
    }
    for name, table in (("claims", "followed_claims"), ("follow_up", "follow_up")):
        if not has_table(connection, table):
            del layouts[name]
    # The table of claims says all that there is to say of a statement that has not moved.
    if "claims" in layouts and not connection.execute(_ANY_CHANGE).fetchall():
        del layouts["follow_up"]
    if limit is None:
        del layouts["differences"]
    for name, (query, worded) in layouts.items():
        found = records(connection, query if limit is None else f"{query} limit {limit + 1}")
        if rows := [worded(record, words) for record in found[:limit]]:
            columns = [words.say(f"column.{column}") for column in rows[0]]
            cells: list[Sequence[Any]] = [list(row.values()) for row in rows]
            yield Section(name, words.say(f"title.{name}"), columns, cells, len(found) > len(rows))


def _picked(record: Record, *columns: str) -> Record:
    return {column: record[column] for column in columns}


def _part(record: Record, words: Wording) -> Record:
    figures = _picked(record, "items", "statement_eur", "ledger_eur", "difference_eur")
    return {"part": words.say(f"part.{record['part']}")} | figures


def cause_sentence(cause: Record, words: Wording = ENGLISH) -> str:
    """For a row of the table `causes`."""
    name = cause["component"] and words.component(cause["component"])
    when = words.span(cause["from_utc"], cause["to_utc"])
    return words.say(f"cause.{cause['kind']}", component=name, unit=cause["unit"], when=when)


def standing_sentence(cause: Record, words: Wording = ENGLISH) -> str:
    """For a row of `CAUSES`: what becomes of it, or else why it is open and what would decide it."""
    sentences = [] if cause["treatment"] == "open" else [words.say(f"treatment.{cause['treatment']}")]
    if cause["doubt"] == "assumption":
        sentences += [words.say("doubt.assumption"), _assumed(cause, words)]
    elif cause["doubt"]:
        table = input_tables().get(cause["input_table"])
        name = table and (table.aliases[0] if words.is_spanish and table.aliases else table.name)
        sentences.append(words.say(f"doubt.{cause['doubt']}", table=name))
        if table and cause["doubt"] == "witness":
            sentences.append(words.say("doubt.see_table", table=name))
    return " ".join(sentences)


def _cause(record: Record, words: Wording) -> Record:
    sentences = f"{record['cause']}: {cause_sentence(record, words)} {standing_sentence(record, words)}"
    return {
        "verdict": words.say(f"verdict.{record['verdict']}"),
        "differences": record["differences"],
        "difference_eur": record["stake_eur"],
        "claimed_eur": record["claimed_eur"],
        "cause": sentences,
    }


def _claim(record: Record, words: Wording) -> Record:
    sentences = [
        words.say("claim.sent", **record),
        words.say(f"claim.{record['answer'] or 'unanswered'}", **record),
    ]
    sentences += [record["note"]] if record["note"] else []
    sentences += [words.say(f"claim.{name}", **record) for name in _CLAIM_PARTS if record[name]]
    if record["new_eur"] != record["claimed_eur"]:
        sentences.append(words.say("claim.again", again_eur=record["claimed_eur"] - record["new_eur"]))
    figures = {"claimed_eur": record["new_eur"]} | _picked(record, "repaid_eur", "standing_eur")
    return figures | {"cause": " ".join(sentences)}


def _followed_up(record: Record, words: Wording) -> Record:
    figures = _picked(record, "earlier_difference_eur", "repaid_eur")
    return (
        {
            "status": words.say(f"status.{record['status']}"),
            "verdict": words.say(f"verdict.{record['verdict']}"),
        }
        | figures
        | {"left_eur": record["difference_eur"], "cause": cause_sentence(record, words)}
    )


def _difference(record: Record, words: Wording) -> Record:
    first, *others = (record["line_ids"] or "").split(" ")
    return {
        "verdict": words.say(f"verdict.{record['verdict']}"),
        "class": words.say(f"class.{record['class']}"),
        **_picked(record, "component", "unit", "delivery_date", "period", "minutes"),
        **_picked(record, "ledger_eur", "statement_eur", "difference_eur"),
        "line_id": f"{first} ..." if others else first,
    }


def _assumed(record: Record, words: Wording) -> str:
    text, remedy = ("text_es", "remedy_es") if words.is_spanish else ("assumption", "remedy")
    return " ".join(filter(None, [record[text] or record["assumption"], record[remedy]]))


def _assumption(record: Record, words: Wording) -> Record:
    return _picked(record, "lines", "resting_eur", "difference_eur") | {"assumption": _assumed(record, words)}


def _not_settled(record: Record, words: Wording) -> Record:
    name = words.component(record["component"])
    subject = f"{name} ({record['description']})" if record["description"] else name
    why = words.say(f"reason.{record['reason']}")
    return _picked(record, "items", "statement_eur") | {"why_not": f"{subject}: {why}"}


def _segment(record: Record, words: Wording) -> Record:
    proposal = words.say("text.proposal" if record["proposed_component"] else "text.no_proposal", **record)
    described = f"{record['description'].rstrip('.')}. " if record["description"] else ""
    return _picked(record, "segment", "entries", "statement_eur") | {"proposal": described + proposal}


def is_agreed(connection: duckdb.DuckDBPyConnection) -> bool:
    """Whether something was compared, and nothing differs."""
    [totals] = records(connection, "from outcome")
    return totals["items"] > 0 and not totals["differences"]


def verdict(connection: duckdb.DuckDBPyConnection, words: Wording = ENGLISH) -> str:
    """The outcome, what the claim holds, and what became of the claims that were sent."""
    sentences = [_outcome(connection, words)]
    if has_table(connection, "followed_claims"):
        sentences.append(words.say("claim.totals", **records(connection, _CLAIM_TOTALS)[0]))
    return " ".join(sentences)


def _outcome(connection: duckdb.DuckDBPyConnection, words: Wording) -> str:
    [totals] = records(connection, "from outcome")
    if not totals["items"]:
        return words.say("outcome.nothing")
    if not totals["differences"]:
        return words.say("outcome.agreed", **totals)
    gaps = words.say("outcome.gaps", **totals) if totals["gaps"] else ""
    sentences = [words.say("outcome.differs", leaving_out=gaps, **totals)]
    if totals["bar"]:
        sentences.append(words.say(f"bar.{totals['bar']}"))
    else:
        sentences.append(words.say("outcome.claimed" if totals["claimed"] else "outcome.no_claim", **totals))
    others = ("included", "excluded", "owed", "open")
    return " ".join(
        [*sentences, *(words.say(f"outcome.{name}", **totals) for name in others if totals[name])]
    )


def law_not_held(connection: duckdb.DuckDBPyConnection, words: Wording = ENGLISH) -> list[str]:
    texts = texts_not_held(records(connection, "from options")[0]["month"])
    return [text["note_es" if words.is_spanish else "note"] for text in texts]


def setting_to_paste(connection: duckdb.DuckDBPyConnection) -> str | None:
    proposals = connection.execute("select setting_key, candidate from proposals order by all").fetchall()
    # A JSON string is also a TOML one.
    lines = [f'{json.dumps(key, ensure_ascii=False)} = "{candidate}"' for key, candidate in proposals]
    return "\n".join(["[publishers.statement_segments]", *lines]) if lines else None


def caveats(connection: duckdb.DuckDBPyConnection, words: Wording = ENGLISH) -> Iterator[str]:
    """The deadline, the law that is not held, and what the list of differences leaves out."""
    [totals] = records(connection, "from outcome")
    if totals["differences"]:
        yield from list(deadlines(connection, words)) or [words.say("deadline.no_calendar")]
    yield from law_not_held(connection, words)
    for name in ("tolerated", "on_absent_days", "of_absent_components", "day_not_stated", "awaits_segment"):
        if totals[name]:
            yield words.say(f"note.{name}", **totals)
    for mixed in records(connection, _OTHER_RUNS):
        yield words.say("note.other_run", **mixed)
    for omitted in records(connection, _OMITTED_UNITS):
        others = words.say("note.other_units", **omitted) if omitted["others"] else ""
        yield words.say("note.omitted_units", and_others=others, **omitted)
    notes = reading_notes(connection, doubts_only=words.is_spanish)
    if not words.is_spanish:
        yield from notes[:SCREENFUL]
        notes = notes[SCREENFUL:]
    if notes:
        yield words.say("note.on_files", count=len(notes))
