"""A run against the statement among its inputs: the outcome and its lists, one difference, and the claim."""

from functools import partial

import duckdb
from starlette.responses import Response

from cuadre.core.sqltext import literal
from cuadre.language import LANGUAGES, language, speaking, written
from cuadre.messages import Message, _, translated
from cuadre.warehouse import Run
from cuadre.workbench.compare import has_statement
from cuadre.workbench.compare.causes import CAUSES, cause_sentence, standing_sentence
from cuadre.workbench.compare.claim import CLAIM_LANGUAGE, write_claim
from cuadre.workbench.compare.labels import comparison_label
from cuadre.workbench.compare.recording import has_table, sent_claims, statement_name
from cuadre.workbench.compare.sections import sending_sentences
from cuadre.workbench.compare.tables import PARTS, UNKNOWN_ROWS
from cuadre.workbench.compare.working_paper import write_working_paper
from cuadre.workbench.explain.words import rule_text
from cuadre.workbench.figures import statement as figures
from cuadre.workbench.page.addresses import Links
from cuadre.workbench.page.rendering import month_name
from cuadre.workbench.reading import Record, records
from cuadre.workbench.web.download import workbook_response
from cuadre.workbench.web.pages import DOWNLOAD_ROWS, PageRequest, View, not_found, state_of, waiting
from cuadre.workbench.web.views.statement_sheets import section_sheet, sheet_of

_PAGE_SIZE = 50
_ROWS_SHOWN = 15
_SENT = "sent"
_BOOKS = {
    "claim": (Message("Claim"), write_claim),
    "working-paper": (Message("Working paper"), write_working_paper),
}
_COMPARING = Message("The statement is being compared with the run.")


def statement(request: PageRequest) -> View:
    title = _("Statement of {month}", month=month_name(request.run.month))
    if not has_statement(request.run):
        runs_with_it = [run for run in request.runs if has_statement(run)]
        return View("no_statement.html", title, {"runs_with_it": runs_with_it}, {}, request.run)
    if not request.wait_for([comparison := request.comparison(request.run)], [request.run]):
        return waiting(title, _COMPARING, request.run, "statement")
    connection = comparison.result().cursor()
    is_whole = request.is_download or request.choice("all", ["rows"])
    outcome = figures.outcome_of(connection, DOWNLOAD_ROWS if is_whole else _ROWS_SHOWN)
    kind, heading, query, chosen = _chosen_list(request, connection)
    items = request.listing(connection, query, _PAGE_SIZE)
    context = {
        "outcome": outcome,
        "headline": figures.headline(connection),
        "kind": kind,
        "heading": heading,
        "items": items,
        "sums": figures.sums_of(connection, query),
        "filters": chosen,
        "page_size": _PAGE_SIZE,
    }
    sheets = {section.layout.sheet.translated(): section_sheet(section) for section in outcome.sections}
    facts = [(_("Outcome"), outcome.verdict), *((_("Note"), note) for note in outcome.notes)]
    if chosen:
        listed = "; ".join(f"{what}: {value}" for what, value, lifted in chosen)
        facts.append((_("Filters of the sheet Items"), listed))
    return View("statement.html", title, context, sheets | {_("Items"): sheet_of(items)}, request.run, facts)


def _chosen_list(
    request: PageRequest, connection: duckdb.DuckDBPyConnection
) -> tuple[str, str, str, list[tuple[str, str, Record]]]:
    """The kind of the rows that the address asks for, their heading and query, and the filters in words."""

    def known(name: str, query: str) -> str | None:
        values = connection.execute(query).fetchall() if request.text(name) else []
        return request.known(name, [value for (value,) in values if value is not None])

    has_sent = has_table(connection, "followed_claims")
    only = request.choice("only", [*figures.ITEM_KINDS, _SENT])
    if only == _SENT and not has_sent:
        raise not_found(Message("No claim on this statement or an earlier one is recorded as sent."))
    of_claims = " union select cause from followed_claims" if has_sent else ""
    cause, day = known("cause", f"select cause from causes{of_claims}"), request.day
    unit = request.named("unit", also=_units(connection) if request.text("unit") else ())
    shown = [("cause", _("cause"), cause), ("unit", _("unit"), unit), ("day", _("day"), day and written(day))]
    if only == _SENT:
        number = request.number("claim")
        kind, heading = _SENT, _("What was claimed, and what this statement repays")
        query = figures.claimed_items_query(claim_number=number, cause=cause, unit=unit, delivery_date=day)
        shown.append(("claim", _("claim"), str(number) if number else None))
    elif assumption := known("assumption", "select distinct unnest(assumptions) from entries"):
        kind, heading = "lines", _("Lines that rest on an assumption")
        query = figures.assumed_lines_query(assumption, unit, day)
        shown[0] = ("assumption", _("assumption"), rule_text({"text": assumption}, "text"))
    else:
        part = request.choice("part", PARTS)
        component = known("component", "select distinct component from compared")
        reason = known("reason", "select distinct reason from compared where part = 'not_settled'")
        segment = known("segment", f"select distinct shown_key from ({UNKNOWN_ROWS})")
        kind, heading = "items", _("Items") if part or segment else _("Differences, largest first")
        heading = figures.ITEM_KINDS[only][0].translated() if only else heading
        values = {
            "cause": cause,
            "unit": unit,
            "delivery_date": day,
            "component": component,
            "reason": reason,
        }
        query = figures.items_query(part, only, segment, **values)
        shown += [
            (name, comparison_label("column", name), code and comparison_label(name, code).translated())
            for name, code in [("part", part), ("component", component), ("reason", reason)]
        ]
        shown.append(("segment", _("segment"), segment))
    shown.append(("only", _("list"), only and heading))
    return (
        kind,
        heading,
        query,
        [(translated(what), value, {name: None}) for name, what, value in shown if value],
    )


def _units(connection: duckdb.DuckDBPyConnection) -> list[str]:
    return [unit for (unit,) in connection.execute("select distinct unit from compared").fetchall() if unit]


def difference(request: PageRequest) -> View:
    rank, run = request.number("rank"), request.run
    title = _("Difference {rank} of {month}", rank=rank, month=month_name(run.month))
    _refuse_without_statement(request)
    last = _last_stating_run(request)
    comparisons = [request.comparison(each) for each in (run, last)]
    if not request.wait_for(comparisons, list({run, last})):
        return waiting(title, _COMPARING, run, "statement")
    connection = comparisons[0].result().cursor()
    items = records(connection, figures.items_query(rank=rank))
    if not items:
        lack = Message(
            "The statement of {month} has no difference number {rank}.", month=run.month, rank=rank
        )
        raise not_found(lack)
    [item] = items
    [cause] = records(connection, f"from ({CAUSES}) where cause = {literal(item['cause'])}")
    entries = figures.entries_of(connection, item)
    followed = state_of(comparisons[1], lambda later: _followed(later.cursor(), item))
    context = {
        "item": item,
        "entries": entries,
        "cause": cause,
        "cause_sentence": cause_sentence(cause),
        "standing_sentence": standing_sentence(cause),
        "has_claim": figures.has_claim(connection),
        "last": last,
        "followed": followed,
        # A rank names another difference in another run.
        "latest_href": Links(run.month).page("statement"),
    }
    sheets = {_("Difference"): sheet_of(items), _("Both sides"): sheet_of(entries)}
    if claims := followed.get("claims"):
        sheets[_("Claims sent")] = sheet_of(claims)
    facts = [(_("Run of the last statement"), last.run_id)] if claims else []
    return View("difference.html", title, context, sheets, run, facts, {"last": last.run_id})


def _last_stating_run(request: PageRequest) -> Run:
    """The run whose statement says what became of the claims. With none sent, no other need be compared."""
    if name := request.text("last"):
        return request.find_run(name)
    if request.run.what_if or not sent_claims(request.warehouse.entries(request.run.month)):
        return request.run
    return next(run for run in reversed(request.runs) if not run.what_if and has_statement(run))


def _followed(connection: duckdb.DuckDBPyConnection, item: Record) -> Record:
    claims = figures.claims_of(connection, item)
    sentences = dict.fromkeys(" ".join(sending_sentences(claim)) for claim in claims)
    return {"claims": claims, "sentences": list(sentences)}


def claim(request: PageRequest) -> Response:
    """The claim, in Spanish unless `lang` says otherwise; or the working paper, in the page's language."""
    book = request.choice("book", _BOOKS) or "claim"
    chosen = request.choice("lang", LANGUAGES) or (CLAIM_LANGUAGE if book == "claim" else language())
    _refuse_without_statement(request)
    connection = request.comparison(request.run).result().cursor()
    name, write = _BOOKS[book]
    with speaking(chosen):
        file_name = f"{name.translated()} {request.run.month} {statement_name(connection) or ''}"
        return workbook_response(file_name, partial(write, connection, request.run))


def _refuse_without_statement(request: PageRequest) -> None:
    if not has_statement(request.run):
        raise not_found(Message("The inputs of run {run} hold no statement.", run=request.run.run_id))
