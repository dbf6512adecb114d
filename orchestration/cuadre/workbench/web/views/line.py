"""One ledger line: its formula, law, assumptions, readings, input rows, history and statement."""

from itertools import groupby

from starlette.responses import RedirectResponse

from cuadre.core.components import component
from cuadre.errors import UsageError
from cuadre.workbench.compare import has_statement, item_of_line
from cuadre.workbench.explain import explain_lines, month_of_line
from cuadre.workbench.explain.working import steps
from cuadre.workbench.figures.history import line_history
from cuadre.workbench.page.addresses import address
from cuadre.workbench.reading import Record, run_name
from cuadre.workbench.web.pages import PageRequest, View, not_found

_ROWS_PER_ROLE = 12
_NOT_FOR_PEOPLE = ("terms", "evidence", "start_local", "month", "item", "process")


def search(request: PageRequest) -> RedirectResponse:
    """Where the form for a line's id leads."""
    line_id = (request.text("id") or "").strip()
    return RedirectResponse(address(f"/lines/{line_id}") if line_id else "/", 303)


def line(request: PageRequest) -> View:
    line_id = request.http.path_params["line_id"]
    try:
        request.month = month_of_line(line_id)
    except UsageError as error:
        raise not_found(str(error)) from None
    asked = request.run
    history = line_history(request.cache.files.cursor(), request.runs, line_id)
    runs_with_it = [row["run"] for row in history if row["state"] in ("priced", "gap")]
    if not runs_with_it:
        raise not_found(f"No run of {request.month} has the line {line_id!r}.")
    if asked not in runs_with_it:
        # A correction may have removed the line. Its address still explains it, and says so.
        request.run = max(runs_with_it[::-1], key=lambda run: not run.what_if)
    [explanation] = explain_lines(request.run, [line_id])
    found, worked = explanation.line, list(steps(explanation))
    item, no_item = _in_statement(request, line_id)
    context = {
        "explanation": explanation,
        "line": found,
        "steps": worked,
        "history": history,
        "lacking_run": None if asked == request.run else asked,
        "item": item,
        "no_item": no_item,
        "inputs": [
            (key, list(rows)) for key, rows in groupby(explanation.inputs, lambda row: (row.role, row.table))
        ],
        "shows_all": request.choice("all", ["rows"]),
        "rows_per_role": _ROWS_PER_ROLE,
    }
    sheets = {
        "Line": [{name: value for name, value in found.items() if name not in _NOT_FOR_PEOPLE}],
        "Formula": [vars(step) for step in worked],
        "Values": [
            {"name": name, "value": value, "description": explanation.meaning(name)}
            for name, value in explanation.values.items()
        ],
        "Input rows": [{"role": row.role} | row.as_record() for row in explanation.inputs],
        "Assumptions": explanation.assumptions,
        "Readings": explanation.readings,
        "History": [row | {"run": run_name(row["run"])} for row in history],
        "Statement": [item] if item else [],
    }
    facts = [("Law", f"{explanation.reference}, edition {explanation.rule['edition']}")]
    title = f"{component(found['component']).name}, {found['unit']}"
    return View("line.html", title, context, {**sheets}, request.run, facts)


def _in_statement(request: PageRequest, line_id: str) -> tuple[Record | None, str]:
    """The statement's item that holds the line, or why there is none."""
    if not has_statement(request.run):
        return None, "The run's inputs hold no statement."
    comparison = request.cache.comparison(request.run)
    if not request.wait_for([comparison], [request.run]):
        return None, "The statement is still being compared. Load this page again in a moment."
    if error := comparison.exception():
        return None, f"The statement could not be compared: {error}"
    return item_of_line(comparison.result().cursor(), line_id), "The statement does not cover this line."
