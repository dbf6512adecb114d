"""A run against the statement among its inputs: the differences, one of them, and the claim."""

from functools import partial

from starlette.responses import Response

from cuadre.core.sqltext import literal
from cuadre.workbench.compare import has_statement
from cuadre.workbench.compare.claim import write_claim
from cuadre.workbench.compare.summary import CAUSES, cause_sentence, standing_sentence
from cuadre.workbench.compare.tables import PARTS
from cuadre.workbench.compare.wording import ENGLISH, LANGUAGES
from cuadre.workbench.compare.working_paper import write_working_paper
from cuadre.workbench.figures.listing import Listing
from cuadre.workbench.figures.statement import entries_of, has_claim, items_query, outcome_of
from cuadre.workbench.page.rendering import month_name
from cuadre.workbench.reading import Record, records
from cuadre.workbench.web.asking import DOWNLOAD_ROWS, Ask, View, not_found, waiting
from cuadre.workbench.web.download import workbook_response

_PAGE_SIZE = 50
_ROWS_SHOWN = 15
_BOOKS = {"claim": write_claim, "working-paper": write_working_paper}
_COMPARING = "The statement is being compared with the run."


def statement(ask: Ask) -> View:
    title = f"Statement of {month_name(ask.run.month)}"
    if not has_statement(ask.run):
        holders = [run for run in ask.runs if has_statement(run)]
        return View("no_statement.html", title, {"holders": holders}, {}, ask.run)
    if not ask.wait_for([comparison := ask.shelf.comparison(ask.run)], [ask.run]):
        return waiting(title, _COMPARING, ask.run, "statement")
    connection = comparison.result().cursor()
    part, cause, unit, day = ask.choice("part", PARTS), ask.text("cause"), ask.text("unit"), ask.day
    is_whole = ask.is_download or ask.choice("all", ["rows"])
    outcome = outcome_of(connection, DOWNLOAD_ROWS if is_whole else _ROWS_SHOWN)
    items = ask.listing(connection, items_query(part, cause, unit, day), _PAGE_SIZE)
    chosen = {"part": part and ENGLISH.say(f"part.{part}"), "cause": cause, "unit": unit, "day": day}
    filters = [(key, str(value), {key: None}) for key, value in chosen.items() if value]
    context = {"outcome": outcome, "items": items, "part": part, "filters": filters, "page_size": _PAGE_SIZE}
    sheets: dict[str, Listing | list[Record]] = {
        ENGLISH.say(f"sheet.{section.name}"): [
            dict(zip(section.columns, row, strict=True)) for row in section.rows
        ]
        for section in outcome.sections
    }
    facts = [("Outcome", outcome.verdict), *(("Note", note) for note in outcome.notes)]
    return View("statement.html", title, context, sheets | {"Items": items}, ask.run, facts)


def difference(ask: Ask) -> View:
    rank = ask.number("rank")
    title = f"Difference {rank} of {month_name(ask.run.month)}"
    _refuse_without_statement(ask)
    if not ask.wait_for([comparison := ask.shelf.comparison(ask.run)], [ask.run]):
        return waiting(title, _COMPARING, ask.run, "statement")
    connection = comparison.result().cursor()
    items = records(connection, items_query(rank=rank))
    if not items:
        raise not_found(f"The statement of {ask.run.month} has no difference number {rank}.")
    [item] = items
    [cause] = records(connection, f"from ({CAUSES}) where cause = {literal(item['cause'])}")
    entries = entries_of(connection, item)
    context = {
        "item": item,
        "entries": entries,
        "cause": cause,
        "cause_sentence": cause_sentence(cause),
        "standing_sentence": standing_sentence(cause),
        "has_claim": has_claim(connection),
    }
    return View("difference.html", title, context, {"Difference": items, "Both sides": entries}, ask.run)


def claim(ask: Ask) -> Response:
    """The claim, or the working paper that goes with it."""
    language = ask.choice("lang", LANGUAGES) or LANGUAGES[0]
    book = ask.choice("book", _BOOKS) or "claim"
    _refuse_without_statement(ask)
    connection = ask.shelf.comparison(ask.run).result().cursor()
    write = partial(_BOOKS[book], connection, ask.run, lang=language)
    return workbook_response(f"{book} {ask.run.month} {language}", write)


def _refuse_without_statement(ask: Ask) -> None:
    if not has_statement(ask.run):
        raise not_found(f"The inputs of run {ask.run.run_id} hold no statement.")
