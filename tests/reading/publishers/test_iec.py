"""IEC 62325 bids and activations, on synthetic messages."""

from datetime import datetime

import pytest

from tests.reading.publishers.support import load, read, refusal, write


def tag(name, *content):
    return f"<{name}>{''.join(map(str, content))}</{name}>"


def period(start, end, resolution, *values):
    interval = tag("timeInterval", tag("start", f"2024-04-10T{start}Z"), tag("end", f"2024-04-10T{end}Z"))
    return tag("Period", interval, tag("resolution", resolution), tag("Point", tag("position", 1), *values))


def whose(name):
    return (
        tag("mRID", name) + tag("registeredResource.mRID", "18W-GEN") + tag("flowDirection.direction", "A02")
    )


def bid(name, *extras, divisible="A01", minimum=None, product="A07", status="A06"):
    values = [tag("quantity.quantity", 30), tag("energy_Price.amount", "-1.5")]
    values += [] if minimum is None else [tag("minimum_Quantity.quantity", minimum)]
    return tag(
        "Bid_TimeSeries",
        whose(name),
        tag("divisible", divisible),
        tag("status", tag("value", status)),
        tag("standard_MarketProduct.marketProductType", product),
        period("08:15", "08:30", "PT15M", *values),
        *extras,
    )


def link(name, condition):
    return tag("Linked_BidTimeSeries", tag("mRID", name), tag("status", tag("value", condition)))


def bids(*series, process="A47"):
    sent = tag("sender_MarketParticipant.mRID", "18X-ACME") + tag("createdDateTime", "2024-04-10T06:00:30Z")
    return tag("ReserveBid_MarketDocument", tag("process.processType", process), sent, *series)


def activation(kind, start, end, resolution="PT15M", power=10, revision=1):
    order = tag("order_MarketDocument.mRID", "O1") + tag("order_MarketDocument.revisionNumber", revision)
    series = tag("TimeSeries", whose("B1"), period(start, end, resolution, tag("quantity", power)))
    return tag("Activation_MarketDocument", tag("type", kind), order, series)


def test_bids_become_offers_and_links(tmp_path):
    text = bids(
        bid("B1", tag("linkedBidsIdentification", "T"), minimum=0),
        bid("B2", link("P1", "A55"), link("P2", "A58"), minimum=5, product="A05", status="A65"),
        bid("B3", divisible="A02"),
    )
    codes = {"18W-GEN": "GEN1", "18X-ACME": "ACME"}
    result = load(tmp_path, "2024-04", write(tmp_path / "x.xml", text), publishers={"codes": codes})
    assert result.rows(
        "tertiary_offers", "offer_id", "divisibility", "min_mw", "activation", "technical_link"
    ) == [
        ("B1", "full", None, "direct", "T"),
        ("B2", "divisible", "5.000", "scheduled", None),
        ("B3", "indivisible", None, "direct", None),
    ]
    shared = ("unit", "direction", "period", "max_mw", "price_eur_mwh", "submitted_by", "submitted_at")
    assert set(result.rows("tertiary_offers", *shared)) == {
        ("GEN1", "down", 42, "30.000", "-1.50", "ACME", datetime(2024, 4, 10, 6, 0, 30))
    }
    assert result.rows("conditional_links", "offer_id", "linked_offer_id", "condition") == [
        ("B2", "P1", "unavailable_if_activated"),
        ("B2", "P2", "no_direct_if_scheduled"),
    ]
    assert not result.findings


@pytest.mark.parametrize(
    ("series", "feature"),
    [
        (bid("B", tag("exclusiveBidsIdentification", "G")), "exclusive group"),
        (bid("B", tag("multipartBidIdentification", "G")), "multipart group"),
        (bid("B", tag("resting_ConstraintDuration.duration", "PT30M")), "resting time"),
        (bid("B", product="A02"), "product type 'A02'"),
        (bid("B", link("P", "A67"), status="A66"), "read as its equal, unavailable_if_not_activated"),
        (bid("B", link("P", "A67"), link("Q", "A67"), status="A66"), "condition A67 on bid P"),
    ],
    ids=["exclusive", "multipart", "resting", "product", "one opening link", "two opening links"],
)
def test_a_feature_that_the_procedure_lacks_gets_a_finding(tmp_path, series, feature):
    result = read(write(tmp_path / "x", bids(series)))
    assert feature in result.notes("bid_feature")[0]["message"]
    assert result.tables["tertiary_offers"].height == 1


@pytest.mark.parametrize(
    "text",
    [bids(bid("B", status="A11")), bids(bid("B"), process="A51"), activation("A41", "08:15", "08:30")],
    ids=["withheld", "secondary regulation", "a response"],
)
def test_what_is_no_tertiary_offer_or_order_is_named(tmp_path, text):
    result = read(write(tmp_path / "x", text))
    assert result.notes("not_read")
    assert all(rows.is_empty() for rows in result.tables.values())


@pytest.mark.parametrize(
    ("text", "expected", "finding_count"),
    [
        (activation("A39", "08:15", "08:30"), ("scheduled", 42, None), 0),
        (activation("A40", "08:24", "08:45", "PT21M"), ("direct", 42, 9), 0),
        (activation("A40", "08:24", "08:30", "PT6M"), ("direct", 42, 9), 1),
    ],
    ids=["scheduled", "direct", "direct and short"],
)
def test_activations(tmp_path, text, expected, finding_count):
    result = read(write(tmp_path / "x", text))
    assert result.rows("tertiary_activations", "kind", "period", "start_minute") == [expected]
    [(unit,)] = result.rows("tertiary_activations", "unit")
    assert [note["unit"] for note in result.notes("activation_length")] == [unit] * finding_count


def test_a_revised_order_replaces_the_first(tmp_path):
    paths = [
        write(tmp_path / f"{n}.xml", activation("A39", "08:15", "08:30", power=n, revision=n)) for n in (1, 2)
    ]
    assert load(tmp_path, "2024-04", *paths).rows("tertiary_activations", "power_mw") == [("2.000",)]


def test_another_currency_is_refused(tmp_path):
    assert "expected EUR" in refusal(write(tmp_path / "x", bids(bid("B", tag("currency_Unit.name", "NOK")))))


def test_a_withdrawn_document_is_not_taken(tmp_path):
    result = read(write(tmp_path / "x", bids(tag("docStatus", tag("value", "A13")), bid("A"))))
    assert not result.tables
    assert "marked as withdrawn" in result.notes("not_read")[0]["message"]
