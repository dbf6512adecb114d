"""Seeded properties: no limit is ever broken, and divisible blocks cost what a linear program finds."""

import random
from collections import Counter, defaultdict
from decimal import Decimal

import pytest
from scipy.optimize import linprog

from cuadre.replay.algorithms import curtailment, rebalancing, reserve
from cuadre.replay.algorithms.reserve_changes import Transfer, reduce_assignments, transfer_assignments
from cuadre.replay.algorithms.tertiary import activate, record
from cuadre.replay.algorithms.tertiary_ladder import Block, Need, Quarter
from tests.replay.support import replayed

MARGIN = Decimal("0.10")
UNITS = "ABCDE"


def draws(count):
    return [random.Random(seed) for seed in range(count)]


def divisible_market(draw):
    """Blocks as (unit, size, price) in merit order for a buyer, each unit's room, and a need that fits."""
    blocks = [
        (draw.choice(UNITS), draw.randint(1, 60), draw.randint(-5, 15)) for _ in range(draw.randint(1, 20))
    ]
    rooms = {unit: draw.randint(1, 120) for unit in UNITS}
    depth = sum(min(rooms[unit], sum(size for own, size, _ in blocks if own == unit)) for unit in UNITS)
    return sorted(blocks, key=lambda block: block[2]), rooms, draw.randint(1, depth)


def optimum(blocks, rooms, need):
    solved = linprog(
        [price for _, _, price in blocks],
        A_ub=[[int(own == unit) for own, _, _ in blocks] for unit in rooms],
        b_ub=list(rooms.values()),
        A_eq=[[1] * len(blocks)],
        b_eq=[need],
        bounds=[(0, size) for _, size, _ in blocks],
    )
    assert solved.success
    return round(solved.fun)


def test_with_divisible_blocks_every_auction_costs_the_optimum():
    for draw in draws(120):
        blocks, rooms, need = divisible_market(draw)
        least = optimum(blocks, rooms, need)
        for sign in (1, -1):
            ladder = [
                Block(place, unit, str(place), sign * price, size, room_kw=rooms[unit])
                for place, (unit, size, price) in enumerate(blocks)
            ]
            awards = activate(Need(0, False, sign > 0, need, need // 10), ladder, {}, defaultdict(Quarter))
            assert sum(award.assigned_kw for award in awards) == need
            assert sign * sum(award.assigned_kw * award.block.price_cents for award in awards) == least

            offers = {
                unit: [(size, sign * price) for own, size, price in blocks if own == unit] for unit in UNITS
            }
            units = [
                rebalancing.Unit(unit, own, rooms[unit], priority=draw.choice([None, "renewable"]))
                for unit, own in offers.items()
                if own
            ]
            shares = rebalancing.rebalance(need, sign > 0, units)
            assert sum(one.assigned_kwh for one in shares) == need
            assert (
                sign * sum(one.assigned_kwh * offers[one.unit][one.block - 1][1] for one in shares) == least
            )

        offered = [
            reserve.Block(1, unit, place, size, price) for place, (unit, size, price) in enumerate(blocks)
        ]
        headrooms = {(1, unit): reserve.Headroom(room, "max_power") for unit, room in rooms.items()}
        won = reserve.run_auction({1: need}, offered[::-1], headrooms, Decimal(0), 4)[1]
        assert reserve.total_kw(won) == need
        assert sum(award.assigned_kw * award.block.price_cents for award in won) == least


def random_ladder(draw, up, rooms, next_rooms):
    prices = sorted((draw.randint(-5, 15) for _ in range(12)), reverse=not up)
    for place, price in enumerate(prices):
        unit, size = draw.choice(UNITS), draw.randint(2, 60)
        least, link = draw.choice([0, size // 2, size]), draw.choice([None, f"{up}{place}"])
        terms = draw.random() < 0.8, link, rooms[unit], "limit", next_rooms[unit], "limit"
        yield Block(place, unit, f"{up}{place}", price, size, least, *terms)


def test_tertiary_breaks_no_limit_block_or_link():
    for draw in draws(150):
        rooms = [
            {up: {unit: draw.randint(0, 90) for unit in UNITS} for up in (True, False)} for _ in range(5)
        ]
        past, moved, direct_links = defaultdict(Quarter), Counter(), set()
        for quarter in range(4):
            ladders = {
                up: list(random_ladder(draw, up, rooms[quarter][up], rooms[quarter + 1][up]))
                for up in (True, False)
            }
            taken = Counter()
            for direct in (False, True, True):
                up, size = draw.random() < 0.5, draw.randint(0, 200)
                need = Need(quarter, direct, up, size, size // 10)
                awards = activate(need, ladders[up], {}, past)
                record(need, awards, past)
                assert sum(award.assigned_kw for award in awards) <= size + size // 10
                for block, kw, *_ in filter(lambda award: award.assigned_kw, awards):
                    taken[block] += kw
                    assert block.min_kw <= taken[block] <= block.max_kw
                    assert block.allows_direct or not direct
                    assert (quarter - 1, block.unit, block.technical_link) not in direct_links
                    if direct and block.technical_link:
                        direct_links.add((quarter, block.unit, block.technical_link))
                    for when in range(quarter, quarter + 1 + direct):
                        moved[when, block.unit] += kw if up else -kw
                        low, high = -rooms[when][False][block.unit], rooms[when][True][block.unit]
                        assert low <= moved[when, block.unit] <= high


def test_reserve_breaks_no_limit_block_or_series():
    hours = range(1, 5)
    for draw in draws(200):
        conditions = {unit: draw.choice([None, "indivisible", "all_or_nothing"]) for unit in UNITS}
        blocks = [
            reserve.Block(
                hour, unit, number, draw.randint(10, 50), 10 * number + draw.randint(0, 15), condition
            )
            for hour in hours
            for unit in UNITS
            for number, condition in ((1, conditions[unit]), (2, None))
        ]
        headrooms = {
            (hour, unit): reserve.Headroom(draw.randint(20, 110), "limit") for hour in hours for unit in UNITS
        }
        needs = {hour: draw.randint(0, 250) for hour in hours}
        won = reserve.run_auction(needs, blocks, headrooms, MARGIN, 4)
        reduced = reduce_assignments(won, {hour: draw.randint(0, 200) for hour in hours}, MARGIN)
        for ladders in (won, reduced):
            awards = [award for hour in hours for award in ladders[hour]]
            assert all(10 * reserve.total_kw(ladders[hour]) <= 11 * needs[hour] for hour in hours)
            assert all(0 <= one.assigned_kw <= one.block.power_kw for one in awards)
            assert all(one.assigned_kw in (0, one.block.power_kw) for one in awards if one.block.condition)
            series = {
                (one.block.unit, one.assigned_kw > 0)
                for one in awards
                if one.block.condition == "all_or_nothing"
            }
            assert len(series) == len(dict(series))
        holdings, _ = transfer_assignments(
            reduced, [Transfer(2, "A", "BC"), Transfer(3, "B", "D")], headrooms
        )
        held = Counter()
        for holding in holdings:
            held[holding.hour, holding.unit] += holding.assigned_kw
        assert all(kw <= headrooms[key].room_kw for key, kw in held.items())
        assert held.total() == sum(reserve.total_kw(ladder) for ladder in reduced.values())


def test_rebalancing_breaks_no_limit_and_moves_all_that_it_can():
    for draw in draws(300):
        units = [
            rebalancing.Unit(
                name,
                [(draw.randint(1, 50), price) for price in range(draw.randint(0, 3))],
                draw.randint(-10, 90),
                "limit",
                draw.randint(0, 40),
            )
            for name in UNITS
        ]
        need, moved = draw.randint(0, 250), Counter()
        for award in rebalancing.rebalance(need, True, units):
            moved[award.unit] += award.assigned_kwh
        most = {
            unit.name: max(
                0,
                min(
                    unit.room_kwh, sum(kwh for kwh, _ in unit.blocks) - unit.used_kwh if unit.blocks else 999
                ),
            )
            for unit in units
        }
        assert all(0 <= moved[name] <= most[name] for name in UNITS)
        assert moved.total() == min(need, sum(most.values()))


def test_curtailment_breaks_no_limit_and_leaves_whole_programmes():
    flags = ("load_reduction", "testing", "wrong_breakdown", "winding_down", "voltage_control")
    for draw in draws(500):
        units = [
            curtailment.Unit(
                name,
                draw.randint(1, 2),
                draw.randint(0, 200_000),
                *(draw.choice([0, draw.randint(0, 90_000)]) for _ in ("security", "minimum")),
                priority=draw.choice([None, None, "renewable"]),
                participant="P",
                preference=draw.choice([None, 1, 2]),
                **{flag: draw.random() < 0.15 for flag in flags},
            )
            for name in UNITS
        ]
        need_kwh, max_armed_kwh = draw.randint(0, 500_000), draw.randint(0, 80_000)
        cuts, short_kwh = curtailment.curtail(need_kwh, units, draw.random() < 0.5, max_armed_kwh)
        for cut in cuts:
            assert cut.curtailed_kwh >= 0
            assert cut.left_kwh - cut.armed_kwh >= min(cut.unit.security_kwh, cut.unit.programme_kwh)
            if cut.curtailed_kwh:
                assert cut.left_kwh % 1000 == 0
                assert cut.left_kwh == 0 or cut.left_kwh >= cut.unit.minimum_kwh
        assert sum(cut.armed_kwh for cut in cuts) <= max_armed_kwh
        relief_kwh = sum(cut.curtailed_kwh + cut.armed_kwh for cut in cuts)
        assert relief_kwh + short_kwh >= need_kwh - 500 * len(units)


@pytest.mark.parametrize("direction", ["up", "down"])
def test_the_stage_finds_the_optimum_whatever_the_order_of_rows(tmp_path, direction):
    draw, sign = random.Random(direction), 1 if direction == "up" else -1
    markets = dict(enumerate((divisible_market(draw) for _ in range(20)), start=1))
    tables = {
        "tertiary_offers": [
            "offer_id,unit,direction,date,period,max_mw,price_eur_mwh,activation,divisibility"
        ],
        "tertiary_needs": ["kind,direction,date,period,need_mw"],
        "limits": ["unit,date,period,minutes,min_mw,max_mw"],
    }
    for period, (blocks, rooms, need) in markets.items():
        when = f"2024-04-01,{period}"
        tables["tertiary_needs"].append(f"scheduled,{direction},{when},{need}")
        tables["limits"] += [f"{unit},{when},15,{-room},{room}" for unit, room in rooms.items()]
        tables["tertiary_offers"] += [
            f"{place},{unit},{direction},{when},{size},{sign * price},direct,full"
            for place, (unit, size, price) in enumerate(blocks)
        ]
    schedules = "programme,unit,date,period,minutes,energy_mwh\nPHFC,A,2024-04-01,1,60,0"
    results = []
    for attempt in "12":
        texts = {
            name: "\n".join([head, *draw.sample(rows, len(rows))]) for name, (head, *rows) in tables.items()
        }
        results.append(
            replayed("tertiary", tmp_path / attempt, schedules=schedules, **texts)[0].drop("source_row")
        )
    assert results[0].equals(results[1])
    for period, market in markets.items():
        rows = results[0].filter(period=period).select("assigned_mw", "price_eur_mwh").iter_rows()
        assert sign * sum(mw * price for mw, price in rows) == optimum(*market)
