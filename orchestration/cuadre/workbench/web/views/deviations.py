"""The units and days that were off, by what it cost."""

from typing import Any

from cuadre.language import written
from cuadre.messages import Message, _
from cuadre.workbench.figures.deviations import SORTS, Breakdown, Deviations, Scope
from cuadre.workbench.figures.imbalances import cost_gaps_query
from cuadre.workbench.page.rendering import month_name
from cuadre.workbench.web.columns import DEVIATIONS
from cuadre.workbench.web.pages import DOWNLOAD_ROWS, PageRequest, Sheet, View

_ROWS_SHOWN = 15
_GAPS_SHOWN = 500
_SHEETS = {
    ("unit", "delivery_date"): Message("Deviations by unit and day"),
    ("unit",): Message("Deviations by unit"),
    ("delivery_date",): Message("Deviations by day"),
}


def deviations(request: PageRequest) -> View:
    brp = request.named("brp")
    scope = Scope(request.named("unit"), request.day, brp, is_imbalance_only=brp is not None)
    figures = Deviations(request.connection, scope, by_day=True)
    if scope.unit or scope.day:
        breakdowns = [breakdown(request, figures, "delivery_date" if scope.unit else "unit")]
    else:
        breakdowns = [breakdown(request, figures, *keys) for keys in _SHEETS]
    chosen = [("unit", _("unit"), scope.unit), ("brp", "BRP", scope.brp), ("day", _("day"), scope.day)]
    context: dict[str, Any] = {
        "figures": figures,
        "breakdowns": breakdowns,
        "filters": [(what, written(value), {key: None}) for key, what, value in chosen if value],
        "is_brp": scope.unit and scope.unit in request.cache.names(request.run, "brp"),
        "gaps": None,
        "page_size": _ROWS_SHOWN,
        "gaps_size": _GAPS_SHOWN,
    }
    sheets = sheets_of(breakdowns)
    if request.text("all") == "gaps" or request.is_download:
        query = cost_gaps_query(scope.unit, scope.day, scope.brp)
        context["gaps"] = request.listing(request.connection, query, _GAPS_SHOWN)
        sheets[_("Periods with no cost")] = Sheet(context["gaps"])
    title = _("Deviations of {month}", month=month_name(request.run.month))
    return View("deviations.html", title, context, sheets, request.run)


def breakdown(request: PageRequest, figures: Deviations, *keys: str) -> Breakdown:
    """Days are few, units are cut until all are asked for, and units by days come in pages."""
    whole_list = request.choice("all", ["unit", "participant", "deviations", "gaps"])
    is_whole = keys == ("delivery_date",) or (keys == ("unit",) and whole_list == "deviations")
    is_paged = len(keys) > 1 and whole_list != "gaps"
    size, page = request.paging(DOWNLOAD_ROWS if is_whole else _ROWS_SHOWN, is_paged)
    return figures.by(keys, size, page, request.choice("sort", SORTS))


def sheets_of(breakdowns: list[Breakdown]) -> dict[str, Sheet]:
    return {_SHEETS[tuple(item.keys)]: Sheet(item.listing, DEVIATIONS) for item in breakdowns}
