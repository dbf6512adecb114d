"""The front page: the position by month, and each month's latest run by service and by year."""

from itertools import groupby

from cuadre.core.services import services
from cuadre.messages import Message, _, joined
from cuadre.warehouse import Run
from cuadre.warehouse.history import recent_years, runs_of, years_of
from cuadre.warehouse.run import latest_of
from cuadre.workbench.compare import has_statement
from cuadre.workbench.figures.deviations import Scope
from cuadre.workbench.figures.totals import added_up
from cuadre.workbench.page.addresses import Links
from cuadre.workbench.page.drawings import trend_chart
from cuadre.workbench.position.sources import Outcome, Sources, not_compared
from cuadre.workbench.position.table import COLUMNS, STATED, position_rows, shown_amounts, summed
from cuadre.workbench.reading import Record, has_whole_ledger, skipped_services
from cuadre.workbench.web.pages import PageRequest, View, state_of
from cuadre.workbench.web.views.statement_sheets import sheet_of

_COST_TABLES = ("results/imbalance_costs", "results/checks_not_made")
_UNKNOWN_COST = {"cost_eur": None, "gaps": 0}
_STATE_COLUMNS = {
    "compared": "compared_items",
    "differences": "differences",
    "gaps": "unknown_differences",
    "difference_eur": "difference_eur",
}


def months(request: PageRequest) -> View:
    """`entries` takes only the register's first ones, so that a download holds what its page showed."""
    year, register = request.number("year"), request.warehouse.entries()
    entries = register[: request.number("entries")]
    is_past = len(entries) < len(register)
    every_run = runs_of(entries)
    settled = {run.month for run in every_run}
    years = [str(year)] if year else recent_years(settled)
    runs = [run for run in every_run if run.month[:4] in years]
    latest = latest_of(runs)
    rows = [
        _month(request, latest.get(month), list(of_month), is_past)
        for month, of_month in groupby(runs, lambda run: run.month)
    ][::-1]
    service = request.known(
        "service", {*services(), *(part["service"] for row in rows for part in row["services"])}
    )
    for row in rows:
        row["services"] = [part for part in row["services"] if service in (None, part["service"])]
    readable = [row["run"] for row in rows if row["problem"] is None]
    sources = Sources(request.warehouse, years, entries) if latest else None
    recorded = sources.recorded_states(request.cache.files.cursor()) if sources else {}
    stating = [*filter(has_statement, readable), *(sources.uncompared if sources else ())]
    asked = {
        run: request.cache.statement_state(run, request.warehouse) for run in stating if run not in recorded
    }
    request.wait_for(list(asked.values()), list(asked))
    states = recorded | {run: state_of(state, dict) for run, state in asked.items()}
    outcomes = {run: _outcome(states[run]) for run in sources.uncompared} if sources else {}
    position = position_rows(sources, outcomes) if sources else []
    by_month = {row["month"]: row for row in rows}
    totals = {row["month"]: row["services"] for row in rows if row["problem"] is None}
    present = {part["service"] for parts in totals.values() for part in parts}
    context = {
        "years": _by_year(rows),
        "other_years": [other for other in reversed(years_of(settled)) if other not in years],
        "by_month": by_month,
        "services": [code for code in dict.fromkeys([*services(), *sorted(present)]) if code in present],
        "only_service": service,
        "states": states,
        "position": _by_year(position[::-1]),
        "amounts": {name: text for name, text in shown_amounts(position).items() if name not in STATED},
        "stated": {row["month"]: _statements(row) for row in position},
        "is_past": is_past,
        "whole_month": Scope(),
        "summed": summed,
        "cost_of": _cost_of,
        "chart": trend_chart(totals) if totals else None,
    }
    sheets = {
        _("Position"): [_position_row(row, by_month[row["month"]]) for row in position],
        _("By month and service"): [{"month": month} | part for month in totals for part in totals[month]],
        _("Months"): [_month_row(row, states.get(row["run"], {})) for row in rows],
    }
    title = _("Months of {year}", year=year) if year else _("Months")
    downloads = {name: sheet_of(sheet) for name, sheet in sheets.items() if sheet}
    return View("front.html", title, context, downloads, pinned={"entries": len(entries)})


def _by_year(rows: list[Record]) -> dict[str, list[Record]]:
    return {year: list(of_year) for year, of_year in groupby(rows, lambda row: row["month"][:4])}


def _statements(position: Record) -> list[Record]:
    """Each statement of a month, with the run that holds it, if one does."""
    return [
        {"name": name, "amount_eur": position[column], "run_id": position["storing_run_ids"].get(name)}
        for column, name in STATED.items()
        if position[column] is not None
    ]


def _cost_of(rows: list[Record]) -> Record | None:
    """The imbalance cost of some months. It is unknown if one of them cannot be read."""
    costs = [row["cost"] for row in rows if row["cost"]]
    known = [cost["cost_eur"] for cost in costs if cost["cost_eur"] is not None]
    if _UNKNOWN_COST in costs or any(row["problem"] for row in rows):
        return _UNKNOWN_COST
    gaps = sum(cost["gaps"] for cost in costs)
    return {"cost_eur": sum(known) if known else None, "gaps": gaps} if costs else None


def _position_row(position: Record, month: Record) -> Record:
    figures = {column: position[column] for column in COLUMNS}
    cost = month["cost"] or {}
    figures |= {"cost_eur": cost.get("cost_eur"), "cost_gaps": cost.get("gaps")}
    return {"month": month["month"], "run_id": month["run"].run_id} | figures


def _month_row(row: Record, state: Record) -> Record:
    run = row["run"]
    return {
        **{"month": run.month, "run_id": run.run_id, "label": run.label},
        **{"note": row["problem"], "skipped_services": " ".join(skipped_services(run))},
        **({} if row["problem"] else added_up(row["services"])),
        **{column: state[name] for name, column in _STATE_COLUMNS.items() if name in state},
    }


def _outcome(state: Record) -> Outcome:
    if "problem" in state:
        return not_compared(state["problem"])
    pending = Message("Its statement is still being compared. Load this page again.")
    outcome: Outcome = state.get("outcome", pending)
    return outcome


def _month(request: PageRequest, latest: Run | None, runs: list[Run], is_past: bool) -> Record:
    run = latest or runs[-1]
    links = Links(run.month, run.run_id if is_past or latest is None else None)
    row = {"month": run.month, "run": run, "runs": len(runs), "links": links}
    row |= {"services": [], "cost": None, "problem": None}
    if latest is None:
        return row | {"problem": Message("It has only what-if runs, which count in no total.")}
    if not has_whole_ledger(run):
        faults = joined("; ", run.damage())
        return row | {
            "problem": Message("Its run is damaged: {faults}. Restore it from a backup.", faults=faults)
        }
    return row | {
        "services": request.cache.service_totals(run),
        "cost": _UNKNOWN_COST if run.damage(tables=_COST_TABLES) else request.cache.imbalance_cost(run),
    }
