"""A month's runs, and two of them side by side."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from datetime import datetime
from decimal import Decimal
from functools import partial
from typing import Any

import duckdb

from cuadre.core.components import component
from cuadre.core.services import service, services
from cuadre.messages import Message, _
from cuadre.warehouse import Run
from cuadre.workbench.clock import moment
from cuadre.workbench.diff import DETAILED, in_order, setting_changes
from cuadre.workbench.diff.figures import (
    BY_PARTICIPANT,
    BY_SERVICE,
    BY_UNIT,
    PLACE_OF_ROW,
    ChangedLines,
    rest_of,
)
from cuadre.workbench.diff.totals import amount_name, amount_sentence, caveats, change_totals
from cuadre.workbench.diff.wording import in_words, typed
from cuadre.workbench.explain.evidence import file_and_row
from cuadre.workbench.figures.listing import Listing
from cuadre.workbench.figures.selection import NO_PARTICIPANT
from cuadre.workbench.figures.totals import added_up
from cuadre.workbench.page.rendering import month_name
from cuadre.workbench.reading import Record, has_whole_ledger, records, run_name
from cuadre.workbench.web.pages import DOWNLOAD_ROWS, PageRequest, Sheet, View, not_found, waiting
from cuadre.workbench.web.views.runs_columns import CHANGES, RUNS

_PAGE_SIZE = 50
_ROWS_SHOWN = 15
_NAMED_FILTERS = ("participant", "unit", "service", "component")
_NO_CHANGE = {"changed_lines": 0, "unknown_changes": 0, "to_invoice_eur": Decimal("0.00")}
# A download gives a name one meaning, and other pages use these for something else.
_RENAMED = {"cause": "changed_by", "item": "row_key", "lines": "citing_lines"}


def runs(request: PageRequest) -> View:
    title = _("Runs of {month}", month=month_name(str(request.month)))
    old, new, notice = _pair(request)
    # The header, the tabs and the footer are then of a run that the page shows.
    request.run = new
    listed = [_described(request, run) for run in request.runs]
    context: dict[str, Any] = {"listed": listed, "old": old, "new": new, "notice": notice}
    sheets = {_("Runs"): Sheet([_without(row, "run") for row in listed], RUNS)}
    if old is None:
        return View("runs.html", title, context, sheets, new, pinned={"new": new.run_id})
    if not request.wait_for([diff := request.cache.diff(old, new)], [old, new]):
        return waiting(title, _("The two runs are being compared."), new, "runs")

    pair = {"old": old.run_id, "new": new.run_id}
    context |= {"pair": pair, "lines_address": partial(_lines_address, request, pair)}
    context |= _comparison(request, diff.result().cursor(), old, new)
    facts: list[tuple[str, Any]] = [
        (_("Earlier run"), run_name(old)),
        (_("Later run"), run_name(new)),
        (f"{context['amount_name']}, EUR", _known(context["totals"]["to_invoice_eur"])),
        *((_("Note"), text) for text in filter(None, [notice, *context["caveats"]])),
        *((_("Changed lines only of"), f"{what}: {value}") for what, value, _lifted in context["filters"]),
    ]
    return View("runs.html", title, context, sheets | _sheets(context), new, facts, pair)


def _pair(request: PageRequest) -> tuple[Run | None, Run, str | None]:
    """By default, a run and the last one before it that is not a what-if."""
    only_what_ifs = request.runs[-1].run_id if request.runs and request.latest is None else None
    new = request.find_run(request.text("new") or request.text("run") or only_what_ifs)
    if request.text("old"):
        return in_order(request.runs, request.find_run(request.text("old")), new)
    before = [run for run in request.runs[: request.runs.index(new)] if not run.what_if]
    return request.find_run(before[-1].run_id) if before else None, new, None


def _lines_address(request: PageRequest, pair: Record, **filters: object) -> str:
    """Of the changed lines of these two runs that `filters` select, whatever this page selects."""
    lifted = dict.fromkeys([*_NAMED_FILTERS, "input", "only"])
    return request.address_with(**lifted | pair | filters) + "#lines"


def _described(request: PageRequest, run: Run) -> Record:
    is_damaged = not has_whole_ledger(run)
    return {
        "run": run,
        "run_id": run.run_id,
        "label": run.label,
        "settled": moment(run.settled_at.replace(second=0)),
        "edition": run.facts.get("edition"),
        "is_latest": run == request.latest,
        "provisional": run.provisional,
        "what_if": run.what_if,
        "is_damaged": is_damaged,
    } | ({} if is_damaged else added_up(request.cache.service_totals(run)))


def _comparison(request: PageRequest, connection: duckdb.DuckDBPyConnection, old: Run, new: Run) -> Record:
    size = DOWNLOAD_ROWS if request.choice("all", ["rows"]) else _ROWS_SHOWN
    chosen = _chosen_lines(request, old)
    totals = change_totals(connection)
    figures: Record = {
        "totals": totals,
        "amount_name": amount_name(old, new),
        "amount_sentence": amount_sentence(totals, old, new),
        "caveats": list(caveats(totals, new)),
        "nets": [added_up(request.cache.service_totals(run)) for run in (old, new)],
        "services": _by_service(request, connection, old, new),
        "settings": [
            {"name": name, "old_value": before, "new_value": after}
            for name, before, after in setting_changes(connection, old, new)
        ],
        "filters": list(_filters(connection, chosen)),
        "lines": _each(in_words, request.listing(connection, chosen.query, _PAGE_SIZE)),
        "lines_total": records(connection, chosen.total)[0],
        "page_size": _PAGE_SIZE,
        "participant_name": _participant,
    }
    for name, query in {"participants": BY_PARTICIPANT, "units": BY_UNIT}.items():
        figures[name] = request.listing(connection, query, size, paged=False)
        figures[f"other_{name}"] = records(connection, rest_of(query, len(figures[name].rows)))[0]
    inputs = request.listing(connection, DETAILED["inputs"], size, paged=False)
    return figures | {"inputs": _each(in_words, inputs), "values": list(_changed_values(inputs.rows))}


def _chosen_lines(request: PageRequest, old: Run) -> ChangedLines:
    named = {
        name: request.text(name) and request.named(name, also=request.cache.names(old, name))
        for name in _NAMED_FILTERS
    }
    only_unknown = request.choice("only", ["unknown"]) is not None
    return ChangedLines(**named, input_row=request.number("input"), only_unknown=only_unknown)


def _filters(
    connection: duckdb.DuckDBPyConnection, chosen: ChangedLines
) -> Iterator[tuple[str, str, Record]]:
    if chosen.participant:
        yield _("participant"), _participant(chosen.participant), {"participant": None}
    if chosen.unit:
        yield _("unit"), chosen.unit, {"unit": None}
    if chosen.service:
        yield _("service"), service(chosen.service).title, {"service": None}
    if chosen.component:
        yield _("component"), component(chosen.component).title, {"component": None}
    if chosen.input_row:
        if (place := connection.execute(PLACE_OF_ROW, [chosen.input_row]).fetchone()) is None:
            raise not_found(Message("These two runs have no changed input row {row}.", row=chosen.input_row))
        yield _("input row"), file_and_row(*place), {"input": None}
    if chosen.only_unknown:
        yield _("change"), _("unknown"), {"only": None}


def _participant(code: str) -> str:
    return _("(unknown)") if code == NO_PARTICIPANT else code


def _by_service(
    request: PageRequest, connection: duckdb.DuckDBPyConnection, old: Run, new: Run
) -> list[Record]:
    """A service that a run lacks has no amount there, and no count of gaps."""
    rows: dict[str, Record] = {}
    for side, run in [("old", old), ("new", new)]:
        for total in request.cache.service_totals(run):
            blank = dict.fromkeys(["old_eur", "old_gaps", "new_eur", "new_gaps"])
            row = rows.setdefault(total["service"], {"service": total["service"]} | blank | _NO_CHANGE)
            row |= {f"{side}_eur": total["amount_eur"], f"{side}_gaps": total["gaps"]}
    for change in records(connection, BY_SERVICE):
        rows[change["service"]] |= change
    return [rows[code] for code in dict.fromkeys([*services(), *sorted(rows)]) if code in rows]


def _changed_values(inputs: list[Record]) -> Iterator[Record]:
    for row in inputs:
        for part in row["differences"]:
            values = {f"{side}_value": typed(part, side) for side in ("old", "new")}
            shown = {
                name: moment(value) if isinstance(value, datetime) else value
                for name, value in values.items()
            }
            yield {"row_id": row["row_id"], "input_table": row["input_table"], "name": part["name"]} | shown


def _sheets(context: Record) -> dict[str, Sheet]:
    def for_sheet(row: Record) -> Record:
        return {_RENAMED.get(name, name): value for name, value in _without(row, "difference").items()}

    tables = {
        _("By service"): context["services"],
        _("By participant"): _each(
            lambda row: row | {"participant": _participant(row["participant"])}, context["participants"]
        ),
        _("By unit"): context["units"],
        _("Changed lines"): _each(for_sheet, context["lines"]),
        _("Changed input rows"): _each(for_sheet, context["inputs"]),
        _("Changed values"): context["values"],
        _("Changed rules and settings"): context["settings"],
    }
    return {name: Sheet(rows, CHANGES) for name, rows in tables.items()}


def _each(change: Callable[[Record], Record], listed: Listing) -> Listing:
    return replace(listed, rows=list(map(change, listed.rows)))


def _without(row: Record, column: str) -> Record:
    return {name: value for name, value in row.items() if name != column}


def _known(amount_eur: Decimal | None) -> Decimal | str:
    return _("unknown") if amount_eur is None else amount_eur
