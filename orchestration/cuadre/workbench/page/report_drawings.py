"""What the report's charts show: a month's prices, and a unit's month and days."""

from datetime import date

from cuadre.core.periods import Month
from cuadre.messages import Message, _
from cuadre.workbench.page.charts import Chart
from cuadre.workbench.page.charts_in_time import DayChart, MonthChart
from cuadre.workbench.page.drawings import MEASURES, measure_marks
from cuadre.workbench.reading import Record

_PRICES = {"day-ahead": Message("Day-ahead price"), "charged": Message("Negative price")}
_MARGINALS = {
    "scheduled-up": Message("Scheduled, up"),
    "scheduled-down": Message("Scheduled, down"),
    "direct-up": Message("Direct, up"),
    "direct-down": Message("Direct, down"),
}


def _prices_chart(month: Month, rows: list[Record]) -> MonthChart:
    """Pointing at a day gives its range of prices."""
    chart = MonthChart(month)
    for day in month.days:
        if prices := [row["price_eur_mwh"] for row in rows if row["delivery_date"] == day]:
            title = _("{day}: from {low:,} to {high:,} €/MWh", day=day, low=min(prices), high=max(prices))
            chart.hint(day, title)
    return chart


def day_ahead_chart(month: Month, rows: list[Record]) -> Chart:
    chart = _prices_chart(month, rows)
    steps = [chart.mark(row, row["price_eur_mwh"], "day-ahead") for row in rows]
    dots = [chart.mark(row, row["price_eur_mwh"], "charged") for row in rows if row["price_eur_mwh"] < 0]
    chart.add_panel("€/MWh", 220, _PRICES, steps=steps, dots=dots)
    return chart


def marginals_chart(month: Month, rows: list[Record]) -> Chart:
    chart = _prices_chart(month, rows)
    dots = [chart.mark(row, row["price_eur_mwh"], f"{row['kind']}-{row['direction']}") for row in rows]
    chart.add_panel("€/MWh", 220, _MARGINALS, dots=dots)
    return chart


def measures_of_month(month: Month, hours: list[Record]) -> Chart:
    chart = MonthChart(month)
    chart.add_panel(_("Mean MW of each hour"), 240, MEASURES, steps=measure_marks(chart, hours))
    return chart


def measures_of_day(day: date, quarters: list[Record]) -> Chart:
    chart = DayChart(day)
    chart.add_panel(_("Mean MW of each quarter-hour"), 240, MEASURES, steps=measure_marks(chart, quarters))
    return chart
