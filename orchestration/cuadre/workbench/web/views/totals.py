"""A month's totals. The same page, narrowed, is that of a service, a unit, a day and a unit's day."""

from dataclasses import replace
from datetime import timedelta
from typing import Any

from cuadre.core.components import component
from cuadre.core.services import service
from cuadre.workbench.compare import has_statement
from cuadre.workbench.figures import findings
from cuadre.workbench.figures.deviations import deviations_query
from cuadre.workbench.figures.listing import Listing
from cuadre.workbench.figures.selection import KINDS, Selection
from cuadre.workbench.figures.statement import statement_state
from cuadre.workbench.figures.totals import lines_of, totals_of
from cuadre.workbench.figures.unit_day import unit_day, unit_rows
from cuadre.workbench.page.drawings import days_chart, unit_day_chart
from cuadre.workbench.page.rendering import month_name
from cuadre.workbench.reading import Record, records, texts_lacking
from cuadre.workbench.web.pages import DOWNLOAD_ROWS, PageRequest, View, state_of

_FINDINGS_SHOWN = 5
_ROWS_SHOWN = 15
_DAYS_LINES_SHOWN = 200


def totals(request: PageRequest) -> View:
    selection, connection = request.selection, request.connection
    unit, day = selection.unit, selection.day
    links = replace(request.links, selection=selection)
    sums = totals_of(connection, selection)
    whole_list = request.choice("all", ["unit", "participant", "deviations"])
    # A unit's day is never cut, so that no line is more than five clicks from the front page.
    size = DOWNLOAD_ROWS if unit and day else _DAYS_LINES_SHOWN if day else _ROWS_SHOWN
    context: dict[str, Any] = {
        "links": links,
        "selection": selection,
        "filters": _filters(selection),
        "totals": sums,
        "whole_list": whole_list,
        "rows_shown": _ROWS_SHOWN,
        "lines": lines_of(connection, selection, *request.paging(size)),
        "page_size": size,
        "chart": None if day else days_chart(links, sums.by["day"]),
    }
    sheets = {f"By {name}": rows for name, rows in sums.by.items()}
    sheets = sheets | {"Lines": context["lines"], "Assumptions": sums.assumptions}

    def add(name: str, sheet: str, rows: Any) -> None:
        context[name] = sheets[sheet] = rows

    # Findings and deviations belong to units and days, and know nothing of the other filters.
    if selection == Selection(unit=unit, day=day):
        found = request.listing(
            connection, findings.findings_query(None, unit, day), _FINDINGS_SHOWN, paged=False
        )
        findings.locate(connection, request.run, found.rows)
        add("findings", "Findings", found)
        add("not_made", "Checks not made", records(connection, findings.not_made_query(unit, day)))
        if not day:
            size = DOWNLOAD_ROWS if unit or whole_list == "deviations" or request.is_download else _ROWS_SHOWN
            # The query is slow and its rows are few, so fetching them all is cheaper than counting again.
            rows = records(connection, deviations_query(unit))
            add("deviations", "Deviations", Listing(rows[:size], len(rows)))
    if selection == Selection():
        add("coverage", "Coverage", records(connection, findings.COVERAGE))
        context["state"] = _statement_state(request)
    if unit:
        related = unit_rows(connection, unit, day)
        context["described"] = next((row for row in related if row["unit"] == unit), None)
        context["members"] = [row["unit"] for row in related if row["unit"] != unit]
    if unit and day:
        context["day"] = known = unit_day(connection, unit, day, context["described"])
        context["parts"] = next(iter(records(connection, deviations_query(unit, day))), None)
        context["chart"] = unit_day_chart(links, known)
        sheets |= {"Quarter-hours": known.quarters, "Programmes": known.programmes, "Prices": known.prices}
        sheets |= {"Lines of its zone or BRP": known.group_lines, "Imbalance": known.imbalances}
    if day:
        beside = [day + timedelta(days=step) for step in (-1, 1)]
        context["days_beside"] = [other if other in request.month.days else None for other in beside]
    named = [name for key, name, _ in context["filters"] if key not in ("day", "assumption")]
    when = f"{day:%A} {day.day} {day:%B %Y}" if day else month_name(request.run.month)
    facts = [(f"Only this {key}", name) for key, name, _ in context["filters"]]
    facts += [("The law", sentence) for sentence in texts_lacking(request.run)]
    return View("totals.html", ", ".join([*named, when]), context, {**sheets}, request.run, facts)


def _statement_state(request: PageRequest) -> Record | None:
    if not has_statement(request.run):
        return None
    request.wait_for([comparison := request.cache.comparison(request.run)], [request.run])
    return state_of(comparison, lambda connection: statement_state(connection.cursor()))


def _filters(selection: Selection) -> list[tuple[str, str, dict[str, Any]]]:
    """Each filter in force: what it is on, its name, and the change of address that lifts it."""
    names = {
        "participant": selection.participant,
        "unit": selection.unit,
        "service": selection.service and service(selection.service).name,
        "component": selection.component and component(selection.component).name,
        "day": selection.day and str(selection.day),
        "assumption": selection.assumption,
    }
    return [(key, name, {key: None}) for key, name in names.items() if name] + [
        ("kind", KINDS[kind][0], {"only": tuple(other for other in selection.only if other != kind)})
        for kind in selection.only
    ]
