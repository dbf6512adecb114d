"""Reads IEC 62325 `ReserveBid_MarketDocument` as tertiary offers. `source_row` counts the bids."""

from collections.abc import Iterator
from decimal import Decimal
from functools import cached_property
from xml.etree.ElementTree import Element

from cuadre.core.vocabulary import word
from cuadre.messages import Message
from cuadre.reading.files.model import Piece, SourceFile
from cuadre.reading.publishers.common.documents import read_xml, text_of
from cuadre.reading.publishers.common.file_log import FileLog
from cuadre.reading.publishers.common.values import (
    PRICE_PLACES,
    QUANTITY_PLACES,
    Period,
    instant_utc,
    table_frame,
)
from cuadre.reading.publishers.entsoe.iec_series import Series, is_tertiary, own_code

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
    "exclusiveBidsIdentification": Message("an exclusive group"),
    "multipartBidIdentification": Message("a multipart group"),
    "inclusiveBidsIdentification": Message("an inclusive group"),
    "maximum_ConstraintDuration.duration": Message("a maximum duration"),
    "minimum_ConstraintDuration.duration": Message("a minimum duration"),
    "resting_ConstraintDuration.duration": Message("a resting time"),
    "activation_ConstraintDuration.duration": Message("an activation time of its own"),
    "stepIncrementQuantity": Message("a step size"),
}
_WITHOUT_IT = Message("it is read without that")
_OFFER_COLUMNS = (
    *("offer_id", "unit", "date", "period", "source_row", "direction", "activation", "technical_link"),
    *("max_mw", "min_mw", "divisibility", "price_eur_mwh", "submitted_by", "submitted_at"),
)
_LINK_COLUMNS = ("offer_id", "unit", "date", "period", "source_row", "linked_offer_id", "condition")


class _Bid(Series):
    @cached_property
    def quarters(self) -> list[tuple[Period, Element]]:
        if not (quarters := list(self.quarter_points(Message("tertiary offers are by quarter-hour")))):
            raise self.log.fault(Message("expected a bid with a Period and a Point"), self.row)
        return quarters

    def note(self, check_id: str, message: Message) -> None:
        (_, unit, _), ((day, period, _), _) = self.whose(), self.quarters[0]
        place = {"unit": unit, "delivery_date": day, "period": period, "source_row": self.row}
        self.log.note("warning", check_id, message, reference="P.O. 7.3 §6.2", **place)

    def note_feature(self, feature: Message, outcome: Message = _WITHOUT_IT) -> None:
        message = Message(
            "Bid {offer_id} has {feature}, which P.O. 7.3 lacks; {outcome}.",
            offer_id=self.whose()[0],
            feature=feature,
            outcome=outcome,
        )
        self.note("bid_feature", message)


def read_bids(source: SourceFile, log: FileLog) -> Iterator[Piece]:
    header, all_series = read_xml(source, log, "Bid_TimeSeries")
    if not is_tertiary(log, header):
        return
    sender = own_code(log, text_of(header, "sender_MarketParticipant.mRID")) or None
    created = text_of(header, "createdDateTime")
    sent_utc = instant_utc(log, created, None, "createdDateTime") if created else None
    offers, links = [], []
    for bid in (_Bid(log, element, row) for row, element in enumerate(all_series, 1)):
        offer_id, unit, direction = bid.whose()
        if (status := bid.text("status/value")) in _WITHHELD:
            message = Message(
                "Bid {offer_id} is left out: its status is {status}, not available.",
                offer_id=offer_id,
                status=status,
            )
            bid.note("not_read", message)
            continue
        for path, feature in _FOREIGN_FEATURES.items():
            if bid.text(path):
                bid.note_feature(feature + f" ({path})")
        terms = (direction, _activation(bid), bid.text("linkedBidsIdentification") or None)
        conditions = list(_conditions(bid, status))
        for (day, period, _), point in bid.quarters:
            block = (offer_id, unit, day, period, bid.row)
            offers.append((*block, *terms, *_power_and_price(bid, point), sender, sent_utc))
            links += [(*block, *condition) for condition in conditions]
    yield Piece("tertiary_offers", source.name, table_frame("tertiary_offers", _OFFER_COLUMNS, offers))
    if links:
        yield Piece("conditional_links", source.name, table_frame("conditional_links", _LINK_COLUMNS, links))


def _activation(bid: _Bid) -> str:
    product = bid.text("standard_MarketProduct.marketProductType")
    if product in _PRODUCTS:
        return _PRODUCTS[product]
    activation = "direct" if product == _DIRECT_ONLY_PRODUCT else "scheduled"
    message = Message("it is read as {activation}", activation=word(activation))
    bid.note_feature(Message("the product type {product!r}", product=product), message)
    return activation


def _conditions(bid: _Bid, status: str) -> Iterator[tuple[str, str]]:
    links = bid.element.findall("Linked_BidTimeSeries")
    if status == _CLOSED_UNLESS_OPENED and not links:
        bid.note_feature(Message("the status {status}, conditionally unavailable", status=status))
    for link in links:
        linked_id, code = bid.required("mRID", link), text_of(link, "status/value")
        if code in _CONDITIONS:
            yield linked_id, _CONDITIONS[code]
        elif code in _LONE_CONDITIONS and len(links) == 1:
            message = Message("it is read as its equal, {condition}", condition=_LONE_CONDITIONS[code])
            bid.note_feature(Message("the condition {code}", code=code), message)
            yield linked_id, _LONE_CONDITIONS[code]
        else:
            message = Message("the condition {code} on bid {linked_id}", code=code, linked_id=linked_id)
            bid.note_feature(message)


def _power_and_price(bid: _Bid, point: Element) -> tuple[Decimal, Decimal | None, str, Decimal]:
    minimum = "minimum_Quantity.quantity"
    min_mw = bid.figure(point, minimum, QUANTITY_PLACES) if text_of(point, minimum) else None
    divisibility = bid.coded("divisible", {"A01": "divisible" if min_mw else "full", "A02": "indivisible"})
    max_mw = bid.figure(point, "quantity.quantity", QUANTITY_PLACES)
    return max_mw, min_mw or None, divisibility, bid.figure(point, "energy_Price.amount", PRICE_PLACES)
