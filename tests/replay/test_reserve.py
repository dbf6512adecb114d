"""P.O. 3.9 Annex II, §6 and §7, worked on paper. The algorithm is free of scale, so powers read as MW."""

from decimal import Decimal

import pytest

from cuadre.replay.algorithms.reserve import Block, Headroom, run_auction
from cuadre.replay.algorithms.reserve_changes import reduce_assignments
from tests.replay.support import lines, replayed

MARGIN = Decimal("0.10")


def block(unit, size, price, condition=None, hour=1, number=1, arrival=0):
    return Block(hour, unit, number, size, price, condition, arrival)


def series(unit, size, price, hours):
    return [block(unit, size, price, "all_or_nothing", hour) for hour in hours]


def auction(needs, blocks, headrooms=None, iterations=4):
    return run_auction(needs, blocks, headrooms or {}, MARGIN, iterations)


def told(ladder):
    return [f"{award.block.unit} {award.assigned_kw} {award.reason}" for award in ladder]


def test_ties_go_to_divisible_then_smaller_then_earlier_blocks():
    blocks = [
        block("WHOLE", 10, 5, "indivisible"),
        block("LATE", 30, 5, arrival=2),
        block("SOON", 30, 5, arrival=1),
        block("SMALL", 20, 5, arrival=3),
        block("DEAR", 10, 6),
    ]
    assert told(auction({1: 52}, blocks)[1]) == [
        "SMALL 20 assigned",
        "SOON 30 assigned",
        "LATE 2 partly_assigned",
        "WHOLE 0 lost_tie",
        "DEAR 0 above_marginal",
    ]


@pytest.mark.parametrize(
    ("size", "expected"),
    [
        (50, ["B 50 assigned", "C 0 above_marginal"]),
        (51, ["B 0 skipped_indivisible", "C 40 partly_assigned"]),
    ],
)
def test_an_indivisible_block_may_reach_110_percent(size, expected):
    blocks = [block("A", 60, 1), block("B", size, 2, "indivisible"), block("C", 90, 3)]
    assert told(auction({1: 100}, blocks)[1])[1:] == expected


@pytest.mark.parametrize(
    ("first", "price", "expected"),
    [(450, 60, "B 0 above_marginal"), (449, 60, "B 51 partly_assigned"), (475, 10, "A 200 partly_assigned")],
)
def test_the_next_price_is_opened_only_below_90_percent(first, price, expected):
    assert told(auction({1: 500}, [block("A", first, 10), block("B", 300, price)])[1])[1] == expected


def test_headroom_truncates_divisible_blocks_and_rejects_the_others():
    blocks = [block("A", 50, 1, "indivisible"), block("A", 30, 2, number=2), block("A", 30, 3, number=3)]
    assert told(auction({1: 100}, blocks, {(1, "A"): Headroom(40, "max_power")})[1]) == [
        "A 0 rejected_by_max_power",
        "A 30 assigned",
        "A 10 truncated_by_max_power",
    ]


def test_a_series_that_wins_every_hour_stands():
    result = auction({1: 50, 2: 50}, [*series("S", 50, 1, [1, 2]), block("B", 50, 2)])
    assert told(result[1]) + told(result[2]) == ["S 50 assigned", "B 0 above_marginal", "S 50 assigned"]


@pytest.mark.parametrize(("size", "refill"), [(10, "B 0 above_marginal"), (11, "B 11 partly_assigned")])
def test_a_broken_series_is_withdrawn_and_the_hour_refilled_only_below_90_percent(size, refill):
    blocks = [*series("S", size, 1, [1, 2]), block("A", 100 - size, 2), block("B", 50, 3)]
    result = auction({1: 100, 2: 100}, blocks, {(2, "S"): Headroom(5, "unavailability")})
    assert told(result[1]) == ["S 0 series_withdrawn", f"A {100 - size} assigned", refill]
    assert told(result[2]) == ["S 0 rejected_by_unavailability"]


def test_a_withdrawn_series_does_not_return_in_an_hour_that_skipped_it():
    # T pushes S out of hour 2 and misses hour 3, so both go. The second iteration must pass S by.
    blocks = [*series("T", 60, 1, [2, 3]), *series("S", 100, 2, [1, 2])]
    blocks += [block("B", 100, 3), block("B", 100, 3, "indivisible", hour=2)]
    result = auction({1: 100, 2: 100}, blocks, iterations=2)
    assert told(result[2]) == ["T 0 series_withdrawn", "S 0 skipped_indivisible", "B 100 assigned"]


@pytest.mark.parametrize(("broken", "last"), [(3, "LAST 100 assigned"), (4, "LAST 0 not_needed")])
def test_the_auction_ends_after_four_iterations(broken, last):
    # Hour 2 has no need, so each iteration takes one series in hour 1 and has to withdraw it.
    blocks = [one for price in range(broken) for one in series(f"S{price}", 100, price, [1, 2])]
    assert told(auction({1: 100}, [*blocks, block("LAST", 100, 9)])[1])[-1] == last


@pytest.mark.parametrize(
    ("reduced_need", "expected"),
    [
        (80, ["A 40 assigned", "B 30 assigned", "C 10 reduced"]),
        (44, ["A 40 assigned", "B 0 reduced", "C 0 reduced"]),
        # Without B, 40 is under 90% of 50.
        (50, ["A 20 reduced", "B 30 assigned", "C 0 reduced"]),
        (120, ["A 40 assigned", "B 30 assigned", "C 30 assigned"]),
    ],
)
def test_a_reduction_releases_the_dearest_first(reduced_need, expected):
    won = auction({1: 100}, [block("A", 40, 1), block("B", 30, 2, "indivisible"), block("C", 30, 3)])
    assert told(reduce_assignments(won, {1: reduced_need}, MARGIN)[1]) == expected


@pytest.mark.parametrize(("reduced", "expected"), [({1: 0, 2: 0}, "S 0 reduced"), ({1: 0}, "S 50 assigned")])
def test_a_series_is_released_in_all_its_hours_or_in_none(reduced, expected):
    result = reduce_assignments(auction({1: 50, 2: 50}, series("S", 50, 1, [1, 2])), reduced, MARGIN)
    assert told(result[1]) == told(result[2]) == [expected]


def test_a_day_with_a_reduction_and_transfers(tmp_path):
    offers = [
        f"{unit},2024-04-02,{hour},1,{size},{price}"
        for hour in (1, 2, 3)
        for unit, size, price in (("A", 100, 10), ("RIVAL", 50, 12.5))
    ]
    result, findings = replayed(
        "reserve",
        tmp_path,
        units="""unit,kind,participant,max_mw
            A,generation,P,100
            B,generation,P,100
            C,generation,P,30
            RIVAL,generation,Q,400""",
        schedules="programme,unit,date,period,minutes,energy_mwh\nPDVP,A,2024-04-02,3,15,5",
        limits="unit,date,period,minutes,max_mw\nRIVAL,2024-04-02,3,60,0",
        unavailability="unit,from_time,to_time,available_mw\nB,2024-04-02T00:50:00,2024-04-02T05:00:00,69",
        reserve_offers="\n".join(["unit,date,period,block,power_mw,price_eur_mw", *offers]),
        reserve_needs="date,period,need_mw\n2024-04-02,1,120\n2024-04-02,2,120\n2024-04-02,3,120",
        reserve_reductions="date,period,reduced_need_mw\n2024-04-02,2,90",
        reserve_transfers="""unit,to_unit,date,period,preference
            A,B,2024-04-02,2,2
            A,C,2024-04-02,2,1
            A,RIVAL,2024-04-02,2,3""",
    )
    assert lines(
        result, "period unit block auction_mw assigned_mw marginal_price reason transferred_from"
    ) == [
        "1 A 1 80 80 12.5 truncated_by_max_power -",
        "1 RIVAL 1 40 40 12.5 partly_assigned -",
        "2 A 1 100 0 12.5 transferred_out -",
        "2 RIVAL 1 20 0 12.5 reduced -",
        "2 C - 0 30 12.5 transferred_in A",
        "2 B - 0 60 12.5 transferred_in A",
        # The substitutes can hold 30 + 69.
        "3 A 1 100 100 10 assigned -",
        "3 RIVAL 1 0 0 10 rejected_by_security_limit -",
    ]
    assert lines(findings, "check_id period quantity") == [
        "replay_need_not_met 3 20",
        "replay_transfer_refused 2 -",
        "replay_transfer_refused 3 -",
    ]
