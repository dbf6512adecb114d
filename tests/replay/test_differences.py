"""Replays against the actual assignments, with the euros worked on paper."""

import pytest

from cuadre.replay import REPLAYS
from cuadre.warehouse import Warehouse
from tests.compiled import price_compiled
from tests.replay.support import judged_draft, lines, said_in_spanish

DAY = "2024-04-01"
FIGURES = "unit offer_id difference replayed actual price amount_eur reason"


def ladder(period, direction="up", day=DAY):
    prices = (40, 50, 60) if direction == "up" else (30, 20, 10)
    return [
        f"{unit.lower()}{period},{unit},{direction},{day},{period},40,{price},direct,full"
        for unit, price in zip("ABC", prices, strict=True)
    ]


INPUTS = {
    "units": "unit,kind,participant,max_mw,min_mw,priority\n"
    + "\n".join(f"{u},generation,P,900,0,ordinary" for u in "ABC"),
    "prices": f"""market,date,period,minutes,price_eur_mwh
        day_ahead,{DAY},10,60,47.50
        day_ahead,{DAY},11,60,20""",
    "schedules": "programme,unit,date,period,minutes,energy_mwh\n"
    + "\n".join(f"PDBF,{unit},{DAY},{hour},60,100" for unit in "ABC" for hour in (10, 11)),
    "tertiary_offers": "\n".join(
        [
            "offer_id,unit,direction,date,period,max_mw,price_eur_mwh,activation,divisibility",
            *(row for period in (1, 2, 3, 5, 6) for row in ladder(period)),
            *ladder(8, "down"),
            *ladder(1, day="2024-04-02"),
        ]
    ),
    "tertiary_needs": f"""kind,direction,date,period,need_mw,start_minute
        scheduled,up,{DAY},1,60,
        scheduled,up,{DAY},2,60,
        scheduled,up,{DAY},3,60,
        direct,up,{DAY},5,40,9
        scheduled,up,{DAY},6,50,
        scheduled,down,{DAY},8,40,
        scheduled,up,2024-04-02,1,60,""",
    "tertiary_activations": f"""
        unit,kind,direction,date,period,power_mw,energy_mwh,start_minute,price_eur_mwh,offer_id
        B,scheduled,up,{DAY},1,40,,,50,b1
        C,scheduled,up,{DAY},1,20,,,60,c1
        A,scheduled,up,{DAY},2,40,,,40,a2
        B,scheduled,up,{DAY},2,20,,,50,b2
        C,mer,up,{DAY},2,20,,,,
        A,scheduled,up,{DAY},3,,8,,,
        B,scheduled,up,{DAY},3,,7,,,
        B,direct,up,{DAY},5,40,,9,50,b5
        A,scheduled,up,{DAY},6,40,,,40,a6
        B,scheduled,up,{DAY},6,10,,,50,b6
        B,scheduled,down,{DAY},8,40,,,20,b8
        C,scheduled,up,{DAY},20,40,,,60,c20""",
    "tertiary_prices": f"kind,direction,date,period,price_eur_mwh\nscheduled,up,{DAY},1,60",
    "reserve_offers": f"unit,date,period,block,power_mw,price_eur_mw\nA,{DAY},1,1,50,10\nB,{DAY},1,1,50,12",
    "reserve_needs": f"date,period,need_mw\n{DAY},1,50",
    "reserve_assignments": f"unit,date,period,assigned_mw,price_eur_mw\nA,{DAY},1,20,10\nB,{DAY},1,30,12",
    "constraint_offers": f"""unit,process,direction,date,period,minutes,block,energy_mwh,price_eur_mwh
        A,day_ahead,down,{DAY},10,60,1,30,40
        A,day_ahead,down,{DAY},10,60,2,70,35
        B,day_ahead,down,{DAY},10,60,1,100,5""",
    "rebalancing_needs": f"direction,date,period,minutes,need_mwh\ndown,{DAY},10,60,150",
    "curtailment_factors": "zone,unit,factor\nZ,A,1\nZ,B,1",
    "curtailment_needs": f"zone,date,period,minutes,need_mwh\nZ,{DAY},11,60,40",
    "redispatches": f"""unit,code,date,period,minutes,energy_mwh
        A,ECO,{DAY},10,60,-20
        B,ECO,{DAY},10,60,-40
        C,ECOBSO,{DAY},10,60,-90
        A,UPLPVPV,{DAY},11,60,-40""",
}


def compared(root, scope, **changes):
    draft = judged_draft(root, scope=scope, **INPUTS | changes)
    for replay in REPLAYS:
        replay.run(draft)
    price_compiled(draft, ["replay_findings"], grains=True)
    differences = draft.scan_result("replay_differences").sort("start_utc", "unit", "block").collect()
    return differences, draft.scan_result("findings").collect()


@pytest.fixture(scope="module")
def system(tmp_path_factory):
    return compared(tmp_path_factory.mktemp("system"), "system")


def test_tertiary_differences(system):
    assert lines(system[0], f"period kind {FIGURES}", service="tertiary") == [
        "1 scheduled A a1 passed_over 10 0 50 500 assigned",
        "1 scheduled B b1 assigned_more 5 10 60 -300 partly_assigned",
        "1 scheduled C c1 out_of_merit 0 5 60 -300 above_marginal",
        # Energy with no offer named is compared by unit.
        "3 scheduled A - assigned_less 10 8 50 100 assigned",
        "3 scheduled B - assigned_more 5 7 50 -100 partly_assigned",
        # 40 MW for 6 minutes, then for a quarter-hour whose scheduled price is higher.
        "5 direct_q0 A a5 passed_over 4 0 40 160 assigned",
        "5 direct_q0 B b5 out_of_merit 0 4 50 -200 above_marginal",
        "6 direct_q1 A a5 passed_over 10 0 50 500 assigned",
        "6 direct_q1 B b5 out_of_merit 0 10 50 -500 above_marginal",
        "8 scheduled A a8 passed_over 10 0 30 -300 assigned",
        "8 scheduled B b8 out_of_merit 0 10 20 200 above_marginal",
    ]


def test_reserve_differences(system):
    assert lines(system[0], FIGURES, service="reserve") == [
        "A - assigned_less 50 20 10 300 assigned",
        "B - out_of_merit 0 30 12 -360 above_marginal",
    ]


def test_rebalancing_differences_are_priced_block_by_block(system):
    assert lines(
        system[0], "unit block difference replayed actual price amount_eur", service="rebalancing"
    ) == [
        "A 1 assigned_less 30 20 40 -400",
        "A 2 passed_over 20 0 35 -700",
        "B 1 out_of_merit 0 40 5 200",
        # No offer: 1.15 × 47.50.
        "C - assigned_less 100 90 54.63 -546.3",
    ]


def test_curtailment_differences(system):
    assert lines(system[0], FIGURES, service="curtailment") == [
        "A - curtailed_more 20 40 20 400 pro_rata",
        "B - curtailed_less 20 0 20 -400 pro_rata",
    ]


def test_differences_are_findings_and_a_day_without_actuals_is_not_compared(system):
    _, findings = system
    assert lines(
        findings, "source_file source_row amount_eur message", check_id="offer_passed_over", period=1
    ) == [
        # 10 MWh, at a marginal price of 50 and offered at 40.
        "tertiary_offers.csv 2 100 Offer a1 at 40.00 was passed over although in merit "
        "(tertiary scheduled up): 10.000 MWh replayed, 0.000 actual. "
        "In the replay it is taken whole (`assigned`). The difference is worth 500.00 EUR. "
        "What could still explain it is not among the inputs: conditional_links, limits, unavailability."
    ]
    assert lines(findings, "delivery_date", check_id="replay_not_compared") == ["2024-04-02"]


def test_an_allocation_that_the_inputs_hold_in_part_is_judged_by_price(tmp_path):
    """Some unit's rows are missing, so the replay goes too far up each ladder."""
    differences, findings = compared(
        tmp_path,
        "system",
        tertiary_needs=f"kind,direction,date,period,need_mw\nscheduled,up,{DAY},1,100\nscheduled,up,{DAY},2,100",
        tertiary_activations=f"""unit,kind,direction,date,period,power_mw,price_eur_mwh,offer_id
            A,scheduled,up,{DAY},1,40,40,a1
            B,scheduled,up,{DAY},2,40,50,b2
            GONE,scheduled,up,{DAY},2,60,45,g2""",
        tertiary_prices=None,
        reserve_assignments=f"unit,date,period,assigned_mw,price_eur_mw\nA,{DAY},1,20,10",
        redispatches=f"unit,code,date,period,minutes,energy_mwh\nA,ECO,{DAY},10,60,-20\nA,UPLPVPV,{DAY},11,60,-20",
    )
    # A block at 50 was taken, so the one at 40 was due: 10 MWh at 50.
    assert lines(differences, f"period {FIGURES}") == ["2 A a2 passed_over 10 0 50 500 assigned"]
    assert sorted(lines(findings, "period", check_id="replay_not_checked")) == ["1", "1", "10", "11", "2"]


@pytest.fixture(scope="module")
def party(tmp_path_factory):
    """A, B and C offer 40 MW at 40, 50 and 60. Of the system's needs, only one start minute is given."""
    offers = [f"{row}," for period in (1, 2, 5, 10, 20, 30) for row in ladder(period)]
    offers += [f"{row}," for row in ladder(8, "down")]
    offers += [
        f"whole,A,up,{DAY},12,40,40,direct,indivisible,",
        *(f"link{period},A,up,{DAY},{period},40,70,direct,full,L" for period in (14, 15, 16)),
        f"cut,A,up,{DAY},41,40,40,direct,full,",
        f"rival,OTHER,up,{DAY},1,40,1,direct,full,",
    ]
    prices = [("scheduled", 1, 50), ("scheduled", 5, 45), ("scheduled", 12, 99), ("scheduled", 41, 99)]
    prices += [("scheduled", 10, 45), ("direct_q0", 10, 55), ("direct_q1", 11, 58)]
    prices += [("direct_q0", 20, 45), ("direct_q1", 21, 45), ("scheduled", 30, 45), ("direct_q0", 30, 45)]
    prices += [("direct_q0", 14, 80), ("scheduled", 15, 80), ("scheduled", 16, 80)]
    return compared(
        tmp_path_factory.mktemp("party"),
        "portfolio",
        schedules=None,
        tertiary_offers="\n".join([INPUTS["tertiary_offers"].split()[0] + ",technical_link", *offers]),
        tertiary_needs=f"kind,direction,date,period,need_mw,start_minute\ndirect,up,{DAY},10,9000,9",
        tertiary_activations=f"""unit,kind,direction,date,period,power_mw,start_minute,price_eur_mwh,offer_id
            B,scheduled,up,{DAY},2,40,,50,b2
            A,scheduled,up,{DAY},5,40,,40,a5
            C,scheduled,up,{DAY},5,40,,60,c5
            A,scheduled,up,{DAY},10,40,,,
            A,direct,up,{DAY},14,40,3,70,link14
            A,scheduled,up,{DAY},30,40,,40,a30""",
        tertiary_prices="\n".join(
            [
                f"kind,direction,date,period,price_eur_mwh\nscheduled,down,{DAY},8,25",
                *(f"{kind},up,{DAY},{period},{price}" for kind, period, price in prices),
            ]
        ),
        reserve_needs=None,
        reserve_offers="unit,date,period,block,power_mw,price_eur_mw,condition\n"
        + "\n".join(
            f"{unit},{DAY},{hour},1,50,{terms}"
            for hour in (1, 2)
            for unit, terms in (("A", "10,"), ("B", "12,"), ("C", "5,indivisible"))
        ),
        reserve_prices=f"date,period,price_eur_mw\n{DAY},1,11\n{DAY},2,11",
        reserve_assignments=f"unit,date,period,assigned_mw\nB,{DAY},1,30",
        reserve_reductions=f"date,period,reduced_need_mw\n{DAY},2,500",
        rebalancing_needs="direction,date,period,minutes,need_mwh,marginal_price_eur_mwh\n"
        f"down,{DAY},10,60,9000,35\ndown,{DAY},11,60,9000,",
    )


def test_one_partys_tertiary_blocks_are_judged_against_the_published_price(party):
    assert lines(party[0], f"period kind {FIGURES}", service="tertiary") == [
        "1 scheduled A a1 passed_over 10 0 50 500 assigned",
        # Its own dearer offer was taken, but no published price says what is at stake.
        "2 scheduled A a2 passed_over 10 0 - - assigned",
        "5 scheduled C c5 out_of_merit 0 10 45 -450 above_marginal",
        "8 scheduled A a8 passed_over 10 0 25 -250 assigned",
        # A was used up by the scheduled activation. B was due 40 MW for 6 minutes, and then for 15.
        "10 direct_q0 B b10 passed_over 4 0 55 220 assigned",
        "11 direct_q1 B b10 passed_over 10 0 58 580 assigned",
        # The direct activation of 14 closes 15, which does not close 16.
        "16 scheduled A link16 passed_over 10 0 80 800 assigned",
        # With no start minute, only the second quarter-hour can be told.
        "21 direct_q1 A a20 passed_over 10 0 45 450 assigned",
    ]


def test_one_partys_reserve_and_rebalancing_blocks_are_judged_likewise(party):
    assert lines(party[0].filter(service="reserve"), f"period {FIGURES}") == [
        "1 A - passed_over 50 0 11 550 assigned",
        "1 B - out_of_merit 0 30 11 -330 above_marginal",
    ]
    # A's second block is at the marginal price of 35. C has no block, and the zone's cut cannot be told.
    constraints = party[0].filter(party[0]["service"].is_in(["rebalancing", "curtailment"]))
    assert lines(constraints, "unit block difference replayed actual amount_eur") == [
        "A 1 assigned_less 30 20 -400",
        "B 1 out_of_merit 0 40 200",
    ]


@pytest.mark.parametrize(
    ("place", "words"),
    [
        ("B 1", "at the marginal price"),
        ("A 12", "may lawfully be skipped"),
        ("A 20", "start_minute in tertiary_needs"),
        ("A 41", "a row in limits"),
        ("C 1", "may lawfully be skipped"),
        ("A 2", "lowered after the auction"),
        ("A 10", "at the marginal price"),
        ("- 11", "marginal_price_eur_mwh"),
        ("- 11", "shared with other parties"),
    ],
)
def test_what_one_party_cannot_tell_is_not_checked(party, place, words):
    said = lines(party[1], "unit period message", check_id="replay_not_checked")
    assert len([line for line in said if line.startswith(f"{place} ") and words in line]) == 1


def test_the_demo_differs_only_where_an_offer_was_passed_over(demo_warehouse):
    with Warehouse(demo_warehouse).connect() as connection:
        differences = connection.sql("from replay_differences order by offer_id").pl()
        for replay in REPLAYS:
            assert connection.execute(f"select count(reason) from {replay.name}").fetchone()[0] > 0
    # The need is 70 MW, of blocks of 40, 50 and 60; the operator began at the second.
    assert lines(differences, "offer_id difference replayed actual") == [
        "18-66-up1 passed_over 10 0",
        "18-66-up2 assigned_more 7.5 12.5",
        "18-66-up3 out_of_merit 0 5",
    ]


def test_the_differences_can_be_said_in_spanish(system, party):
    said_in_spanish(party[1].select("message", "message_parts").rows())
    spanish = said_in_spanish(system[1].select("message", "message_parts").rows())
    assert any(text.startswith("La oferta a1 a 40,00 se omitió") for text in spanish)
