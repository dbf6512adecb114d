"""Reads IEC 62325 `ReserveBid_MarketDocument` as tertiary offers. `source_row` counts the bids."""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from xml.etree.ElementTree import Element

from cuadre.reading.files.model import Piece, SourceFile
from cuadre.reading.publishers.common.documents import read_xml, text_of
from cuadre.reading.publishers.common.file_log import FileLog
from cuadre.reading.publishers.common.values import (
    PRICE_PLACES,
    QUANTITY_PLACES,
    Period,
    exact,
    instant_utc,
    table_frame,
)
from cuadre.reading.publishers.entsoe.iec_series import (
    coded,
    is_tertiary,
    own_code,
    quarter_points,
    required,
    unit_and_direction,
)

_PRODUCTS = {"A05": "scheduled", "A07": "direct"}
_DIRECT_ONLY_PRODUCT = "A06"
_WITHHELD = ("A09", "A11", "A13")
_CLOSED_UNLESS_OPENED = "A66"
_CONDITIONS = {
    "A55": "unavailable_if_activated",
    "A56": "unavailable_if_not_activated",
    "A57": "no_direct_if_direct",
    "A58": "no_direct_if_scheduled",
    "A59": "unavailable_if_scheduled",
    "A60": "unavailable_if_direct",
}
# As a bid's only link, "available if activated" says the same as "unavailable if not activated".
_LONE_CONDITIONS = {"A67": _CONDITIONS["A56"], "A68": _CONDITIONS["A55"]}
_FOREIGN_FEATURES = {
    "exclusiveBidsIdentification": "an exclusive group",
    "multipartBidIdentification": "a multipart group",
    "inclusiveBidsIdentification": "an inclusive group",
    "maximum_ConstraintDuration.duration": "a maximum duration",
    "minimum_ConstraintDuration.duration": "a minimum duration",
    "resting_ConstraintDuration.duration": "a resting time",
    "activation_ConstraintDuration.duration": "an activation time of its own",
    "stepIncrementQuantity": "a step size",
}
_OFFER_COLUMNS = (
    *("offer_id", "unit", "date", "period", "source_row", "direction", "activation", "technical_link"),
    *("max_mw", "min_mw", "divisibility", "price_eur_mwh", "submitted_by", "submitted_at"),
)
_LINK_COLUMNS = ("offer_id", "unit", "date", "period", "source_row", "linked_offer_id", "condition")


@dataclass(frozen=True)
class _Bid:
    series: Element
    offer_id: str
    unit: str
    row: int
    log: FileLog
    quarters: list[tuple[Period, Element]]

    def note(self, check_id: str, what: str) -> None:
        (day, period, _), _ = self.quarters[0]
        self.log.note(
            "warning",
            check_id,
            f"Bid {self.offer_id} {what}.",
            unit=self.unit,
            delivery_date=day,
            period=period,
            source_row=self.row,
            reference="P.O. 7.3 §6.2",
        )

    def note_feature(self, feature: str, outcome: str = "it is read without that") -> None:
        self.note("bid_feature", f"has {feature}, which P.O. 7.3 lacks; {outcome}")


def read_bids(source: SourceFile, log: FileLog) -> Iterator[Piece]:
    header, all_series = read_xml(source, log, "Bid_TimeSeries")
    if not is_tertiary(log, header):
        return
    sender = own_code(log, text_of(header, "sender_MarketParticipant.mRID")) or None
    created = text_of(header, "createdDateTime")
    sent_utc = instant_utc(log, created, None, "createdDateTime") if created else None
    offers, links = [], []
    for row, series in enumerate(all_series, 1):
        unit, direction = unit_and_direction(log, series, row)
        bid = _Bid(series, required(log, series, "mRID", row), unit, row, log, _quarters(log, series, row))
        if (status := text_of(series, "status/value")) in _WITHHELD:
            bid.note("not_read", f"is left out: its status is {status}, not available")
            continue
        for path, feature in _FOREIGN_FEATURES.items():
            if text_of(series, path):
                bid.note_feature(f"{feature} ({path})")
        terms = (direction, _activation(bid), text_of(series, "linkedBidsIdentification") or None)
        conditions = list(_conditions(bid, status))
        for (day, period, _), point in bid.quarters:
            block = (bid.offer_id, unit, day, period, row)
            offers.append((*block, *terms, *_power_and_price(bid, point), sender, sent_utc))
            links += [(*block, *condition) for condition in conditions]
    yield Piece("tertiary_offers", source.name, table_frame("tertiary_offers", _OFFER_COLUMNS, offers))
    if links:
        yield Piece("conditional_links", source.name, table_frame("conditional_links", _LINK_COLUMNS, links))


def _quarters(log: FileLog, series: Element, row: int) -> list[tuple[Period, Element]]:
    quarters: list[tuple[Period, Element]] = []
    for period in series.iterfind("Period"):
        quarters += quarter_points(log, period, row, "tertiary offers are by quarter-hour")
    if not quarters:
        raise log.refusal("expected a bid with a Period and a Point", row)
    return quarters


def _activation(bid: _Bid) -> str:
    product = text_of(bid.series, "standard_MarketProduct.marketProductType")
    if product in _PRODUCTS:
        return _PRODUCTS[product]
    activation = "direct" if product == _DIRECT_ONLY_PRODUCT else "scheduled"
    bid.note_feature(f"the product type {product!r}", f"it is read as {activation}")
    return activation


def _conditions(bid: _Bid, status: str) -> Iterator[tuple[str, str]]:
    links = bid.series.findall("Linked_BidTimeSeries")
    if status == _CLOSED_UNLESS_OPENED and not links:
        bid.note_feature(f"the status {status}, conditionally unavailable")
    for link in links:
        linked_id, code = required(bid.log, link, "mRID", bid.row), text_of(link, "status/value")
        if code in _CONDITIONS:
            yield linked_id, _CONDITIONS[code]
        elif code in _LONE_CONDITIONS and len(links) == 1:
            bid.note_feature(f"the condition {code}", f"it is read as its equal, {_LONE_CONDITIONS[code]}")
            yield linked_id, _LONE_CONDITIONS[code]
        else:
            bid.note_feature(f"the condition {code} on bid {linked_id}")


def _power_and_price(bid: _Bid, point: Element) -> tuple[Decimal, Decimal | None, str, Decimal]:
    def value(path: str, places: int) -> Decimal:
        return exact(bid.log, text_of(point, path), places, bid.row, path)

    has_minimum = text_of(point, "minimum_Quantity.quantity") != ""
    min_mw = value("minimum_Quantity.quantity", QUANTITY_PLACES) if has_minimum else None
    meanings = {"A01": "divisible" if min_mw else "full", "A02": "indivisible"}
    divisibility = coded(bid.log, bid.series, "divisible", meanings, bid.row)
    max_mw = value("quantity.quantity", QUANTITY_PLACES)
    return max_mw, min_mw or None, divisibility, value("energy_Price.amount", PRICE_PLACES)
