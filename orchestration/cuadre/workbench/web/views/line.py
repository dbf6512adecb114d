"""One ledger line: its formula, law, assumptions, readings, input rows, history and statement."""

from itertools import groupby

from starlette.responses import RedirectResponse

from cuadre.core.components import component
from cuadre.errors import UsageError
from cuadre.messages import Message, _
from cuadre.workbench.compare import has_statement, item_of_line
from cuadre.workbench.explain import explain_lines, month_of_line
from cuadre.workbench.explain.text import law_of, line_details
from cuadre.workbench.explain.words import role_name, rule_text, term_value
from cuadre.workbench.explain.working import steps, who_pays
from cuadre.workbench.figures.history import line_history
from cuadre.workbench.page.addresses import address
from cuadre.workbench.reading import Record
from cuadre.workbench.web.pages import PageRequest, View, not_found, state_of
from cuadre.workbench.web.views.line_sheets import STATES, line_sheets, worded_assumption, worded_reading

_ROWS_PER_ROLE = 12


def search(request: PageRequest) -> RedirectResponse:
    """Where the form for a line's id leads."""
    line_id = (request.text("id") or "").strip()
    return RedirectResponse(address(f"/lines/{line_id}") if line_id else "/", 303)


def line(request: PageRequest) -> View:
    line_id = request.http.path_params["line_id"]
    try:
        request.month = month_of_line(line_id)
    except UsageError as error:
        raise not_found(error.message) from None
    asked = request.run
    history = line_history(request.cache.files.cursor(), request.runs, line_id)
    runs_with_it = [row["run"] for row in history if row["state"] in ("priced", "gap")]
    if not runs_with_it:
        raise not_found(
            Message("No run of {month} has the line {line!r}.", month=request.month, line=line_id)
        )
    if asked not in runs_with_it:
        # A correction may have removed the line. Its address still explains it, and says so.
        request.run = max(runs_with_it[::-1], key=lambda run: not run.what_if)
    [explanation] = explain_lines(request.run, [line_id])
    found, worked = explanation.line, list(steps(explanation))
    item, no_item = _in_statement(request, line_id)
    by_role = groupby(explanation.inputs, lambda row: (row.role, row.table))
    fallback = explanation.terms.get("fallback")
    context = {
        "explanation": explanation,
        "line": found,
        "who_pays": who_pays(found),
        "details": line_details(found),
        "law": law_of(explanation),
        "case": rule_text(explanation.rule, "branch"),
        "because": fallback and term_value(fallback),
        "steps": worked,
        "values": {name: term_value(value) for name, value in explanation.values.items()},
        "assumptions": list(map(worded_assumption, explanation.assumptions)),
        "readings": list(map(worded_reading, explanation.readings)),
        "history": history,
        "states": STATES,
        "lacking_run": None if asked == request.run else asked,
        "item": item,
        "no_item": no_item,
        "inputs": [(role_name(role), table, list(rows)) for (role, table), rows in by_role],
        "shows_all": request.choice("all", ["rows"]),
        "rows_per_role": _ROWS_PER_ROLE,
    }
    facts = [(_("Law"), context["law"]), (_("Case"), context["case"])]
    title = f"{component(found['component']).title}, {found['unit']}"
    return View(
        "line.html", title, context, line_sheets(explanation, worked, history, item), request.run, facts
    )


def _in_statement(request: PageRequest, line_id: str) -> tuple[Record | None, str]:
    """The statement's item that holds the line, or why there is none."""
    if not has_statement(request.run):
        return None, _("The run's inputs hold no statement.")
    comparison = request.comparison(request.run)
    if not request.wait_for([comparison], [request.run]):
        return None, _("The statement is still being compared. Load this page again in a moment.")
    state = state_of(comparison, lambda connection: {"item": item_of_line(connection.cursor(), line_id)})
    if "problem" in state:
        return None, _("The statement could not be compared: {problem}", problem=state["problem"])
    return state["item"], _("The statement does not cover this line.")
