"""Tells when the inputs are another month's, so that an empty run does not become the month's latest."""

from collections.abc import Callable, Mapping

from cuadre.core.periods import Month
from cuadre.messages import Message, joined
from cuadre.reading.files.report import ranges

# Like prices, these are the whole system's, and are downloaded for any span.
_SYSTEM_TABLES = ("system_balance", "shared_costs")


def is_market_data(table: str) -> bool:
    return table.endswith("prices") or table in _SYSTEM_TABLES


def wrong_month(
    month: Month, months_of_tables: Mapping[str, set[Month]], telemetry_months: Callable[[], set[Month]]
) -> Message | None:
    """The problem, if there is one. Prices with no other rows beside them may be settled."""
    held = {table: months for table, months in months_of_tables.items() if months}
    if any(month in months for table, months in held.items() if not is_market_data(table)):
        return None
    if sampled := telemetry_months():
        held["telemetry"] = sampled
    has_prices = any(month in months for months in held.values())
    others = {table: months for table, months in held.items() if not is_market_data(table)}
    if month in sampled or (has_prices and not others):
        return None
    if not held:
        return Message(
            "the inputs hold nothing of {month}: no row in them has a date. Fill in or add the month's files",
            month=month,
        )
    holdings = joined(
        "; ",
        (
            Message("{table} of {months}", table=table, months=_spans(months))
            for table, months in (others or held).items()
        ),
    )
    lack = (
        Message("the inputs hold only prices of {month}", month=month)
        if has_prices
        else Message("the inputs hold nothing of {month}", month=month)
    )
    return Message(
        "{lack}. They have {holdings}. Check the month and the folder", lack=lack, holdings=holdings
    )


def _spans(months: set[Month]) -> Message:
    return joined(", ", ranges(months, Message(" to "), lambda month: 12 * month.year + month.number))
