"""What the workbench's charts show: months, a month's days, and a unit's day."""

from datetime import datetime, timedelta
from decimal import Decimal

from cuadre.core.components import component
from cuadre.core.periods import Month, day_start_utc, local_time, periods_in_day
from cuadre.core.services import service, services
from cuadre.workbench.clock import span
from cuadre.workbench.figures.totals import added_up
from cuadre.workbench.figures.unit_day import UnitDay
from cuadre.workbench.page.addresses import Links
from cuadre.workbench.page.charts import Chart, Mark
from cuadre.workbench.reading import Record, euros, leaving_out

_QUARTER = timedelta(minutes=15)
_FEWEST_MONTHS = 12
_MONTH_LABELS = 6
_SERVICES = {code: item.name for code, item in services().items()}
_MEASURES = {"schedule": "Final schedule", "telemetry": "Telemetry", "meter": "Meter"}
_PROGRAMMES = ("PDBF", "PDVP", "PHFC", "P48", "P48CIERRE")
_PRICES = {"day-ahead": "Day-ahead", "long": "Imbalance, long", "short": "Imbalance, short"}
_COSTS = {
    "penalty": "Penalty",
    "imbalance": "Imbalance cost, or saving if above zero",
    "brp-imbalance": "Imbalance",
}
_ACTIVATIONS = (
    *("redispatch", "tertiary_scheduled", "tertiary_direct", "tertiary_mer"),
    *("rr", "secondary_energy", "srad_energy"),
)


def _amount_text(total: Record) -> str:
    left_out = leaving_out(total["gaps"], total["amount_eur"])
    return euros(total["amount_eur"]) + (f" ({left_out})" if left_out else "")


def trend_chart(totals: dict[str, list[Record]]) -> Chart:
    """`totals` holds each month's totals by service. A month that was not settled leaves its place empty."""
    first, last = Month.parse(min(totals)), Month.parse(max(totals))
    count = max((last.year - first.year) * 12 + last.number - first.number + 1, _FEWEST_MONTHS)
    months = [last.shifted(slot + 1 - count) for slot in range(count)]
    labelled = range(count - 1, -1, -count // _MONTH_LABELS)
    chart = Chart(count, {slot + 0.5: f"{months[slot].first_day:%b %Y}" for slot in labelled})
    bars = []
    for slot, month in enumerate(months):
        links, rows = Links(str(month)), totals.get(str(month), [])
        for row in rows:
            if row["amount_eur"]:
                code = row["service"]
                title = f"{month}, {service(code).name}: {_amount_text(row)}"
                bars.append(Mark(slot, 1, row["amount_eur"], code, title, links.totals(service=code)))
        if (total := added_up(rows))["gaps"]:
            chart.shade(Mark(slot, 1, 0, "gaps", f"{month}: {_amount_text(total)}", links.totals()))
    chart.add_panel("Net euros", 220, _SERVICES, bars=bars)
    return chart


def days_chart(links: Links, days: list[Record]) -> Chart:
    month = Month.parse(links.month)
    chart = Chart(len(month.days), {day.day - 0.5: str(day.day) for day in month.days[::2]})
    bars = []
    for row in days:
        day, amount_eur = row["day"], row["amount_eur"]
        title, href = f"{day}: {_amount_text(row)}", links.narrowed(day=day)
        if amount_eur is not None:
            bars.append(
                Mark(day.day - 1, 1, amount_eur, "paid" if amount_eur >= 0 else "charged", title, href)
            )
        if row["gaps"]:
            chart.shade(Mark(day.day - 1, 1, 0, "gaps", title, href))
    chart.add_panel("Net euros", 150, {}, bars=bars)
    return chart


class _DayChart(Chart):
    """A slot is a quarter-hour that has elapsed since midnight, so that days of 23 and 25 hours are whole."""

    def __init__(self, day: UnitDay) -> None:
        self.start_utc = day_start_utc(day.day)
        slots = periods_in_day(day.day, 15)
        clock = {slot: local_time(self.start_utc + slot * _QUARTER) for slot in range(0, slots, 4)}
        super().__init__(slots, {slot: f"{time:%H:%M}" for slot, time in clock.items() if time.hour % 3 == 0})

    def mark(self, row: Record, value: Decimal, style: str, title: str = "", href: str | None = None) -> Mark:
        start_utc: datetime = row["start_utc"]
        minutes = row.get("minutes", 15)
        title = title and f"{span(start_utc, minutes)}, {title}"
        return Mark((start_utc - self.start_utc) // _QUARTER, minutes // 15, value, style, title, href)


def _mean_mw(energy_mwh: Decimal, minutes: int) -> Decimal:
    """Hourly and quarter-hourly energies can share an axis only as power."""
    return energy_mwh * 60 / minutes


def unit_day_chart(links: Links, day: UnitDay) -> Chart:
    chart = _DayChart(day)
    power = [
        chart.mark(row, _mean_mw(row["energy_mwh"], row["minutes"]), row["programme"].lower())
        for row in day.programmes
        if row["programme"] in _PROGRAMMES
    ] + [
        chart.mark(row, _mean_mw(row[f"{style}_mwh"], 15), style)
        for style in _MEASURES
        for row in day.quarters
        if row[f"{style}_mwh"] is not None
    ]
    names = {"schedule": _MEASURES["schedule"]} | {name.lower(): name for name in _PROGRAMMES} | _MEASURES
    chart.add_panel("Programmes and measures, mean MW", 190, names, steps=power)

    def line_mark(line: Record, value: Decimal, style: str) -> Mark:
        worth = euros(line["amount_eur"])
        if line["quantity"] is not None:
            worth = f"{line['quantity']} {line['quantity_unit']}, {worth}"
        title = f"{component(line['component']).name} of {line['unit']}: {worth}"
        return chart.mark(line, value, style, title, links.line(line["line_id"]))

    activations = [
        line_mark(line, _mean_mw(line["quantity"], line["minutes"]), line["service"])
        for line in sorted(day.lines, key=lambda line: -line["minutes"])
        if line["component"] in _ACTIVATIONS and line["quantity"]
    ]
    chart.add_panel("Activations, mean MW", 100, _SERVICES, bars=activations)
    prices = [chart.mark(row, row["price"], row["kind"]) for row in day.prices if row["price"] is not None]
    chart.add_panel("Prices, €/MWh", 110, _PRICES, steps=prices)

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
            row,
            -row["cost_eur"],
            "imbalance",
            f"an imbalance of {row['imbalance_mwh']} MWh {'cost' if row['cost_eur'] > 0 else 'saved'} "
            f"{euros(abs(row['cost_eur']))} against the day-ahead price",
            row["line_id"] and links.line(row["line_id"]),
        )
        for row in day.imbalances
        if row["cost_eur"]
    ]
    # The imbalance line is the BRP's, so on the BRP's own page it is drawn whole.
    costs += [
        line_mark(line, line["amount_eur"], "brp-imbalance")
        for line in day.lines
        if line["component"] == "imbalance" and line["amount_eur"] and not day.imbalances
    ]
    chart.add_panel("Penalties and imbalance, €", 100, _COSTS, bars=[*costs, *penalties])
    return chart
