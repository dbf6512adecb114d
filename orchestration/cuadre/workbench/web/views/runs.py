"""A month's runs, and two of them side by side."""

from typing import Any

from cuadre.core.sqltext import literal
from cuadre.warehouse import Run
from cuadre.workbench.diff import TABLES, setting_changes
from cuadre.workbench.diff.summary import UNKNOWN, amount_sentences
from cuadre.workbench.figures.listing import Listing
from cuadre.workbench.figures.totals import added_up
from cuadre.workbench.page.rendering import month_name
from cuadre.workbench.reading import Record, has_whole_ledger, records, run_name
from cuadre.workbench.web.pages import DOWNLOAD_ROWS, PageRequest, View, waiting

_PAGE_SIZE = 50
_ROWS_SHOWN = 15
_LARGEST_FIRST = "order by abs(change_eur) desc nulls first, start_utc, line_id"
_FILTERS = {
    "participant": (
        "line_id in (select line_id from changed_lines where {} in (old_participant, new_participant))"
    ),
    "unit": "unit = {}",
    "component": "component = {}",
}


def runs(request: PageRequest) -> View:
    title = f"Runs of {month_name(str(request.month))}"
    if request.runs and request.latest is None and not request.text("run"):
        request.run = request.find_run(request.runs[-1].run_id)
    new = request.find_run(request.text("new")) if request.text("new") else request.run
    before = [run for run in request.runs[: request.runs.index(new)] if not run.what_if]
    old_name = request.text("old") or (before[-1].run_id if before else None)
    old = request.find_run(old_name) if old_name else None
    listed = [_described(request, run) for run in request.runs]
    context: dict[str, Any] = {"listed": listed, "old": old, "new": new}
    sheets: dict[str, Listing | list[Record]] = {
        "Runs": [row | {"run": run_name(row["run"])} for row in listed]
    }
    if old is None:
        return View("runs.html", title, context, sheets, request.run)
    if not request.wait_for([diff := request.cache.diff(old, new)], [old, new]):
        return waiting(title, "The two runs are being compared.", request.run, "runs")

    connection = diff.result().cursor()
    chosen = {name: request.text(name) for name in _FILTERS}
    conditions = [_FILTERS[name].format(literal(value)) for name, value in chosen.items() if value]
    condition = " and ".join(conditions) or "true"
    size = DOWNLOAD_ROWS if request.choice("all", ["rows"]) else _ROWS_SHOWN
    tables = {
        name: request.listing(connection, TABLES[name], size, paged=False)
        for name in ("participants", "units", "inputs")
    }
    tables["lines"] = request.listing(
        connection, f"from ({TABLES['lines']}) where {condition} {_LARGEST_FIRST}", _PAGE_SIZE
    )
    sentences = list(amount_sentences(connection, old, new))
    settings = [
        dict(zip(("what", "old", "new"), row, strict=True)) for row in setting_changes(connection, old, new)
    ]
    services = _side_by_side(request, old, new)
    unknown = records(connection, UNKNOWN)
    context |= tables | {
        "sentences": sentences,
        "settings": settings,
        "services": services,
        "unknown": unknown,
    }
    context["filters"] = [(name, value, {name: None}) for name, value in chosen.items() if value]
    context["page_size"] = _PAGE_SIZE
    sheets |= {"By service": services, "Changed settings": settings, "Unknown changes": unknown}
    sheets |= {f"Changed {name}": table for name, table in tables.items()}
    facts = [
        ("Old run", run_name(old)),
        ("New run", run_name(new)),
        *(("Outcome", text) for text in sentences),
    ]
    return View("runs.html", title, context, sheets, request.run, facts)


def _described(request: PageRequest, run: Run) -> Record:
    is_damaged = not has_whole_ledger(run)
    return {
        "run": run,
        "is_latest": run == request.latest,
        "is_damaged": is_damaged,
        "edition": run.facts.get("edition"),
    } | ({} if is_damaged else added_up(request.cache.service_totals(run)))


def _side_by_side(request: PageRequest, old: Run, new: Run) -> list[Record]:
    """A service that a run lacks has no lines there, and no amount."""
    sides = {
        side: {row["service"]: row for row in request.cache.service_totals(run)}
        for side, run in [("old", old), ("new", new)]
    }
    return [
        {"service": service}
        | {
            f"{side}_{name}": value
            for side, totals in sides.items()
            for name, value in added_up([totals[service]] if service in totals else []).items()
        }
        for service in sorted({*sides["old"], *sides["new"]})
    ]
