"""The month's report: one HTML page that needs no network and runs no script."""

from collections.abc import Sequence
from decimal import ROUND_DOWN, Context, Decimal
from typing import Any

from cuadre.core.periods import Month
from cuadre.errors import UsageError
from cuadre.messages import Message
from cuadre.warehouse import Run
from cuadre.workbench.compare import connect_comparison, has_statement
from cuadre.workbench.figures import VIEWS, findings
from cuadre.workbench.figures.deviations import Deviations, Scope
from cuadre.workbench.figures.listing import listing
from cuadre.workbench.figures.selection import Selection
from cuadre.workbench.figures.series import (
    MARGINALS,
    PRICE_RANGE,
    PRICES,
    ChartedUnit,
    charted_units,
    units_by_deviation,
)
from cuadre.workbench.figures.statement import items_query, outcome_of
from cuadre.workbench.figures.totals import lines_of, totals_of
from cuadre.workbench.page import report_drawings
from cuadre.workbench.page.addresses import Links
from cuadre.workbench.page.rendering import render, trusted_file
from cuadre.workbench.reading import records, refuse_damaged

ROWS_SHOWN = 10
FINDINGS_OF_A_KIND = 4
LINES_OF_A_DAY = 3
# Each colour of the map starts at a share of its largest deviation.
_HEAT_SHARES = (Decimal(0), Decimal("0.05"), Decimal("0.2"), Decimal("0.5"))


def render_report(run: Run, most_units: int, asked_units: Sequence[str] = ()) -> str:
    refuse_damaged(run)
    month = Month.parse(run.month)
    with run.connect(VIEWS) as connection:
        units = units_by_deviation(connection, month, asked_units)
        charted = charted_units(connection, units[: max(most_units, len(set(asked_units)))], LINES_OF_A_DAY)
        found = listing(connection, findings.findings_query(of_a_kind=FINDINGS_OF_A_KIND), ROWS_SHOWN)
        findings.locate(connection, run, found.rows)
        largest = lines_of(connection, Selection(), ROWS_SHOWN)
        penalties = lines_of(connection, Selection(only=("penalties",)), ROWS_SHOWN)
        of_days = [line for unit in charted for lines in unit.lines.values() for line in lines]
        findings.translate_gaps(connection, [*largest.rows, *penalties.rows, *of_days])
        deviations = Deviations(connection, Scope())
        figures = {
            "totals": totals_of(connection, Selection()),
            "largest": largest,
            "penalties": penalties,
            "deviations": deviations,
            "costliest": deviations.by(("unit",), ROWS_SHOWN),
            "findings": found,
            "finding_kinds": findings.finding_kinds(connection),
            "coverage": findings.coverage(connection),
            "not_made": findings.not_made(connection),
            "passed_over": listing(connection, findings.PASSED_OVER, ROWS_SHOWN),
            "prices": records(connection, PRICE_RANGE)[0],
            "prices_chart": report_drawings.day_ahead_chart(month, records(connection, PRICES)),
            "marginals_chart": report_drawings.marginals_chart(month, records(connection, MARGINALS)),
        }
    return render(
        "report.html",
        **figures,
        **_statement(run),
        charted=charted,
        unit_count=len(units),
        heat_bounds_mwh=_heat_bounds_mwh(charted),
        drawings=report_drawings,
        month=month,
        run=run,
        links=Links(run.month, is_offline=True),
        most_units=most_units,
        findings_of_a_kind=FINDINGS_OF_A_KIND,
        lines_of_a_day=LINES_OF_A_DAY,
        styles=map(trusted_file, ("page.css", "report.css")),
    )


def _heat_bounds_mwh(charted: list[ChartedUnit]) -> list[Decimal]:
    """Round figures, of one digit. There are none if no deviation is known."""
    sizes = [day["abs_deviation_mwh"] for unit in charted for day in unit.days.values()]
    if not (known := [size for size in sizes if size is not None]):
        return []
    return [
        Context(1, ROUND_DOWN).multiply(max(*known, Decimal(1)), share).normalize() for share in _HEAT_SHARES
    ]


def _statement(run: Run) -> dict[str, Any]:
    if not has_statement(run):
        return {"no_outcome": Message("The run's inputs hold no statement.")}
    try:
        with connect_comparison(run) as connection:
            return {
                "outcome": outcome_of(connection, ROWS_SHOWN),
                "differences": listing(connection, items_query(), ROWS_SHOWN),
            }
    except UsageError as error:
        # The rest of the report stands without it.
        return {
            "no_outcome": Message("The statement could not be compared: {problem}", problem=error.message)
        }
