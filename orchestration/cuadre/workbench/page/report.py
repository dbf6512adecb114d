"""The month's report: one HTML page that needs no network."""

from collections.abc import Sequence
from typing import Any

from markupsafe import Markup
from plotly.offline import get_plotlyjs

from cuadre.core.periods import Month
from cuadre.errors import UsageError
from cuadre.warehouse import Run
from cuadre.workbench.compare import connect_comparison, has_statement
from cuadre.workbench.figures import VIEWS, findings
from cuadre.workbench.figures.listing import listing
from cuadre.workbench.figures.selection import Selection
from cuadre.workbench.figures.series import PRICE_RANGE, chart_series, largest_of_days
from cuadre.workbench.figures.statement import items_query, outcome_of
from cuadre.workbench.figures.totals import lines_of, totals_of
from cuadre.workbench.page.addresses import Links
from cuadre.workbench.page.rendering import render, trusted_file
from cuadre.workbench.reading import records, refuse_damaged

ROWS_SHOWN = 10
FINDINGS_OF_A_KIND = 4
LINES_OF_A_DAY = 3


def render_report(run: Run, most_units: int, asked_units: Sequence[str] = ()) -> str:
    refuse_damaged(run)
    with run.connect(VIEWS) as connection:
        charts = chart_series(connection, Month.parse(run.month), most_units, asked_units)
        charted = [series["unit"] for series in charts["units"]["series"]] if charts["units"] else []
        found = listing(connection, findings.findings_query(of_a_kind=FINDINGS_OF_A_KIND), ROWS_SHOWN)
        findings.locate(connection, run, found.rows)
        figures = {
            "totals": totals_of(connection, Selection()),
            "largest": lines_of(connection, Selection(), ROWS_SHOWN),
            "penalties": lines_of(connection, Selection(only=("penalties",)), ROWS_SHOWN),
            "day_lines": largest_of_days(connection, charted, LINES_OF_A_DAY),
            "findings": found,
            "finding_kinds": findings.finding_kinds(connection),
            "coverage": records(connection, findings.COVERAGE),
            "not_made": records(connection, findings.not_made_query()),
            "passed_over": listing(connection, findings.PASSED_OVER, ROWS_SHOWN),
            "prices": records(connection, PRICE_RANGE)[0],
        }
    return render(
        "report.html",
        **figures,
        **_statement(run),
        charts=charts,
        run=run,
        links=Links(run.month, is_offline=True),
        most_units=most_units,
        findings_of_a_kind=FINDINGS_OF_A_KIND,
        lines_of_a_day=LINES_OF_A_DAY,
        style=trusted_file("page.css"),
        scripts=[Markup(get_plotlyjs()), trusted_file("charts.js")],
    )


def _statement(run: Run) -> dict[str, Any]:
    if not has_statement(run):
        return {"no_outcome": "The run's inputs hold no statement."}
    try:
        with connect_comparison(run) as connection:
            return {
                "outcome": outcome_of(connection, ROWS_SHOWN),
                "differences": listing(connection, items_query(), ROWS_SHOWN),
            }
    except UsageError as error:
        # The rest of the report stands without it.
        return {"no_outcome": f"The statement could not be compared: {error}"}
