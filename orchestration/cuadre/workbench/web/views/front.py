"""The front page: the position by month, and every month's latest run by service and by year."""

from itertools import groupby

from cuadre.core.services import services
from cuadre.warehouse import Run
from cuadre.warehouse.run import latest_of
from cuadre.workbench.compare import has_statement
from cuadre.workbench.figures.totals import added_up
from cuadre.workbench.page.addresses import Links, address
from cuadre.workbench.page.drawings import trend_chart
from cuadre.workbench.position.sources import Outcome, Sources, not_compared
from cuadre.workbench.position.table import position_rows, shown_amounts, summed
from cuadre.workbench.reading import Record, has_whole_ledger, skipped_services
from cuadre.workbench.web.pages import PageRequest, View, state_of


def months(request: PageRequest) -> View:
    year, service = request.number("year"), request.text("service")
    runs = [run for run in request.cache.warehouse.runs() if year in (None, int(run.month[:4]))]
    latest = latest_of(runs)
    rows = [
        _month(request, latest.get(month), list(of_month), service)
        for month, of_month in groupby(runs, lambda run: run.month)
    ][::-1]
    readable = [row["run"] for row in rows if row["problem"] is None]
    sources = Sources(request.cache.warehouse, str(year or "")) if latest else None
    stating = [*filter(has_statement, readable), *(sources.uncompared if sources else ())]
    asked = {run: request.cache.statement_state(run) for run in stating}
    request.wait_for(list(asked.values()), list(asked))
    states = {run: state_of(state, dict) for run, state in asked.items()}
    outcomes = {run: _outcome(states[run]) for run in sources.uncompared} if sources else {}
    position = position_rows(sources, outcomes) if sources else []
    totals = {row["month"]: row["services"] for row in rows if row["problem"] is None}
    present = {part["service"] for parts in totals.values() for part in parts}
    context = {
        "years": {year: list(of_year) for year, of_year in groupby(rows, lambda row: row["month"][:4])},
        "services": [code for code in dict.fromkeys([*services(), *sorted(present)]) if code in present],
        "states": states,
        "position": {
            year: list(of_year) for year, of_year in groupby(position[::-1], lambda row: row["month"][:4])
        },
        "amounts": shown_amounts(position),
        "summed": summed,
        "links_of": Links,
        "chart": trend_chart(totals) if totals else None,
        "address": address,
    }
    sheets = {
        "Position": position,
        "By month and service": [{"month": month} | part for month in totals for part in totals[month]],
        "Months": [
            {"month": row["month"], "run_id": row["run"].run_id, "label": row["run"].label}
            | {"problem": row["problem"], "skipped_services": " ".join(skipped_services(row["run"]))}
            | ({} if row["problem"] else added_up(row["services"]))
            | {
                f"statement_{name}": value
                for name, value in states.get(row["run"], {}).items()
                if name != "outcome"
            }
            for row in rows
        ],
    }
    return View("front.html", f"Months of {year}" if year else "Months", context, {**sheets})


def _outcome(state: Record) -> Outcome:
    if "problem" in state:
        return not_compared(state["problem"])
    outcome: Outcome = state.get("outcome", "Its statement is still being compared. Load this page again.")
    return outcome


def _month(request: PageRequest, latest: Run | None, runs: list[Run], service: str | None) -> Record:
    run = latest or runs[-1]
    links = Links(run.month, None if latest else run.run_id)
    row = {"month": run.month, "run": run, "runs": len(runs), "links": links, "services": [], "problem": None}
    if latest is None:
        return row | {"problem": "It has only what-if runs, which count in no total."}
    if not has_whole_ledger(run):
        return row | {"problem": f"Its run is damaged: {'; '.join(run.damage())}. Restore it from a backup."}
    return row | {
        "services": [part for part in request.cache.service_totals(run) if service in (None, part["service"])]
    }
