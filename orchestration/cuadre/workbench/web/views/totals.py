"""A month's totals. The same page, narrowed, is that of a service, a unit, a day and a unit's day."""

from dataclasses import replace
from datetime import date, timedelta
from typing import Any

from cuadre.core.components import component
from cuadre.core.services import service
from cuadre.language import written
from cuadre.messages import Message, _
from cuadre.workbench.compare import has_statement
from cuadre.workbench.explain.words import rule_text
from cuadre.workbench.figures import findings
from cuadre.workbench.figures.deviations import Deviations, Scope
from cuadre.workbench.figures.imbalances import brp_periods
from cuadre.workbench.figures.selection import KINDS, NO_PARTICIPANT, Selection
from cuadre.workbench.figures.statement import statement_state
from cuadre.workbench.figures.totals import Totals, lines_of, totals_of
from cuadre.workbench.figures.unit_day import unit_day, unit_rows
from cuadre.workbench.page.drawings import days_chart, unit_day_chart
from cuadre.workbench.page.rendering import long_day_name, month_name
from cuadre.workbench.reading import Record, texts_lacking
from cuadre.workbench.web.columns import DEVIATIONS, Columns
from cuadre.workbench.web.pages import DOWNLOAD_ROWS, PageRequest, Sheet, View, state_of
from cuadre.workbench.web.views.deviations import breakdown, sheets_of
from cuadre.workbench.web.views.findings import checks_sheet, findings_sheet

_FINDINGS_SHOWN = 5
_ROWS_SHOWN = 15
_DAYS_LINES_SHOWN = 200
_BREAKDOWNS = {
    "service": Message("By service"),
    "component": Message("By component"),
    "participant": Message("By participant"),
    "unit": Message("By unit"),
    "day": Message("By day"),
}
_ASSUMPTIONS: Columns = {
    Message("assumption"): Message("What the amounts take for granted because an input is absent."),
    Message("resting_eur"): Message("The euros that rest on it, paid or charged, without their signs."),
    Message("input_table"): Message("The input table that would settle the doubt."),
    Message("remedy"): Message("What to add to the inputs."),
}
_PRICES: Columns = {
    Message("kind"): Message("The day-ahead price, or that of a long or a short imbalance."),
    Message("price"): Message("Euros for each MWh."),
}


def totals(request: PageRequest) -> View:
    selection, connection = request.selection, request.connection
    unit, day = selection.unit, selection.day
    links = replace(request.links, selection=selection)
    sums = totals_of(connection, selection)
    # A unit's day is never cut, so that no line is more than five clicks from the front page.
    size = DOWNLOAD_ROWS if unit and day else _DAYS_LINES_SHOWN if day else _ROWS_SHOWN
    lines = lines_of(connection, selection, *request.paging(size))
    findings.translate_gaps(connection, lines.rows)
    filters = _filters(selection)
    context: dict[str, Any] = {
        "links": links,
        "selection": selection,
        "filters": [(what, name, lifted) for key, what, name, lifted in filters],
        "totals": sums,
        "whole_list": request.choice("all", ["unit", "participant", "deviations"]),
        "rows_shown": _ROWS_SHOWN,
        "lines": lines,
        "page_size": size,
        "chart": None if day else days_chart(links, sums.by["day"]),
    }
    sheets: dict[str, Sheet] = {_BREAKDOWNS[name]: Sheet(rows) for name, rows in sums.by.items()}
    sheets[_("Lines")] = Sheet(lines)
    sheets[_("Assumptions")] = Sheet(list(map(_assumption, sums.assumptions)), _ASSUMPTIONS)
    # Findings and deviations belong to units and days, and know nothing of the other filters.
    if selection == Selection(unit=unit, day=day):
        _add_findings(request, context, sheets)
    _add_deviations(request, sums, context, sheets)
    if selection == Selection():
        context["state"] = _statement_state(request)
    if unit:
        related = unit_rows(connection, unit, day)
        context["described"] = next((row for row in related if row["unit"] == unit), None)
        context["members"] = [row["unit"] for row in related if row["unit"] != unit]
    if unit and day:
        _add_day(request, unit, day, context, sheets)
    if day:
        beside = [day + timedelta(days=step) for step in (-1, 1)]
        context["days_beside"] = [other if other in request.month.days else None for other in beside]
    named = [name for key, what, name, lifted in filters if key not in ("day", "assumption")]
    when = long_day_name(day) if day else month_name(request.run.month)
    title = ", ".join([*named, when]) if named else when[0].upper() + when[1:]
    facts = [(_("Filter: {what}", what=what), name) for what, name, lifted in context["filters"]]
    facts += [(_("The law"), sentence) for sentence in texts_lacking(request.run)]
    return View("totals.html", title, context, sheets, request.run, facts)


def _assumption(row: Record) -> Record:
    sums = {name: row[name] for name in ("lines", "gaps", "resting_eur", "input_table")}
    return {"assumption": rule_text(row, "text")} | sums | {"remedy": rule_text(row, "remedy")}


def _add_findings(request: PageRequest, context: dict[str, Any], sheets: dict[str, Sheet]) -> None:
    connection, unit, day = request.connection, request.selection.unit, request.selection.day
    found = request.listing(
        connection, findings.findings_query(None, unit, day), _FINDINGS_SHOWN, paged=False
    )
    findings.locate(connection, request.run, found.rows)
    not_made = findings.not_made(connection, unit, day)
    coverage = [] if unit or day else findings.coverage(connection)
    context |= {"findings": found, "not_made": not_made, "coverage": coverage}
    sheets |= {
        _("Findings"): findings_sheet(found),
        _("Checks not made"): checks_sheet(not_made),
        _("Coverage"): checks_sheet(coverage),
    }


def _add_deviations(
    request: PageRequest, sums: Totals, context: dict[str, Any], sheets: dict[str, Sheet]
) -> None:
    """The imbalance is booked to the BRP, so a page of imbalance lines shows the units behind them."""
    selection = request.selection
    unit, day = selection.unit, selection.day
    is_plain = selection == Selection(unit=unit, day=day)
    is_of_imbalance = {selection.service, selection.component} - {None} == {"imbalance"} and not (
        selection.only or selection.assumption or selection.participant
    )
    if not (is_plain or is_of_imbalance):
        context["deviations"] = None
        return
    if unit and any(row["component"] == "imbalance" for row in sums.by["component"]):
        scope = Scope(day=day, brp=unit, is_imbalance_only=True)
    else:
        scope = Scope(unit, day, is_imbalance_only=is_of_imbalance)
    figures = Deviations(request.connection, scope, by_day=scope.unit is not None)
    shown = breakdown(request, figures, "delivery_date" if scope.unit else "unit")
    context |= {"deviations": figures, "breakdown": shown}
    sheets |= sheets_of([shown])


def _add_day(
    request: PageRequest, unit: str, day: date, context: dict[str, Any], sheets: dict[str, Sheet]
) -> None:
    known = unit_day(request.connection, unit, day, context["described"])
    findings.translate_gaps(request.connection, known.group_lines)
    periods = brp_periods(request.connection, unit, day) or known.imbalances
    context |= {"day": known, "periods": periods, "chart": unit_day_chart(context["links"], known)}
    sheets |= {
        _("Imbalance by period"): Sheet(periods, DEVIATIONS),
        _("Quarter-hours"): Sheet(known.quarters, DEVIATIONS),
        _("Programmes"): Sheet(known.programmes, DEVIATIONS),
        _("Prices"): Sheet(known.prices, _PRICES),
        _("Lines of its zone or BRP"): Sheet(known.group_lines),
    }


def _statement_state(request: PageRequest) -> Record | None:
    if not has_statement(request.run):
        return None
    request.wait_for([comparison := request.comparison(request.run)], [request.run])
    return state_of(comparison, lambda connection: statement_state(connection.cursor()))


def _filters(selection: Selection) -> list[tuple[str, str, str, dict[str, Any]]]:
    """Each filter's parameter, what it is on, its name, and the change of address that lifts it."""
    participant, assumption = selection.participant, selection.assumption
    names = {
        "participant": (_("participant"), _("(unknown)") if participant == NO_PARTICIPANT else participant),
        "unit": (_("unit"), selection.unit),
        "service": (_("service"), selection.service and service(selection.service).title),
        "component": (_("component"), selection.component and component(selection.component).title),
        "day": (_("day"), selection.day and written(selection.day)),
        "assumption": (_("assumption"), assumption and rule_text({"text": assumption}, "text")),
    }
    filters: list[tuple[str, str, str, dict[str, Any]]] = [
        (key, what, name, {key: None}) for key, (what, name) in names.items() if name
    ]
    for kind in selection.only:
        others = tuple(other for other in selection.only if other != kind)
        filters.append(("only", _("only"), KINDS[kind][0].translated(), {"only": others}))
    return filters
