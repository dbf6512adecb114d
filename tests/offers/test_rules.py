"""Each rule rejects a bad offer and accepts the offer on its boundary. Each case is one unit's offer."""

from dataclasses import dataclass, field

import pytest

from cuadre.offers import OFFER_TABLES, judge
from cuadre.offers.suites import offer_rules
from tests.offers.support import DAY, UNIT, judged
from tests.replay.support import said_in_spanish

NEGATIVE_DAY, NEGATIVE_INTRADAY_DAY = "2024-04-11", "2024-04-12"
DAY_WITHOUT_AN_AUCTION, DAY_CUT_SHORT = "2024-04-13", "2024-04-14"


@dataclass
class Case:
    broken: str | None
    blocks: list
    unit: dict = field(default_factory=dict)
    pdvp: dict = field(default_factory=dict)


def numbered(*numbers):
    return [{"block": number} for number in numbers]


def priced(*prices, **changes):
    return [{"block": n, "price_eur_mwh": price} | changes for n, price in enumerate(prices, start=1)]


def tertiary_ladder(up, down):
    sides = {"up": up, "down": down}
    return [
        {"offer_id": f"{d}{n}", "direction": d, "price_eur_mwh": n} for d in sides for n in range(sides[d])
    ]


def series(*hours):
    return [{"period": hour, "condition": "all_or_nothing"} for hour in hours]


SENDERS = {
    "by participant": Case(None, [{}]),
    "by representative": Case(None, [{"submitted_by": "AGENT"}]),
    "by stranger": Case("sender", [{"submitted_by": "OTHER"}]),
    "by a part owner who is not listed": Case(None, [{"submitted_by": "OTHER"}], {"share": 40}),
    "by stranger without representative": Case(
        "sender", [{"submitted_by": "AGENT"}], {"representative": None}
    ),
}
CONSTRAINTS = SENDERS | {
    "pumping": Case(None, [{}], {"kind": "pumping"}),
    "generic": Case("generic_unit", [{}], {"kind": "generic"}),
    "ten blocks": Case(None, numbered(*range(1, 11))),
    "eleven blocks": Case("block_count", numbered(*range(1, 12))),
    "blocks in any row order": Case(None, priced(1, 2, 3)[::-1]),
    "hole": Case("block_numbers", numbered(1, 3)),
    "from two": Case("block_numbers", numbered(2, 3)),
    "from zero": Case("block_numbers", numbered(0, 1)),
    "least energy": Case(None, [{"energy_mwh": "0.001"}]),
    "negative energy": Case("energy", [{}, {"block": 2, "energy_mwh": "-0.001"}]),
    "no energy at any price": Case(
        None, [{}, {"block": 2, "energy_mwh": 0, "price_eur_mwh": -10000}, {"block": 3}]
    ),
    "no energy in block eleven": Case(None, [*numbered(*range(1, 11)), {"block": 11, "energy_mwh": 0}]),
    "falling across no energy": Case(
        "up_prices",
        [{}, {"block": 2, "energy_mwh": 0, "price_eur_mwh": 0}, {"block": 3, "price_eur_mwh": 49}],
    ),
    "up level": Case(None, priced(50, 50, 60)),
    "up falling": Case("up_prices", priced(50, "49.99")),
    "down level": Case(None, priced(50, 50, 40, direction="down")),
    "down rising": Case("down_prices", priced(50, "50.01", direction="down")),
    "zero price": Case(None, priced(0)),
    "negative on a day whose lowest is zero": Case("negative_price", priced("-0.01")),
    "negative on a negative day": Case(None, priced(-9999, date=NEGATIVE_DAY)),
    "negative after an intraday auction": Case(None, priced(-1, date=NEGATIVE_INTRADAY_DAY)),
    "negative with an auction unknown": Case(None, priced(-1, date=DAY_WITHOUT_AN_AUCTION)),
    "negative with an hour unknown": Case(None, priced(-1, date=DAY_CUT_SHORT)),
    "below floor": Case("price_floor", priced("-9999.01", date=NEGATIVE_DAY)),
    "just before the period": Case(None, [{"submitted_at": f"{DAY}T07:59:59"}]),
    "as the period starts": Case("deadline", [{"submitted_at": f"{DAY}T08:00:00"}]),
}
TERTIARY = SENDERS | {
    "not enabled": Case("unit_enabled", [{}], {"tertiary_enabled": "false"}),
    "testing": Case("unit_testing", [{}], {"testing": "true"}),
    "at closure": Case(None, [{"submitted_at": f"{DAY}T07:35:00"}]),
    "after closure": Case("gate_closure", [{"submitted_at": f"{DAY}T07:35:01"}]),
    "at noon": Case(None, [{"submitted_at": "2024-04-09T10:00:00"}]),
    "before noon": Case("gate_opening", [{"submitted_at": "2024-04-09T09:59:59"}]),
    "at noon of the short day": Case(None, [{"date": "2024-04-01", "submitted_at": "2024-03-31T10:00:00"}]),
    "negative power": Case("power", [{"max_mw": "-0.001"}]),
    "cancellation": Case(None, [{"max_mw": 0, "divisibility": "divisible"}]),
    "cancellation with technical link": Case("cancellation_links", [{"max_mw": 0, "technical_link": "L"}]),
    "cancellation with conditional link": Case("cancellation_links", [{"max_mw": 0, "offer_id": "LINKED"}]),
    "block with conditional link": Case(None, [{"offer_id": "SHARED"}]),
    "cancellation beside another unit's linked block": Case(None, [{"max_mw": 0, "offer_id": "SHARED"}]),
    "divisible": Case(None, [{"divisibility": "divisible", "min_mw": "9.999"}]),
    "divisible without minimum": Case("divisible_has_minimum", [{"divisibility": "divisible"}]),
    "divisible at maximum": Case("divisible_minimum", [{"divisibility": "divisible", "min_mw": 10}]),
    "indivisible": Case(None, [{"divisibility": "indivisible", "min_mw": 10}]),
    "indivisible without minimum": Case(None, [{"divisibility": "indivisible"}]),
    "indivisible below": Case("indivisible_minimum", [{"divisibility": "indivisible", "min_mw": "9.999"}]),
    "thirty blocks": Case(None, tertiary_ladder(15, 15)),
    "thirty-one blocks": Case("block_count", tertiary_ladder(16, 15)),
    "a cent apart": Case(None, [{}, {"offer_id": "B", "price_eur_mwh": "50.01"}]),
    "one price twice": Case("repeated_price", [{}, {"offer_id": "B"}]),
    "link across quarters": Case(None, [{"technical_link": "L"}, {"period": 42, "technical_link": "L"}]),
    "link twice": Case(
        "repeated_link", [{"technical_link": "L"}, {"direction": "down", "technical_link": "L"}]
    ),
    "at both limits": Case(None, [{"price_eur_mwh": "999.99"}, {"offer_id": "B", "price_eur_mwh": -500}]),
    "above limit": Case("price_limits", [{"price_eur_mwh": 1000}]),
    "below limit": Case("price_limits", [{"price_eur_mwh": "-500.01"}]),
}
RESERVE = SENDERS | {
    "last hour": Case(None, [{"period": 24}]),
    "past the day": Case("inside_day", [{"period": 25}]),
    "least block and hour": Case(None, [{"power_mw": 9}, {"block": 2, "power_mw": 1}]),
    "small block": Case("block_power", [{}, {"block": 2, "power_mw": "0.999"}]),
    "one small hour rejects the day": Case("hour_power", [{}, {"period": 12, "power_mw": "9.999"}]),
    "cheaper next hour": Case(None, [{}, {"period": 12, "price_eur_mw": 1}]),
    "falling": Case("prices", [{}, {"block": 2, "price_eur_mw": "19.99"}]),
    "indivisible first": Case(None, [{"condition": "indivisible", "period": hour} for hour in (11, 14)]),
    "indivisible second": Case("indivisible_block", [{}, {"block": 2, "condition": "indivisible"}]),
    "one series": Case(None, [*series(11, 12, 13), {"period": 12, "block": 2}, {"period": 20}]),
    "series second": Case("all_or_nothing_block", [{}, {"block": 2, "condition": "all_or_nothing"}]),
    "two series": Case("all_or_nothing_series", [*series(11, 13), {"period": 12}]),
    "at cap": Case(None, [{"price_eur_mw": "180.30"}]),
    "above cap": Case("price_cap", [{"price_eur_mw": "180.31"}]),
    "pumping": Case("unit_kind", [{}], {"kind": "pumping"}),
    "not enabled": Case("unit_enabled", [{}], {"reserve_enabled": "false"}),
    "testing": Case("unit_testing", [{}], {"testing": "true"}),
    "ramping down": Case(None, [{}], pdvp={3: 200}),
    "running in hour four": Case("unit_programme", [{}], pdvp={4: 200}),
    "below minimum": Case(None, [{}], pdvp={11: "99.999"}),
    "at minimum": Case("unit_programme", [{}], pdvp={11: 100}),
    "running multi-shaft": Case(None, [{}], {"multi_shaft": "true"}, {11: 200}),
}
CASES = dict(zip(OFFER_TABLES, [CONSTRAINTS, TERTIARY, RESERVE], strict=True))
SETTINGS = {
    "tertiary_min_price_eur_mwh": -500,
    "tertiary_max_price_eur_mwh": "999.99",
    "reserve_max_price_eur_mw": "180.30",
}
# The first hour of each of the auctions of April 2024.
AUCTIONS = {"day_ahead": 1} | {f"intraday_{n}": hour for n, hour in enumerate((1, 1, 1, 5, 8, 13), start=1)}
PRICES = [
    *(
        (market, day, hour, 0)
        for market, first_hour in AUCTIONS.items()
        for day in (DAY, DAY_WITHOUT_AN_AUCTION, DAY_CUT_SHORT)
        for hour in range(first_hour, 25)
        if (market, day) != ("intraday_6", DAY_WITHOUT_AN_AUCTION)
        if (market, day, hour) != ("intraday_2", DAY_CUT_SHORT, 24)
    ),
    ("day_ahead", NEGATIVE_DAY, 1, "-0.01"),
    ("day_ahead", NEGATIVE_INTRADAY_DAY, 1, 10),
    ("intraday_2", NEGATIVE_INTRADAY_DAY, 1, "-0.01"),
]
LINK = {"linked_offer_id": "A", "condition": "unavailable_if_activated"}


def judge_cases(root, table):
    cases = CASES[table].items()
    hour = {"date": DAY, "period": 1, "minutes": 60}
    return judged(
        root,
        table,
        [block | {"unit": name} for name, case in cases for block in case.blocks],
        settings=SETTINGS,
        units=[UNIT | case.unit | {"unit": name} for name, case in cases],
        prices=[
            hour | {"market": market, "date": day, "period": period, "price_eur_mwh": price}
            for market, day, period, price in PRICES
        ],
        conditional_links=[
            LINK | {"offer_id": name, "date": DAY, "period": 41} for name in ("LINKED", "SHARED")
        ],
        schedules=[
            hour | {"programme": "PDVP", "unit": name, "period": period, "energy_mwh": energy}
            for name, case in cases
            for period, energy in case.pdvp.items()
        ],
    )


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    return {table: judge_cases(tmp_path_factory.mktemp(table), table) for table in OFFER_TABLES}


def check_id(table, case):
    return case.broken and f"{table.removesuffix('s')}_{case.broken}"


@pytest.mark.parametrize(("table", "name"), [(table, name) for table in CASES for name in CASES[table]])
def test_verdict(results, table, name):
    broken = check_id(table, CASES[table][name])
    blocks = results[table].blocks.filter(unit=name)
    findings = results[table].findings.filter(unit=name)

    assert set(blocks.select("status", "broken_rules").rows()) == {
        ("rejected" if broken else "valid", broken)
    }
    assert findings["check_id"].to_list() == ([broken] if broken else [])
    assert set(findings["source_row"]) <= set(blocks["source_row"])


@pytest.mark.parametrize("table", OFFER_TABLES)
def test_every_rule_rejects_some_case_and_counts_it(results, table):
    expected = [check_id(table, case) for case in CASES[table].values()]
    for rule in offer_rules(table):
        outcome = results[table].outcomes[rule.check_id]
        assert outcome.rejected_offers == expected.count(rule.check_id) > 0
        assert not outcome.passed


def test_judging_a_day_at_a_time_changes_nothing(results, tmp_path, monkeypatch):
    monkeypatch.setattr(judge, "BATCH_BLOCKS", 1)
    whole, by_day = results["constraint_offers"], judge_cases(tmp_path, "constraint_offers")
    assert by_day.blocks.equals(whole.blocks)
    assert by_day.findings.equals(whole.findings)
    assert by_day.outcomes == whole.outcomes


@pytest.mark.parametrize("table", OFFER_TABLES)
def test_every_rejection_can_be_said_in_spanish(results, table):
    rejections = results[table].findings.filter(severity="warning")
    spanish = said_in_spanish(rejections.select("message", "message_parts").rows())
    assert sum(" se rechaza: " in text for text in spanish) >= len(offer_rules(table))
