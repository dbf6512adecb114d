"""A run's findings by euros at stake, the lines of one finding, and the checks that were not made."""

from dataclasses import replace

from cuadre.core.components import component
from cuadre.language import written
from cuadre.messages import Message, _
from cuadre.stored_texts import check_title, declared_checks
from cuadre.workbench.explain.words import citation
from cuadre.workbench.figures import findings as figures
from cuadre.workbench.figures.finding_lines import lines_query
from cuadre.workbench.figures.finding_texts import stored_text
from cuadre.workbench.figures.listing import Listing
from cuadre.workbench.page.rendering import month_name
from cuadre.workbench.reading import Record
from cuadre.workbench.web.pages import PageRequest, Sheet, View, not_found

_PAGE_SIZE = 50

_COLUMNS = {
    Message("severity"): Message("How grave the finding is: error, warning or info."),
    Message("check_id"): Message("The code of the check that raised the finding."),
    Message("title"): Message("What the check looks for, in plain words."),
    Message("message"): Message("What was found."),
    Message("at_stake_eur"): Message(
        "What could be gained or lost, in euros and with no sign. Empty if it cannot be told."
    ),
    Message("finding_size"): Message("The size of the finding: MWh, MW or a count, as its message says."),
    Message("reference"): Message("The procedure and section that apply."),
    Message("line_count"): Message("How many ledger lines the finding is about."),
    Message("main_lines"): Message("Up to three of those lines, with penalties and then the largest first."),
    Message("findings"): Message("How many findings the check raised."),
    Message("unvalued"): Message("How many of them have no figure. The euros leave them out."),
    Message("missing"): Message("The input that the checks lacked."),
    Message("checks"): Message("How many checks were not made."),
    Message("unit_count"): Message("How many units, zones or BRPs they are of."),
    Message("item"): Message("The kind of work."),
    Message("checked"): Message("How many were done."),
    Message("unchecked"): Message("How many could not be done."),
    Message("note"): Message("Why some could not be done."),
}


def findings(request: PageRequest) -> View:
    if key := request.text("finding"):
        return _one_finding(request, key)
    connection, day = request.connection, request.day
    unit = request.named("unit")
    chosen = [("unit", _("unit"), unit), ("day", _("day"), written(day) if day else None)]
    if missing := request.known("missing", _distinct(request, "missing from checks_not_made")):
        return _unchecked(request, missing, unit, chosen)
    check = request.known("check", {*declared_checks(), *_distinct(request, "check_id from findings")})
    found = request.listing(connection, figures.findings_query(check, unit, day), _PAGE_SIZE)
    figures.locate(connection, request.run, found.rows)
    kinds = figures.finding_kinds(connection, unit, day)
    filters = _filters([("check", _("check"), check and check_title(check)), *chosen])
    context = {"findings": found, "kinds": kinds, "filters": filters, "page_size": _PAGE_SIZE}
    title = _("Findings of {month}", month=month_name(request.run.month))
    sheets = {_("Findings"): findings_sheet(found), _("By kind"): checks_sheet(kinds)}
    return View("findings.html", title, context, sheets, request.run)


def _one_finding(request: PageRequest, key: str) -> View:
    found = figures.finding_named(request.connection, key)
    if not found:
        raise not_found(Message("This run has no such finding. It may be one of another run of the month."))
    figures.locate(request.connection, request.run, found)
    lines = request.listing(
        request.connection, lines_query(request.connection, request.run, found[0]), _PAGE_SIZE
    )
    figures.translate_gaps(request.connection, lines.rows)
    context = {"found": found, "lines": lines, "page_size": _PAGE_SIZE}
    sheets = {_("Findings"): findings_sheet(Listing(found, 1)), _("Lines"): Sheet(lines)}
    return View("findings_lines.html", found[0]["title"].translated(), context, sheets, request.run)


def _unchecked(
    request: PageRequest, missing: str, unit: str | None, chosen: list[tuple[str, str, str | None]]
) -> View:
    code = request.named("component")
    query = figures.unchecked_query(code, missing, unit, request.day)
    checks = request.listing(request.connection, query, _PAGE_SIZE)
    for row in checks.rows:
        row["reference"] = row["reference"] and citation(row["reference"])
    filters = _filters([("component", _("component"), code and component(code).title), *chosen])
    context = {"checks": checks, "missing": stored_text(missing), "filters": filters, "page_size": _PAGE_SIZE}
    title = _("Checks not made")
    return View("findings_unchecked.html", title, context, {title: Sheet(checks, _COLUMNS)}, request.run)


def findings_sheet(found: Listing) -> Sheet:
    """Of findings that have been located."""
    rows = [
        {name: row[name] for name in ("severity", "check_id", "title", "unit", "delivery_date", "period")}
        | {name: row[name] for name in ("start_utc", "minutes", "message")}
        | {"at_stake_eur": row["amount_eur"], "finding_size": row["quantity"], "reference": row["citation"]}
        | {name: row[name] for name in ("source_file", "source_row", "line_count")}
        | {"main_lines": ", ".join(line.line_id for line in row["lines"])}
        for row in found.rows
    ]
    return Sheet(replace(found, rows=rows), _COLUMNS)


def checks_sheet(rows: list[Record]) -> Sheet:
    """Of the rows of `finding_kinds`, `coverage` or `not_made`."""
    return Sheet([{name: row[name] for name in row if name != "first_unit"} for row in rows], _COLUMNS)


def _distinct(request: PageRequest, column_of_view: str) -> list[str]:
    rows = request.connection.execute(f"select distinct {column_of_view}").fetchall()
    return [value for (value,) in rows if value is not None]


def _filters(chosen: list[tuple[str, str, str | None]]) -> list[tuple[str, str, dict[str, None]]]:
    return [(name, value, {key: None}) for key, name, value in chosen if value]
