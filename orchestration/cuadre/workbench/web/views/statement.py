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
from cuadre.workbench.web.download import workbook_response
from cuadre.workbench.web.pages import DOWNLOAD_ROWS, PageRequest, View, not_found, waiting

_PAGE_SIZE = 50
_ROWS_SHOWN = 15
_BOOKS = {"claim": write_claim, "working-paper": write_working_paper}
_COMPARING = "The statement is being compared with the run."


def statement(request: PageRequest) -> View:
    title = f"Statement of {month_name(request.run.month)}"
    if not has_statement(request.run):
        runs_with_it = [run for run in request.runs if has_statement(run)]
        return View("no_statement.html", title, {"runs_with_it": runs_with_it}, {}, request.run)
    if not request.wait_for([comparison := request.cache.comparison(request.run)], [request.run]):
        return waiting(title, _COMPARING, request.run, "statement")
    connection = comparison.result().cursor()
    part, cause, unit, day = (
        request.choice("part", PARTS),
        request.text("cause"),
        request.text("unit"),
        request.day,
    )
    is_whole = request.is_download or request.choice("all", ["rows"])
    outcome = outcome_of(connection, DOWNLOAD_ROWS if is_whole else _ROWS_SHOWN)
    items = request.listing(connection, items_query(part, cause, unit, day), _PAGE_SIZE)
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
    return View("statement.html", title, context, sheets | {"Items": items}, request.run, facts)


def difference(request: PageRequest) -> View:
    rank = request.number("rank")
    title = f"Difference {rank} of {month_name(request.run.month)}"
    _refuse_without_statement(request)
    if not request.wait_for([comparison := request.cache.comparison(request.run)], [request.run]):
        return waiting(title, _COMPARING, request.run, "statement")
    connection = comparison.result().cursor()
    items = records(connection, items_query(rank=rank))
    if not items:
        raise not_found(f"The statement of {request.run.month} has no difference number {rank}.")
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
    return View("difference.html", title, context, {"Difference": items, "Both sides": entries}, request.run)


def claim(request: PageRequest) -> Response:
    """The claim, or the working paper that goes with it."""
    language = request.choice("lang", LANGUAGES) or LANGUAGES[0]
    book = request.choice("book", _BOOKS) or "claim"
    _refuse_without_statement(request)
    connection = request.cache.comparison(request.run).result().cursor()
    write = partial(_BOOKS[book], connection, request.run, lang=language)
    return workbook_response(f"{book} {request.run.month} {language}", write)


def _refuse_without_statement(request: PageRequest) -> None:
    if not has_statement(request.run):
        raise not_found(f"The inputs of run {request.run.run_id} hold no statement.")
