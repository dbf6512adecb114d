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
from cuadre.workbench.web.asking import Ask, View, not_found

_ROWS_PER_ROLE = 12
_NOT_FOR_PEOPLE = ("terms", "evidence", "start_local", "month", "item", "process")


def search(ask: Ask) -> RedirectResponse:
    """Where the form for a line's id leads."""
    line_id = (ask.text("id") or "").strip()
    return RedirectResponse(address(f"/lines/{line_id}") if line_id else "/", 303)


def line(ask: Ask) -> View:
    line_id = ask.request.path_params["line_id"]
    try:
        ask.month = month_of_line(line_id)
    except UsageError as error:
        raise not_found(str(error)) from None
    asked = ask.run
    history = line_history(ask.shelf.files.cursor(), ask.runs, line_id)
    holders = [row["run"] for row in history if row["state"] in ("priced", "gap")]
    if not holders:
        raise not_found(f"No run of {ask.month} has the line {line_id!r}.")
    if asked not in holders:
        # A correction may have removed the line. Its address still explains it, and says so.
        ask.run = max(holders[::-1], key=lambda run: not run.what_if)
    [explanation] = explain_lines(ask.run, [line_id])
    found, worked = explanation.line, list(steps(explanation))
    item, no_item = _in_statement(ask, line_id)
    context = {
        "explanation": explanation,
        "line": found,
        "steps": worked,
        "history": history,
        "lacking_run": None if asked == ask.run else asked,
        "item": item,
        "no_item": no_item,
        "inputs": [
            (key, list(rows)) for key, rows in groupby(explanation.inputs, lambda row: (row.role, row.table))
        ],
        "shows_all": ask.choice("all", ["rows"]),
        "rows_per_role": _ROWS_PER_ROLE,
    }
    meanings = explanation.meanings
    sheets = {
        "Line": [{name: value for name, value in found.items() if name not in _NOT_FOR_PEOPLE}],
        "Formula": [vars(step) for step in worked],
        "Values": [
            {"name": name, "value": value, "description": meanings.get(name)}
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
    return View("line.html", title, context, {**sheets}, ask.run, facts)


def _in_statement(ask: Ask, line_id: str) -> tuple[Record | None, str]:
    """The statement's item that holds the line, or why there is none."""
    if not has_statement(ask.run):
        return None, "The run's inputs hold no statement."
    comparison = ask.shelf.comparison(ask.run)
    if not ask.wait_for([comparison], [ask.run]):
        return None, "The statement is still being compared. Load this page again in a moment."
    if error := comparison.exception():
        return None, f"The statement could not be compared: {error}"
    return item_of_line(comparison.result().cursor(), line_id), "The statement does not cover this line."
