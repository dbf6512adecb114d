"""P.O. 7.3 Annexes I.2 and II, worked on paper. The algorithm is free of scale, so powers read as MW."""

from collections import defaultdict
from decimal import Decimal

import pytest

from cuadre.replay.algorithms.tertiary import activate, record, tolerance_kw
from cuadre.replay.algorithms.tertiary_ladder import Block, Condition, Need, Quarter


def block(name, size, price, least=0, unit=None, **terms):
    return Block(0, unit or name, name, price, size, least, **terms)


class Market:
    def __init__(self):
        self.past = defaultdict(Quarter)

    def ask(self, need, blocks, quarter=0, direct=False, up=True, conditions=None):
        asked = Need(quarter, direct, up, need, need // 10)
        ladder = [one._replace(position=position) for position, one in enumerate(blocks)]
        awards = activate(asked, ladder, conditions or {}, self.past)
        record(asked, awards, self.past)
        return [f"{award.block.offer_id} {award.assigned_kw} {award.reason}" for award in awards]


@pytest.fixture
def ask():
    return Market().ask


def test_the_last_block_is_cut_at_the_need_although_the_one_before_was_within_tolerance(ask):
    blocks = [block("A", 95, 10), block("B", 50, 20), block("C", 50, 30)]
    assert ask(100, blocks) == ["A 95 assigned", "B 5 partly_assigned"]


def test_a_divisible_block_is_cut_at_or_above_its_minimum(ask):
    assert ask(100, [block("A", 70, 10), block("B", 50, 20, 30)]) == ["A 70 assigned", "B 30 partly_assigned"]


@pytest.mark.parametrize(("least", "reason"), [(80, "skipped_indivisible"), (61, "skipped_below_minimum")])
def test_a_block_that_would_overshoot_the_tolerance_is_skipped(ask, least, reason):
    blocks = [block("A", 50, 10), block("B", 80, 20, least), block("C", 90, 30)]
    assert ask(100, blocks) == ["A 50 assigned", f"B 0 {reason}", "C 50 partly_assigned"]


@pytest.mark.parametrize(
    ("next_price", "expected"),
    [
        # Whole: 500 + 60 × 20 = 1,700. Exact: 500 + 50 × 30 = 2,000.
        (30, ["B 60 assigned"]),
        # Exact: 500 + 50 × 23 = 1,650.
        (23, ["B 0 skipped_indivisible", "C 50 partly_assigned"]),
        # Both cost 1,700, and the need is met exactly.
        (24, ["B 0 skipped_indivisible", "C 50 partly_assigned"]),
    ],
)
def test_the_cheaper_of_the_exact_and_the_tolerant_solution_wins(ask, next_price, expected):
    blocks = [block("A", 50, 10), block("B", 60, 20, 60), block("C", 90, next_price)]
    assert ask(100, blocks)[1:] == expected


def test_the_tolerance_takes_a_divisible_block_at_its_minimum(ask):
    blocks = [block("A", 50, 10), block("B", 200, 20, 55), block("C", 90, 30)]
    assert ask(100, blocks) == ["A 50 assigned", "B 55 partly_assigned"]


@pytest.mark.parametrize(("first", "rest"), [(90, []), (89, ["C 11 partly_assigned"])])
def test_stopping_before_the_block_is_allowed_down_to_ninety_percent(ask, first, rest):
    blocks = [block("A", first, 10), block("B", 50, 20, 50), block("C", 90, 30)]
    assert ask(100, blocks)[1:] == ["B 0 skipped_indivisible", *rest]


def test_downward_the_larger_sum_wins(ask):
    # Stop: 95 × 50 = 4,750. Exact: + 5 × 30 = 4,900. Whole: + 15 × 40 = 5,350.
    blocks = [block("A", 95, 50), block("B", 15, 40, 15), block("C", 90, 30)]
    assert ask(100, blocks, up=False) == ["A 95 assigned", "B 15 assigned"]


def test_downward_at_negative_prices_less_is_cheaper(ask):
    blocks = [block("A", 95, -10), block("B", 15, -20, 15), block("C", 90, -30)]
    assert ask(100, blocks, up=False) == ["A 95 assigned", "B 0 skipped_indivisible"]


def test_a_solution_that_falls_short_never_beats_one_within_tolerance(ask):
    assert ask(100, [block("A", 50, 10), block("B", 60, 20, 60)]) == ["A 50 assigned", "B 60 assigned"]


@pytest.mark.parametrize(
    ("need_kw", "expected"), [(500_005, 50_000), (1_000_000, 100_000), (3_000_000, 100_000)]
)
def test_the_tolerance_is_a_tenth_and_at_most_100_mw(need_kw, expected):
    assert tolerance_kw(need_kw, Decimal("0.10"), Decimal(100)) == expected


@pytest.mark.parametrize(
    ("least", "expected"),
    [
        (0, "A 30 truncated_by_max_power"),
        (30, "A 30 truncated_by_max_power"),
        (31, "A 0 rejected_by_max_power"),
        (50, "A 0 rejected_by_max_power"),
    ],
)
def test_a_limit_truncates_or_rejects_by_divisibility(ask, least, expected):
    assert ask(100, [block("A", 50, 10, least, room_kw=30, limit="max_power")]) == [expected]


def test_blocks_of_a_unit_share_its_room_and_a_rejected_one_holds_none(ask):
    shared = {"unit": "U", "room_kw": 50, "limit": "unavailability"}
    blocks = [block("A", 30, 10, **shared), block("B", 30, 20, 30, **shared), block("C", 30, 30, **shared)]
    assert ask(100, blocks) == [
        "A 30 assigned",
        "B 0 rejected_by_unavailability",
        "C 20 truncated_by_unavailability",
    ]


def test_direct_activations_continue_the_ladder_and_skipped_blocks_come_back(ask):
    blocks = [
        block("A", 50, 10),
        block("B", 80, 20, 80),
        block("C", 70, 30),
        block("S", 500, 35, allows_direct=False),
        block("D", 100, 40),
    ]
    assert ask(100, blocks) == ["A 50 assigned", "B 0 skipped_indivisible", "C 50 partly_assigned"]
    assert ask(110, blocks, direct=True) == [
        "A 0 already_assigned",
        "B 80 assigned",
        "C 20 assigned",
        "S 0 scheduled_only",
        "D 10 partly_assigned",
    ]
    assert ask(95, blocks, direct=True)[-1] == "D 90 assigned"


def test_a_direct_activation_the_other_way_starts_its_own_ladder_from_the_moved_programme(ask):
    ask(30, [block("UP", 30, 50, unit="U")])
    down = [block("DOWN", 60, 20, unit="U", room_kw=10, limit="programme")]
    assert ask(60, down, direct=True, up=False) == ["DOWN 40 truncated_by_programme"]


def test_only_a_direct_activation_must_fit_the_next_quarter(ask):
    blocks = [block("A", 50, 10, room_kw=50, limit="max_power", next_room_kw=20, next_limit="security_limit")]
    assert ask(50, blocks) == ["A 50 assigned"]
    assert ask(50, blocks, quarter=5, direct=True) == ["A 20 truncated_by_security_limit"]


def test_a_direct_activation_uses_up_room_in_the_next_quarter_only(ask):
    blocks = [block("A", 50, 10, room_kw=60, limit="max_power")]
    ask(40, blocks, direct=True)
    assert ask(50, blocks, quarter=1) == ["A 20 truncated_by_max_power"]
    assert ask(50, blocks, quarter=2) == ["A 50 assigned"]


@pytest.mark.parametrize(
    ("direct", "expected"), [(True, "A 0 closed_by_technical_link"), (False, "A 50 assigned")]
)
def test_a_technical_link_closes_the_quarter_after_a_direct_activation(ask, direct, expected):
    blocks = [block("A", 50, 10, technical_link="L"), block("OTHER", 50, 20, technical_link="L")]
    ask(10, blocks, direct=direct)
    assert ask(100, blocks, quarter=1) == [expected, "OTHER 50 assigned"]
    assert ask(50, blocks, quarter=2) == ["A 50 assigned"]


@pytest.mark.parametrize("back", [1, 2])
@pytest.mark.parametrize(
    ("name", "closes_scheduled", "closes_direct"),
    [
        ("unavailable_if_activated", {"scheduled", "direct"}, {"scheduled", "direct"}),
        ("unavailable_if_not_activated", {"idle"}, {"idle"}),
        ("unavailable_if_scheduled", {"scheduled"}, {"scheduled"}),
        ("unavailable_if_direct", {"direct"}, {"direct"}),
        ("no_direct_if_scheduled", set(), {"scheduled"}),
        ("no_direct_if_direct", set(), {"direct"}),
    ],
)
def test_conditional_links(name, closes_scheduled, closes_direct, back):
    def closed(earlier, direct):
        market = Market()
        market.ask(0 if earlier == "idle" else 10, [block("A", 10, 10)], direct=earlier == "direct")
        conditions = {("B", "B"): [Condition(name, 0, ("A", "A"))]}
        result = market.ask(10, [block("B", 10, 10)], quarter=back, direct=direct, conditions=conditions)
        return result == ["B 0 closed_by_conditional_link"]

    fates = ("idle", "scheduled", "direct")
    assert {fate for fate in fates if closed(fate, False)} == closes_scheduled
    assert {fate for fate in fates if closed(fate, True)} == closes_direct
