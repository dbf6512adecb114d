"""P.O. 3.2 §6.2, worked on paper."""

import pytest

from cuadre.replay.algorithms.rebalancing import Unit, rebalance
from tests.replay.support import lines, replayed

OFFERS = "unit,process,direction,date,period,minutes,block,energy_mwh,price_eur_mwh"
SCHEDULES = "programme,unit,date,period,minutes,energy_mwh"
NEEDS = "direction,date,period,minutes,need_mwh"
OUTCOME = "unit block assigned_mwh reason"


def told(need, up, *units):
    return [f"{one.unit} {one.assigned_kwh} {one.reason}" for one in rebalance(need, up, units)]


def test_units_that_failed_to_offer_go_first_pro_rata():
    units = Unit("X", room_kwh=100), Unit("Y", room_kwh=200), Unit("A", [(50, 10)])
    assert told(100, False, *units) == ["X 33 failed_to_offer", "Y 67 failed_to_offer", "A 0 not_needed"]
    assert told(310, False, *units)[2] == "A 10 partly_assigned"


def test_merit_order_rises_upward_and_falls_downward():
    units = Unit("A", [(50, 10)]), Unit("B", [(50, 20)]), Unit("C", [(50, 30)])
    assert told(60, True, *units) == ["A 50 assigned", "B 10 partly_assigned", "C 0 above_marginal"]
    assert told(60, False, *units) == ["C 50 assigned", "B 10 partly_assigned", "A 0 above_marginal"]


@pytest.mark.parametrize(
    ("up", "need", "expected"),
    [
        (False, 40, ["A 10 pro_rata", "B 30 pro_rata", "CHP 0 lost_tie", "WIND 0 lost_tie"]),
        (False, 90, ["A 20 assigned", "B 60 assigned", "CHP 10 partly_assigned", "WIND 0 lost_tie"]),
        (True, 60, ["WIND 50 assigned", "CHP 10 partly_assigned", "A 0 lost_tie", "B 0 lost_tie"]),
    ],
)
def test_ties_are_pro_rata_and_favour_renewables_then_cogeneration(up, need, expected):
    wind, chp = Unit("WIND", [(50, 5)], priority="renewable"), Unit("CHP", [(50, 5)], priority="cogeneration")
    assert told(need, up, wind, chp, Unit("A", [(20, 5)]), Unit("B", [(60, 5)])) == expected


def test_blocks_continue_after_phase_1_and_stop_at_the_limit():
    unit = Unit("A", [(30, 1), (30, 2), (30, 3), (30, 4)], room_kwh=35, limit="security_limit", used_kwh=40)
    assert told(100, True, unit) == [
        "A 0 used_in_phase_1",
        "A 20 assigned",
        "A 15 truncated_by_security_limit",
        "A 0 rejected_by_security_limit",
    ]


def test_a_downward_hour(tmp_path):
    offering = ["LPMI", "FREE", "RAISED", "REJECTED", "UNFIT"]
    everyone = [*offering, "SILENT", "TESTING"]
    units = [f"{unit},generation,P,400,60,{unit == 'TESTING'},{unit != 'UNFIT'}" for unit in everyone]
    result, findings = replayed(
        "rebalancing",
        tmp_path,
        rejected_units=["REJECTED"],
        units="\n".join(["unit,kind,participant,max_mw,min_mw,testing,rebalancing_enabled", *units]),
        schedules="\n".join([SCHEDULES, *(f"PDBF,{unit},2024-04-01,5,60,100" for unit in everyone)]),
        redispatches="""unit,code,date,period,minutes,energy_mwh
            RAISED,UPOPVPV,2024-04-01,5,60,10
            SILENT,UPLPVPV,2024-04-01,5,60,-30""",
        limits="unit,date,period,minutes,min_mw\nLPMI,2024-04-01,5,60,50",
        constraint_offers="\n".join(
            [OFFERS, *(f"{u},day_ahead,down,2024-04-01,5,60,1,150,9" for u in offering)]
        ),
        rebalancing_needs=f"{NEEDS}\ndown,2024-04-01,5,60,1000\nup,2024-04-01,6,60,10",
    )
    assert lines(result, OUTCOME) == [
        "REJECTED - 100 failed_to_offer",
        "SILENT - 70 failed_to_offer",
        "FREE 1 100 truncated_by_programme",
        "LPMI 1 40 truncated_by_technical_minimum",
        "RAISED 1 0 rejected_by_phase_1",
        "UNFIT 1 0 rejected_by_eligibility",
    ]
    assert lines(findings, "check_id period quantity", severity="warning") == [
        "replay_need_not_met 5 690",
        "replay_not_run 6 -",
    ]


def test_an_upward_hour(tmp_path):
    offering = ["BLOCKS", "COMPLEX", "CUT", "LPMA"]
    result, _ = replayed(
        "rebalancing",
        tmp_path,
        units="\n".join(
            [
                "unit,kind,participant,max_mw,priority",
                *(f"{unit},generation,P,400," for unit in offering),
                "PUMP,pumping,P,200,\nWIND,generation,P,90,renewable\nLINK,import,P,90,",
            ]
        ),
        schedules=f"""{SCHEDULES}
            PDBF,PUMP,2024-04-01,5,60,-25
            PDBF,CUT,2024-04-01,5,60,50
            PDBF,LPMA,2024-04-01,5,60,50""",
        redispatches="""unit,code,date,period,minutes,energy_mwh
            BLOCKS,UPOPVPV,2024-04-01,5,60,30
            COMPLEX,UPOPVPV,2024-04-01,5,60,30
            CUT,UPLPVPV,2024-04-01,5,60,-5""",
        complex_offers="unit,date,cold_start_eur,hot_start_eur,coupled_hour_eur,energy_eur_mwh\n"
        "COMPLEX,2024-04-01,1,1,1,1",
        limits="unit,date,period,minutes,max_mw\nLPMA,2024-04-01,5,60,65",
        constraint_offers="\n".join(
            [OFFERS, *(f"{u},day_ahead,up,2024-04-01,5,60,1,100,9" for u in offering)]
        ),
        rebalancing_needs=f"{NEEDS}\nup,2024-04-01,5,60,1000",
    )
    assert lines(result, OUTCOME) == [
        "PUMP - 25 failed_to_offer",
        "BLOCKS 1 70 assigned",
        "COMPLEX 1 100 assigned",
        "CUT 1 0 rejected_by_phase_1",
        "LPMA 1 15 truncated_by_security_limit",
    ]


def test_an_hourly_need_meets_quarter_hourly_offers_by_quarter(tmp_path):
    result, _ = replayed(
        "rebalancing",
        tmp_path,
        constraint_offers=f"""{OFFERS}
            H,day_ahead,up,2024-04-01,2,60,1,40,20
            Q,day_ahead,up,2024-04-01,6,15,1,4,10""",
        rebalancing_needs=f"{NEEDS}\nup,2024-04-01,2,60,20.001",
    )
    assert lines(result, "period minutes unit offered_mwh assigned_mwh") == [
        "5 15 H 10 5",
        "6 15 Q 4 4",
        "6 15 H 10 1",
        "7 15 H 10 5",
        "8 15 H 10 5.001",
    ]


@pytest.mark.parametrize(("edition", "expected"), [("2013", ["A 5", "CHP 5"]), ("2022", ["A 10", "CHP 0"])])
def test_the_2013_text_favours_nobody(tmp_path, edition, expected):
    result, _ = replayed(
        "rebalancing",
        tmp_path,
        edition=edition,
        units="unit,kind,participant,priority\nA,generation,P,\nCHP,generation,P,cogeneration",
        constraint_offers="\n".join(
            [OFFERS, *(f"{u},day_ahead,down,2024-04-01,5,60,1,50,9" for u in ("A", "CHP"))]
        ),
        rebalancing_needs=f"{NEEDS}\ndown,2024-04-01,5,60,10",
    )
    assert lines(result, "unit assigned_mwh") == expected


def test_in_2013_renewables_stay_out_and_a_contracts_cut_comes_before_the_offers(tmp_path):
    """Large hydro takes part if the user says so. BIL has 100 − 70 left."""
    prices = {"WIND": 50, "HYDRO": 45, "BIL": 40, "GAS": 30}
    result, findings = replayed(
        "rebalancing",
        tmp_path,
        month="2018-01",
        units="""unit,kind,participant,priority,rebalancing_enabled
            WIND,generation,P,renewable,
            HYDRO,generation,P,renewable,true
            BIL,generation,P,,
            GAS,generation,P,,""",
        schedules="\n".join([SCHEDULES, *(f"PDBF,{unit},2018-01-15,5,60,100" for unit in prices)]),
        constraint_offers="\n".join(
            [OFFERS, *(f"{unit},day_ahead,down,2018-01-15,5,60,1,100,{eur}" for unit, eur in prices.items())]
        ),
        redispatches="unit,code,date,period,minutes,energy_mwh\nBIL,ECOCBV,2018-01-15,5,60,-70\n"
        + "\n".join(
            f"{unit},ECO,2018-01-15,5,60,-{mwh}" for unit, mwh in [("HYDRO", 100), ("BIL", 30), ("GAS", 20)]
        ),
        rebalancing_needs=f"{NEEDS}\ndown,2018-01-15,5,60,150",
    )
    assert lines(result, OUTCOME) == [
        "WIND 1 0 rejected_by_eligibility",
        "HYDRO 1 100 assigned",
        "BIL 1 30 truncated_by_programme",
        "GAS 1 20 partly_assigned",
    ]
    assert "replay_not_checked" not in findings["check_id"]


@pytest.mark.parametrize(
    ("day", "expected"),
    [
        ("2026-01-19", ["SILENT 4 failed_to_offer", "IMPORT 6 partly_assigned", "PLANT 0 above_marginal"]),
        ("2026-01-20", ["IMPORT 0 rejected_by_eligibility", "PLANT 10 partly_assigned"]),
    ],
)
def test_imports_leave_phase_2(tmp_path, day, expected):
    """10 MWh must go. The import that had to offer gives its 4 first, and the best offer is an import's."""
    result, _ = replayed(
        "rebalancing",
        tmp_path,
        month="2026-01",
        units="""unit,kind,participant,coordinated_capacity
            IMPORT,import,P,
            SILENT,import,P,false
            COUPLED,import,P,true
            PLANT,generation,P,""",
        schedules=f"""{SCHEDULES}
            PDBF,IMPORT,{day},5,60,50
            PDBF,SILENT,{day},5,60,4
            PDBF,COUPLED,{day},5,60,4
            PDBF,PLANT,{day},5,60,50""",
        constraint_offers=f"""{OFFERS}
            IMPORT,day_ahead,down,{day},5,60,1,50,30
            PLANT,day_ahead,down,{day},5,60,1,50,20""",
        rebalancing_needs=f"{NEEDS}\ndown,{day},5,60,10",
    )
    assert lines(result, "unit assigned_mwh reason") == expected
