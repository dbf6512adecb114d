"""P.O. 3.2 §6.1.3 b) and P.O. 3.8 §7.1.1 b), worked on paper."""

import pytest

from cuadre.replay.algorithms.curtailment import Unit, curtail
from tests.replay.support import lines, replayed


def unit(name, programme, minimum=0, security=0, factor=1, **terms):
    return Unit(name, factor, round(programme * 1000), security * 1000, round(minimum * 1000), **terms)


def told(need, *units, **case):
    cuts, _ = curtail(round(need * 1000), units, **case)
    return [f"{cut.unit.name} {cut.curtailed_kwh / 1000:g} {cut.reason}" for cut in cuts]


def test_the_highest_factor_goes_first_down_to_its_security_limit():
    units = (
        unit("A", 100, security=70, factor=9, priority="renewable"),
        unit("B", 100, factor=5),
        unit("C", 100),
    )
    assert told(50, *units) == ["A 30 held_by_security_limit", "B 20 pro_rata", "C 0 not_needed"]


def test_dispatch_priority():
    renewable = {"priority": "renewable"}
    in_order = [
        {},
        {"voltage_control": True},
        {"priority": "cogeneration"},
        {**renewable, "dispatchable": True},
        renewable,
        {**renewable, "voltage_control": True},
        {**renewable, "grid_support": True},
    ]
    units = [unit(str(rank), 10, **terms) for rank, terms in enumerate(in_order)]
    for reached in range(1, len(units) + 1):
        cuts, _ = curtail(reached * 10_000, units)
        assert [cut.curtailed_kwh for cut in cuts] == [10_000] * reached + [0] * (len(units) - reached)


def test_pro_rata_leaves_whole_programmes_rounded_half_up():
    # 10 off 25 and 75 leaves 22.5 and 67.5. The MWh that rounding gives back is not taken from the wind.
    units = unit("A", 25), unit("B", 75), unit("WIND", 50, priority="renewable")
    assert told(10, *units) == ["A 2 pro_rata", "B 7 pro_rata", "WIND 0 not_needed"]


def test_rounding_never_raises_a_programme_nor_breaks_a_minimum():
    assert told(0.1, unit("A", 10.8)) == ["A 0.8 pro_rata"]
    assert told(9, unit("A", 50, 40.2), unit("B", 0)) == ["A 9 held_by_technical_minimum", "B 0 no_programme"]


def test_what_a_technical_minimum_holds_back_falls_on_the_others():
    units = unit("A", 100, 90), unit("B", 100), unit("C", 200)
    assert told(100, *units) == ["A 10 held_by_technical_minimum", "B 30 pro_rata", "C 60 pro_rata"]


def test_shutdown_takes_the_highest_offer_and_comes_before_renewables():
    units = unit("A", 100, 60, price_cents=10), unit("B", 100, 60, price_cents=20), unit("C", 100, 60)
    assert told(130, *units, unit("WIND", 50, priority="renewable")) == [
        "A 40 held_by_technical_minimum",
        "B 100 shut_down",
        "C 40 held_by_technical_minimum",
        "WIND 0 not_needed",
    ]


@pytest.mark.parametrize(("need", "stopped"), [(20, "A"), (40, "C"), (70, "D"), (100, "AD")])
def test_at_equal_price_the_least_movement_then_the_quickest_start(need, stopped):
    terms = [("A", 30, 600), ("B", 50, 600), ("C", 50, 60), ("D", 80, 600)]
    units = [unit(name, size, size, price_cents=5, start_minutes=minutes) for name, size, minutes in terms]
    assert "".join(line[0] for line in told(need, *units) if line.endswith("shut_down")) == stopped


def test_a_unit_under_an_lpmi_or_winding_down_is_never_stopped():
    cuts, short_kwh = curtail(200_000, [unit("A", 100, 60, 20), unit("B", 30, 60, winding_down=True)])
    assert [(cut.curtailed_kwh, cut.reason) for cut in cuts] == [
        (40_000, "held_by_technical_minimum"),
        (0, "held_by_ramp"),
    ]
    assert short_kwh == 160_000


def test_wrong_breakdowns_and_infeasible_programmes_go_to_zero_first():
    units = (
        unit("A", 20, wrong_breakdown=True),
        unit("B", 30, 60),
        unit("C", 30, 60, ramping=True),
        unit("D", 99),
    )
    assert told(60, *units) == [
        "A 20 wrong_breakdown",
        "B 30 infeasible_programme",
        "C 0 held_by_technical_minimum",
        "D 10 pro_rata",
    ]


def test_a_participant_bears_its_share_in_its_own_order():
    first, second = ({"participant": "P", "preference": rank} for rank in (1, 2))
    units = unit("A", 100, **second), unit("B", 100, 50, **first), unit("C", 100, participant="Q")
    assert told(90, *units) == ["A 10 pro_rata", "B 50 held_by_technical_minimum", "C 30 pro_rata"]


def test_a_participants_share_follows_its_whole_programme_even_if_one_unit_cannot_fall():
    units = (
        unit("A1", 100, 100, participant="A"),
        unit("A2", 100, participant="A"),
        unit("B", 200, participant="B"),
    )
    assert told(100, *units) == ["A1 0 held_by_technical_minimum", "A2 50 pro_rata", "B 50 pro_rata"]


def test_a_unit_that_does_not_contribute_is_not_cut_and_relieves_nothing():
    cuts, short_kwh = curtail(150_000, [unit("A", 100), unit("FAR", 100, factor=0, wrong_breakdown=True)])
    assert [(cut.curtailed_kwh, cut.reason) for cut in cuts] == [(100_000, "to_zero"), (0, "no_contribution")]
    assert short_kwh == 50_000


def test_renewables_are_armed_first_and_cut_last():
    units = [
        unit("GAS", 200, load_reduction=True),
        unit("WIND", 200, priority="renewable", load_reduction=True),
    ]
    cuts, _ = curtail(300_000, units, contingency=True, max_armed_kwh=100_000)
    assert [(cut.curtailed_kwh, cut.armed_kwh) for cut in cuts] == [(200_000, 0), (0, 100_000)]


@pytest.mark.parametrize(
    ("need", "expected"),
    [(30, [(0, 0), (30, 0)]), (70, [(0, 20), (50, 0)]), (100, [(10, 40), (50, 0)])],
)
def test_after_a_contingency_load_reduction_systems_are_armed_before_their_units_are_cut(need, expected):
    units = [unit("AUTO", 100, load_reduction=True), unit("WIND", 50, priority="renewable")]
    cuts, _ = curtail(need * 1000, units, contingency=True, max_armed_kwh=40_000)
    assert [(cut.curtailed_kwh // 1000, cut.armed_kwh // 1000) for cut in cuts] == expected


def test_in_the_base_case_load_reduction_systems_do_not_count():
    units = unit("AUTO", 100, load_reduction=True), unit("B", 100)
    assert told(40, *units, max_armed_kwh=99_000) == ["AUTO 20 pro_rata", "B 20 pro_rata"]


def test_units_in_testing_go_last_by_their_offers():
    testing = {"testing": True, "factor": 9}
    units = (
        unit("A", 10, **testing),
        unit("B", 10, price_cents=1, **testing),
        unit("C", 10, price_cents=2, **testing),
    )
    assert told(25, *units, unit("WIND", 10, priority="renewable")) == [
        "A 0 not_needed",
        "B 5 pro_rata",
        "C 10 to_zero",
        "WIND 10 to_zero",
    ]


def test_zones_from_stored_inputs(tmp_path):
    result, findings = replayed(
        "curtailment",
        tmp_path,
        units="""unit,kind,participant,min_mw,priority,testing
            LOW,generation,P,60,,
            RAMP,generation,P,60,,
            END,generation,P,60,,
            GAS,generation,P,60,,
            NEW,generation,P,0,,true
            WIND,generation,P,,renewable,
            SUN,generation,P,,renewable,""",
        schedules="""programme,unit,date,period,minutes,energy_mwh
            PDBF,LOW,2024-04-01,2,60,20
            PDBF,LOW,2024-04-01,9,60,100
            PDBF,RAMP,2024-04-01,2,60,20
            PDBF,RAMP,2024-04-01,3,60,40
            PDBF,RAMP,2024-04-01,4,60,100
            PDBF,END,2024-04-01,2,60,80
            PDBF,GAS,2024-04-01,2,60,100
            PDBF,GAS,2024-04-01,9,60,100
            PDBF,NEW,2024-04-01,2,60,100
            PDBF,WIND,2024-04-01,2,60,100
            PDBF,SUN,2024-04-01,2,60,100""",
        limits="unit,date,period,minutes,min_mw\nWIND,2024-04-01,2,60,90",
        constraint_offers="unit,process,direction,date,period,minutes,block,energy_mwh,price_eur_mwh\n"
        "GAS,day_ahead,down,2024-04-01,2,60,1,100,30",
        curtailment_factors="""zone,unit,factor,load_reduction,valid_to
            north,LOW,0.5,,
            north,RAMP,0.5,,
            north,END,0.5,,
            north,GAS,0.5,,
            north,NEW,0.9,,
            north,WIND,0.75,,
            north,SUN,0.9,,2024-03-31
            south,WIND,0.1,,
            south,SUN,0.1,true,""",
        curtailment_needs="""zone,date,period,minutes,need_mwh,contingency
            north,2024-04-01,2,60,130,
            south,2024-04-01,2,60,25,true
            north,2024-04-02,2,60,130,""",
    )
    assert lines(result, "zone unit factor curtailed_mwh armed_mwh reason") == [
        "north END 0.5 0 0 held_by_ramp",
        "north GAS 0.5 100 0 shut_down",
        "north LOW 0.5 20 0 infeasible_programme",
        "north NEW 0.9 0 0 not_needed",
        "north RAMP 0.5 0 0 held_by_technical_minimum",
        "north WIND 0.75 10 0 held_by_security_limit",
        # The north has already taken 10 off the wind.
        "south SUN 0.1 0 15 armed",
        "south WIND 0.1 0 0 held_by_security_limit",
    ]
    assert lines(findings, "check_id delivery_date") == [
        "replay_limit_unchecked 2024-04-01",
        "replay_not_run 2024-04-02",
    ]
