"""A run's findings, by euros at stake."""

from cuadre.workbench.figures.findings import finding_kinds, findings_query, locate
from cuadre.workbench.page.rendering import month_name
from cuadre.workbench.web.pages import PageRequest, View

_PAGE_SIZE = 50


def findings(request: PageRequest) -> View:
    check, unit, day = request.text("check"), request.text("unit"), request.day
    found = request.listing(request.connection, findings_query(check, unit, day), _PAGE_SIZE)
    locate(request.connection, request.run, found.rows)
    kinds = finding_kinds(request.connection, unit, day)
    chosen = {"check": check, "unit": unit, "day": day}
    filters = [(key, str(value), {key: None}) for key, value in chosen.items() if value]
    context = {"findings": found, "kinds": kinds, "filters": filters, "page_size": _PAGE_SIZE}
    title = f"Findings of {month_name(request.run.month)}"
    return View("findings.html", title, context, {"Findings": found, "By kind": kinds}, request.run)
