"""A run's findings, by euros at stake."""

from cuadre.workbench.figures.findings import finding_kinds, findings_query, locate
from cuadre.workbench.page.rendering import month_name
from cuadre.workbench.web.asking import Ask, View

_PAGE_SIZE = 50


def findings(ask: Ask) -> View:
    check, unit, day = ask.text("check"), ask.text("unit"), ask.day
    found = ask.listing(ask.connection, findings_query(check, unit, day), _PAGE_SIZE)
    locate(ask.connection, ask.run, found.rows)
    kinds = finding_kinds(ask.connection, unit, day)
    chosen = {"check": check, "unit": unit, "day": day}
    filters = [(key, str(value), {key: None}) for key, value in chosen.items() if value]
    context = {"findings": found, "kinds": kinds, "filters": filters, "page_size": _PAGE_SIZE}
    title = f"Findings of {month_name(ask.run.month)}"
    return View("findings.html", title, context, {"Findings": found, "By kind": kinds}, ask.run)
