"""What the workbench's charts show: months, a month's days, and a unit's day."""

from decimal import Decimal

from cuadre.core.components import component
from cuadre.core.periods import Month
from cuadre.core.services import service, services
from cuadre.language import written
from cuadre.messages import Message, _
from cuadre.workbench.figures.totals import added_up
from cuadre.workbench.figures.unit_day import UnitDay
from cuadre.workbench.page.addresses import Links
from cuadre.workbench.page.charts import Chart, Mark
from cuadre.workbench.page.charts_in_time import DayChart, TimeChart
from cuadre.workbench.page.rendering import day_name
from cuadre.workbench.reading import Record, euros, leaving_out

_FEWEST_MONTHS = 12
_MONTH_LABELS = 6
MEASURES = {
    "schedule": Message("Final schedule"),
    "telemetry": Message("Telemetry"),
    "meter": Message("Meter"),
}
_PROGRAMMES = ("PDBF", "PDVP", "PHFC", "P48", "P48CIERRE")
_PRICES = {
    "day-ahead": Message("Day-ahead price"),
    "long": Message("Imbalance, long"),
    "short": Message("Imbalance, short"),
}
_AMOUNTS = {"penalty": Message("Penalty"), "brp-imbalance": Message("Imbalance amount")}
_ACTIVATIONS = (
    *("redispatch", "tertiary_scheduled", "tertiary_direct", "tertiary_mer"),
    *("rr", "secondary_energy", "srad_energy"),
)


def _services() -> dict[str, str]:
    return {code: item.title for code, item in services().items()}


def _amount_text(total: Record) -> str:
    left_out = leaving_out(total["gaps"], total["amount_eur"])
    return euros(total["amount_eur"]) + (f" ({left_out})" if left_out else "")


def trend_chart(totals: dict[str, list[Record]]) -> Chart:
    """`totals` holds each month's totals by service. A month that was not settled leaves its place empty."""
    first, last = Month.parse(min(totals)), Month.parse(max(totals))
    count = max((last.year - first.year) * 12 + last.number - first.number + 1, _FEWEST_MONTHS)
    months = [last.shifted(slot + 1 - count) for slot in range(count)]
    labelled = range(count - 1, -1, -count // _MONTH_LABELS)
    chart = Chart(count, {slot + 0.5: day_name(months[slot].first_day, "yMMM") for slot in labelled})
    bars = []
    for slot, month in enumerate(months):
        links, rows = Links(str(month)), totals.get(str(month), [])
        for row in rows:
            if row["amount_eur"]:
                code = row["service"]
                title = f"{month}, {service(code).title}: {_amount_text(row)}"
                bars.append(Mark(slot, 1, row["amount_eur"], code, title, links.totals(service=code)))
        if (total := added_up(rows))["gaps"]:
            chart.shade(Mark(slot, 1, 0, "gaps", f"{month}: {_amount_text(total)}", links.totals()))
    chart.add_panel(_("Net euros"), 220, _services(), bars=bars)
    return chart


def days_chart(links: Links, days: list[Record]) -> Chart:
    month = Month.parse(links.month)
    chart = Chart(len(month.days), {day.day - 0.5: str(day.day) for day in month.days[::2]})
    bars = []
    for row in days:
        day, amount_eur = row["day"], row["amount_eur"]
        title, href = f"{written(day)}: {_amount_text(row)}", links.narrowed(day=day)
        if amount_eur is not None:
            bars.append(
                Mark(day.day - 1, 1, amount_eur, "paid" if amount_eur >= 0 else "charged", title, href)
            )
        if row["gaps"]:
            chart.shade(Mark(day.day - 1, 1, 0, "gaps", title, href))
    chart.add_panel(_("Net euros"), 150, {}, bars=bars)
    return chart


def _mean_mw(energy_mwh: Decimal, minutes: int) -> Decimal:
    """Hourly and quarter-hourly energies can share an axis only as power."""
    return energy_mwh * 60 / minutes


def measure_marks(chart: TimeChart, periods: list[Record]) -> list[Mark]:
    return [
        chart.mark(row, _mean_mw(row[f"{style}_mwh"], row.get("minutes", 15)), style)
        for style in MEASURES
        for row in periods
        if row[f"{style}_mwh"] is not None
    ]


def unit_day_chart(links: Links, day: UnitDay) -> Chart:
    chart = DayChart(day.day)
    power = [
        chart.mark(row, _mean_mw(row["energy_mwh"], row["minutes"]), row["programme"].lower())
        for row in day.programmes
        if row["programme"] in _PROGRAMMES
    ] + measure_marks(chart, day.quarters)
    names = {"schedule": MEASURES["schedule"]} | {name.lower(): name for name in _PROGRAMMES} | MEASURES
    chart.add_panel(_("Programmes and measures, mean MW"), 190, names, steps=power)

    def line_mark(line: Record, value: Decimal, style: str) -> Mark:
        worth = euros(line["amount_eur"])
        if line["quantity"] is not None:
            worth = f"{written(line['quantity'], ',')} {line['quantity_unit']}, {worth}"
        title = _(
            "{component} of {unit}: {worth}",
            component=component(line["component"]).title,
            unit=line["unit"],
            worth=worth,
        )
        return chart.mark(line, value, style, title, links.line(line["line_id"]))

    activations = [
        line_mark(line, _mean_mw(line["quantity"], line["minutes"]), line["service"])
        for line in sorted(day.lines, key=lambda line: -line["minutes"])
        if line["component"] in _ACTIVATIONS and line["quantity"]
    ]
    chart.add_panel(_("Activations, mean MW"), 100, _services(), bars=activations)
    prices = [chart.mark(row, row["price"], row["kind"]) for row in day.prices if row["price"] is not None]
    chart.add_panel(_("Prices, €/MWh"), 110, _PRICES, steps=prices)

    lines = [*day.lines, *day.group_lines]
    penalties = [
        line_mark(line, line["amount_eur"], "penalty")
        for line in lines
        if component(line["component"]).penalty and line["amount_eur"] is not None
    ]
    gaps = [line_mark(line, Decimal(0), "gaps") for line in lines if line["amount_eur"] is None]
    for mark in [*gaps, *penalties]:
        chart.shade(mark)
    costs = [
        chart.mark(
            row, row["cost_eur"], "imbalance", _cost_text(row), row["line_id"] and links.line(row["line_id"])
        )
        for row in day.imbalances
        if row["cost_eur"]
    ]
    chart.add_panel(_("Imbalance cost, € (a saving is below zero)"), 100, {}, bars=costs)
    # The imbalance line is the BRP's, so on the BRP's own page it is drawn whole.
    imbalances = [
        line_mark(line, line["amount_eur"], "brp-imbalance")
        for line in day.lines
        if line["component"] == "imbalance" and line["amount_eur"] and not day.imbalances
    ]
    chart.add_panel(_("Ledger lines, €"), 100, _AMOUNTS, bars=[*imbalances, *penalties])
    return chart


def _cost_text(row: Record) -> str:
    figures = {"mwh": row["imbalance_mwh"], "eur": abs(row["cost_eur"])}
    if row["cost_eur"] > 0:
        return _("an imbalance of {mwh:,} MWh cost {eur:,.2f} EUR against the day-ahead price", **figures)
    return _("an imbalance of {mwh:,} MWh saved {eur:,.2f} EUR against the day-ahead price", **figures)
