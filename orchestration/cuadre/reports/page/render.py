"""Fills the report's template. Whatever comes from a run is escaped; only the page's own files are not."""

from collections.abc import Sequence
from importlib.metadata import distribution
from pathlib import Path

import jinja2
from markupsafe import Markup

from cuadre.periods import Month
from cuadre.reports.page.series import chart_series
from cuadre.reports.page.tables import FINDINGS_OF_A_KIND, report_tables
from cuadre.reports.reading import counted, refuse_damaged, run_facts, run_name
from cuadre.warehouse import Run

_HERE = Path(__file__).parent


def render_report(run: Run, most_units: int, asked_units: Sequence[str] = ()) -> str:
    refuse_damaged(run)
    month = Month.parse(run.month)
    with run.connect() as connection:
        tables = report_tables(connection)
        charts = chart_series(connection, month, most_units, asked_units)
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(_HERE),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        finalize=lambda value: "" if value is None else value,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    # Located rather than imported: only the script is needed.
    plotly_script = Path(str(distribution("plotly").locate_file("plotly/package_data/plotly.min.js")))
    return environment.get_template("page.html").render(
        **tables,
        charts=charts,
        run=run,
        title=f"{month.first_day:%B %Y}",
        run_name=run_name(run),
        run_facts=run_facts(run),
        findings_of_a_kind=FINDINGS_OF_A_KIND,
        counted=counted,
        style=_trusted(_HERE / "page.css"),
        scripts=[_trusted(plotly_script), _trusted(_HERE / "charts.js")],
    )


def _trusted(path: Path) -> Markup:
    return Markup(path.read_text(encoding="utf-8"))
