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
from cuadre.workbench.web.asking import DOWNLOAD_ROWS, Ask, View, waiting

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


def runs(ask: Ask) -> View:
    title = f"Runs of {month_name(str(ask.month))}"
    if ask.runs and ask.latest is None and not ask.text("run"):
        ask.run = ask.find_run(ask.runs[-1].run_id)
    new = ask.find_run(ask.text("new")) if ask.text("new") else ask.run
    before = [run for run in ask.runs[: ask.runs.index(new)] if not run.what_if]
    old_name = ask.text("old") or (before[-1].run_id if before else None)
    old = ask.find_run(old_name) if old_name else None
    listed = [_described(ask, run) for run in ask.runs]
    context: dict[str, Any] = {"listed": listed, "old": old, "new": new}
    sheets: dict[str, Listing | list[Record]] = {
        "Runs": [row | {"run": run_name(row["run"])} for row in listed]
    }
    if old is None:
        return View("runs.html", title, context, sheets, ask.run)
    if not ask.wait_for([diff := ask.shelf.diff(old, new)], [old, new]):
        return waiting(title, "The two runs are being compared.", ask.run, "runs")

    connection = diff.result().cursor()
    chosen = {name: ask.text(name) for name in _FILTERS}
    conditions = [_FILTERS[name].format(literal(value)) for name, value in chosen.items() if value]
    condition = " and ".join(conditions) or "true"
    size = DOWNLOAD_ROWS if ask.choice("all", ["rows"]) else _ROWS_SHOWN
    tables = {
        name: ask.listing(connection, TABLES[name], size, paged=False)
        for name in ("participants", "units", "inputs")
    }
    tables["lines"] = ask.listing(
        connection, f"from ({TABLES['lines']}) where {condition} {_LARGEST_FIRST}", _PAGE_SIZE
    )
    sentences = list(amount_sentences(connection, old, new))
    settings = [
        dict(zip(("what", "old", "new"), row, strict=True)) for row in setting_changes(connection, old, new)
    ]
    services = _side_by_side(ask, old, new)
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
    return View("runs.html", title, context, sheets, ask.run, facts)


def _described(ask: Ask, run: Run) -> Record:
    is_damaged = not has_whole_ledger(run)
    return {
        "run": run,
        "is_latest": run == ask.latest,
        "is_damaged": is_damaged,
        "edition": run.manifest["edition"],
    } | ({} if is_damaged else added_up(ask.shelf.service_totals(run)))


def _side_by_side(ask: Ask, old: Run, new: Run) -> list[Record]:
    """A service that a run lacks has no lines there, and no amount."""
    sides = {
        side: {row["service"]: row for row in ask.shelf.service_totals(run)}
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
