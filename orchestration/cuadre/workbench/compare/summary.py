"""The outcome of a comparison, in sentences and short tables that a terminal, a page or a workbook shows."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import duckdb

from cuadre.errors import SCREENFUL
from cuadre.workbench.compare.follow_up import has_follow_up
from cuadre.workbench.compare.statement import reading_notes
from cuadre.workbench.compare.tables import TABLES
from cuadre.workbench.compare.wording import ENGLISH, Wording
from cuadre.workbench.reading import Record, records

_ROWS_SHOWN = 10

_OMITTED_UNITS = """
select participant, count(distinct unit) - 1 as others, min(unit) as first_unit, count(*) as lines
from ledger
where is_selected and not is_covered and participant in (select participant from ledger where is_covered)
group by participant order by participant
"""

_FOLLOW_UP_BY_CAUSE = """
with sums as (
    select status, status_order, coalesce(earlier_cause, cause) as cause, count(*) as differences,
        sum(earlier_difference_eur) as earlier_difference_eur, sum(repaid_eur) as repaid_eur,
        sum(difference_eur) as difference_eur
    from follow_up group by 1, 2, 3
),
both_causes as (select false as is_new, * from earlier_causes union all select true, * from causes)
select sums.*, kind, component, unit, from_utc, to_utc
from sums inner join both_causes on sums.cause = both_causes.cause and is_new = (status = 'new')
order by status_order, sums.cause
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
        "follow_up": (_FOLLOW_UP_BY_CAUSE, _followed_up),
        "causes": (TABLES["causes"], _cause),
        "differences": (TABLES["differences"], _difference),
        "assumptions": (_ASSUMPTIONS, _assumption),
        "not_settled": (TABLES["not_settled"], _not_settled),
        "segments": (TABLES["segments"], _segment),
    }
    if not has_follow_up(connection):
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


def _cause(record: Record, words: Wording) -> Record:
    sentence = cause_sentence(record, words)
    if record["assumed_eur"] is not None:
        sentence += " " + words.say("cause.assumed", amount=record["assumed_eur"])
    return _picked(record, "cause", "differences", "difference_eur") | {"likely_cause": sentence}


def _followed_up(record: Record, words: Wording) -> Record:
    figures = _picked(record, "differences", "earlier_difference_eur", "repaid_eur")
    return (
        {"status": words.say(f"status.{record['status']}")}
        | figures
        | {"open_eur": record["difference_eur"], "likely_cause": cause_sentence(record, words)}
    )


def _difference(record: Record, words: Wording) -> Record:
    first, *others = (record["line_ids"] or "").split(" ")
    return {
        "cause": record["cause"],
        "class": words.say(f"class.{record['class']}"),
        **_picked(record, "component", "unit", "delivery_date", "period", "minutes"),
        **_picked(record, "ledger_eur", "statement_eur", "difference_eur"),
        "line_id": f"{first} ..." if others else first,
    }


def _assumption(record: Record, words: Wording) -> Record:
    text, remedy = ("text_es", "remedy_es") if words.is_spanish else ("assumption", "remedy")
    sentences = [record[text] or record["assumption"], record[remedy]]
    figures = _picked(record, "lines", "resting_eur", "difference_eur")
    return figures | {"assumption": " ".join(filter(None, sentences))}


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
    [totals] = records(connection, "from outcome")
    if not totals["items"]:
        return words.say("verdict.nothing")
    if not totals["differences"]:
        return words.say("verdict.agreed", **totals)
    gaps = words.say("verdict.gaps", **totals) if totals["gaps"] else ""
    [(causes,)] = connection.execute("select count(*) from causes").fetchall()
    sentences = [words.say("verdict.differs", leaving_out=gaps, causes=causes, **totals)]
    if totals["assumed"]:
        sentences.append(words.say("verdict.assumed", **totals))
    return " ".join(sentences)


def caveats(connection: duckdb.DuckDBPyConnection, words: Wording = ENGLISH) -> Iterator[str]:
    """What the list of differences leaves out, or may overstate."""
    [totals] = records(connection, "from outcome")
    for name in ("tolerated", "on_absent_days", "of_absent_components", "day_not_stated", "awaits_segment"):
        if totals[name]:
            yield words.say(f"note.{name}", **totals)
    for mixed in records(connection, "from other_runs"):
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
