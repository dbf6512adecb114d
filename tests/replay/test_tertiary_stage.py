"""The tertiary replay from stored inputs to its result, worked on paper."""

import pytest

from cuadre.replay import REPLAYS
from cuadre.replay.stages import frames
from tests.replay.support import judged_draft, lines, replayed

OFFERS = "offer_id,unit,direction,date,period,max_mw,price_eur_mwh,activation,divisibility"
NEEDS = "kind,direction,date,period,need_mw,start_minute"
OUTCOME = "offer_id assigned_mw reason"


def test_without_inputs_every_replay_writes_an_empty_result(tmp_path):
    draft = judged_draft(tmp_path)
    for replay in REPLAYS:
        replay.run(draft)
        assert draft.scan_findings(replay.name).collect().is_empty()
        result = draft.scan_result(replay.name).collect()
        assert result.is_empty() and "reason" in result.columns


@pytest.mark.parametrize(
    ("service", "needs"),
    [
        ("tertiary", f"{NEEDS}\ndirect,up,2024-10-27,100,10,3"),
        ("reserve", "date,period,need_mw\n2024-10-27,25,10"),
        ("rebalancing", "direction,date,period,minutes,need_mwh\nup,2024-10-27,25,60,10"),
        ("curtailment", "zone,date,period,minutes,need_mwh\nZ,2024-10-27,25,60,10"),
    ],
)
def test_needs_alone_are_reported_as_not_replayed(tmp_path, service, needs):
    result, findings = replayed(service, tmp_path, month="2024-10", **{f"{service}_needs": needs})
    assert result.is_empty()
    assert lines(findings, "check_id source_row") == ["replay_not_run 2"]


def test_ladders_ties_and_marginal_prices(tmp_path):
    result, _ = replayed(
        "tertiary",
        tmp_path,
        rejected_units=["BAD"],
        tertiary_offers=f"""{OFFERS},min_mw,submitted_at
            dear,A,up,2024-04-01,1,50,90,direct,full,,
            late,B,up,2024-04-01,1,20,50,direct,indivisible,,2024-03-31T20:05:00
            early,C,up,2024-04-01,1,20,50,direct,divisible,5,2024-03-31T20:00:00
            small,D,up,2024-04-01,1,10,50,direct,indivisible,,2024-03-31T20:10:00
            full,E,up,2024-04-01,1,30.5,50,direct,full,,2024-03-31T20:15:00
            rejected,BAD,up,2024-04-01,1,99,1,direct,full,,
            cancelled,F,up,2024-04-01,1,0,1,direct,full,,
            last,A,up,2024-04-01,1,50,95.01,scheduled,full,,
            low,A,down,2024-04-01,1,50,-5,direct,full,,
            high,B,down,2024-04-01,1,50,20,direct,full,,""",
        tertiary_needs=f"""{NEEDS}
            direct,up,2024-04-01,1,10,9
            direct,up,2024-04-01,1,20,2
            scheduled,up,2024-04-01,1,60.5,
            scheduled,down,2024-04-01,1,60,""",
    )
    assert lines(result, f"ladder_position {OUTCOME} marginal_price", kind="scheduled") == [
        "1 high 50 assigned -5",
        "2 low 10 partly_assigned -5",
        "1 full 30.5 assigned 50",
        "2 small 10 assigned 50",
        "3 early 20 assigned 50",
        "4 late 0 lost_tie 50",
        "5 dear 0 above_marginal 50",
        "6 last 0 above_marginal 50",
    ]
    # The activation of minute 2 cuts at 50, but that of minute 9 sets the quarter's direct price.
    assert lines(result, f"{OUTCOME} marginal_price", start_minute=2)[2:] == [
        "early 0 already_assigned 90",
        "late 20 assigned 90",
        "dear 0 above_marginal 90",
        "last 0 scheduled_only 90",
    ]
    assert lines(result, OUTCOME, start_minute=9)[4] == "dear 10 partly_assigned"


def test_each_limit_against_the_programme(tmp_path):
    units = ["MAX", "OUT", "SEC", "PUMP", "CELL", "IDLE"]
    offers = [
        f"{unit},{unit},{side},2024-04-01,2,500,10,direct,full" for unit in units for side in ("up", "down")
    ]
    result, findings = replayed(
        "tertiary",
        tmp_path,
        units="""unit,kind,participant,max_mw
            MAX,generation,P,100
            OUT,generation,P,100
            SEC,generation,P,100
            IDLE,generation,P,100
            PUMP,pumping,P,100
            CELL,storage,P,40""",
        schedules="""programme,unit,date,period,minutes,energy_mwh
            PHFC,MAX,2024-04-01,1,60,60
            PHFC,OUT,2024-04-01,2,15,15
            PHFC,SEC,2024-04-01,1,60,60
            PHFC,PUMP,2024-04-01,1,60,-30
            PHFC,CELL,2024-04-01,1,60,-10""",
        redispatches="unit,code,date,period,minutes,energy_mwh\nMAX,UPOTROR,2024-04-01,2,15,2",
        other_energy="kind,unit,date,period,minutes,energy_mwh\nrr,MAX,2024-04-01,1,60,4",
        unavailability="""unit,from_time,to_time,available_mw
            OUT,2024-03-31T22:29:00,2024-04-02T00:00:00,75
            MAX,2024-03-01T00:00:00,2024-03-31T22:15:00,0""",
        limits="unit,date,period,minutes,min_mw,max_mw\nSEC,2024-04-01,1,60,55,70",
        tertiary_offers="\n".join([OFFERS, *offers]),
        tertiary_needs=f"{NEEDS}\nscheduled,down,2024-04-01,2,0,\nscheduled,up,2024-04-01,2,1000,\n"
        "direct,down,2024-04-01,2,1000,0",
    )
    assert lines(result, OUTCOME, direction="up") == [
        "CELL 50 truncated_by_max_power",
        "IDLE 100 truncated_by_max_power",
        "MAX 28 truncated_by_max_power",  # 100 − (60 + 8 + 4)
        "OUT 15 truncated_by_unavailability",
        "PUMP 30 truncated_by_programme",
        "SEC 10 truncated_by_security_limit",
    ]
    # Downward, the next quarter-hour binds: the scheduled rise is over by then.
    assert lines(result, OUTCOME, kind="direct") == [
        "CELL 30 truncated_by_max_power",
        "IDLE 0 rejected_by_programme",
        "MAX 64 truncated_by_programme",
        "OUT 0 rejected_by_programme",
        "PUMP 70 truncated_by_max_power",
        "SEC 5 truncated_by_security_limit",
    ]
    assert set(lines(result, "reason marginal_price", kind="scheduled", direction="down")) == {"not_needed -"}
    assert lines(findings, "check_id quantity") == ["replay_need_not_met 767", "replay_need_not_met 831"]


def test_a_limit_with_no_input_is_said_and_not_taken_as_zero(tmp_path):
    result, findings = replayed(
        "tertiary",
        tmp_path,
        month="2024-12",
        units="unit,kind,participant,max_mw\nA,generation,P,100\nB,generation,P,20",
        tertiary_offers=f"""{OFFERS}
            a,A,down,2024-12-01,1,50,30,direct,full
            b,B,down,2024-12-01,1,50,20,direct,full
            c,C,down,2024-12-01,1,50,10,direct,full""",
        tertiary_needs=f"{NEEDS}\nscheduled,down,2024-12-01,1,500,\nscheduled,up,2024-12-01,7,5,",
    )
    assert lines(result, OUTCOME) == ["a 50 assigned", "b 20 truncated_by_max_power", "c 50 assigned"]
    assert lines(findings, "check_id unit period") == [
        "replay_indicative - -",
        "replay_limit_unchecked - -",
        "replay_limit_unchecked A -",
        "replay_limit_unchecked B -",
        "replay_limit_unchecked C -",
        "replay_need_not_met - 1",
        "replay_not_run - 7",
    ]
    assert "for want of a programme" in findings["message"][2]
    assert "for want of a row in units" in findings["message"][4]


def test_in_one_partys_files_a_unit_that_is_in_no_programme_is_not_at_zero(tmp_path):
    result, _ = replayed(
        "tertiary",
        tmp_path,
        scope="portfolio",
        units="unit,kind,participant,max_mw\n" + "\n".join(f"{unit},generation,P,100" for unit in "ABCD"),
        schedules="""programme,unit,date,period,minutes,energy_mwh
            PHFC,A,2024-04-01,1,60,20
            PDBF,B,2024-04-01,1,60,20
            P48,D,2024-04-01,1,60,30""",
        tertiary_offers="\n".join(
            [OFFERS, *(f"{u},{u},down,2024-04-01,1,50,30,direct,full" for u in "ABCD")]
        ),
        tertiary_prices="kind,direction,date,period,price_eur_mwh\nscheduled,down,2024-04-01,1,10",
    )
    assert lines(result, OUTCOME) == [
        "A 20 truncated_by_programme",
        "B 0 rejected_by_programme",
        "C 50 assigned",
        "D 30 truncated_by_programme",
    ]


def test_a_block_with_a_minimum_may_be_skipped_by_one_direct_activation_and_cut_by_the_next(tmp_path):
    result, _ = replayed(
        "tertiary",
        tmp_path,
        scope="portfolio",
        units="unit,kind,participant\nA,generation,P",
        tertiary_offers=f"{OFFERS},min_mw\na,A,up,2024-04-01,1,100,30,direct,divisible,50",
        tertiary_prices="kind,direction,date,period,price_eur_mwh\ndirect_q0,up,2024-04-01,1,90",
        tertiary_activations="unit,kind,direction,date,period,power_mw,start_minute,offer_id\n"
        "A,direct,up,2024-04-01,1,60,11,a",
    )
    assert lines(result, OUTCOME) == ["a - may_be_skipped"]


def test_a_limit_with_no_programme_leaves_the_block_unchecked(tmp_path):
    result, _ = replayed(
        "tertiary",
        tmp_path,
        scope="portfolio",
        units="unit,kind,participant,max_mw\nA,generation,P,400",
        limits="unit,date,period,minutes,max_mw\nA,2024-04-01,1,60,150",
        tertiary_offers=f"{OFFERS}\na,A,up,2024-04-01,1,100,30,direct,full",
        tertiary_prices="kind,direction,date,period,price_eur_mwh\nscheduled,up,2024-04-01,1,90",
    )
    assert lines(result, OUTCOME) == ["a - programme_unknown"]


def test_links_follow_what_the_operator_activated_and_a_real_time_limit_replaces_the_earlier(tmp_path):
    result, _ = replayed(
        "tertiary",
        tmp_path,
        units="unit,kind,participant,max_mw\nA,generation,P,100",
        limits="""unit,process,date,period,minutes,max_mw
            A,day_ahead,2024-04-01,2,15,2
            A,real_time,2024-04-01,2,15,8""",
        tertiary_offers=f"""{OFFERS},technical_link
            a1,A,up,2024-04-01,1,10,10,direct,full,L
            a2,A,up,2024-04-01,2,10,10,direct,full,L""",
        tertiary_needs=f"{NEEDS}\ndirect,up,2024-04-01,1,5,0\nscheduled,up,2024-04-01,2,10,",
        tertiary_activations="unit,kind,direction,date,period,power_mw\nA,scheduled,up,2024-04-01,2,8",
    )
    assert lines(result, OUTCOME) == ["a1 5 partly_assigned", "a2 8 truncated_by_security_limit"]


def test_without_a_phfc_the_programme_is_the_p48_less_its_tertiary(tmp_path):
    result, _ = replayed(
        "tertiary",
        tmp_path,
        units="unit,kind,participant,max_mw\nA,generation,P,100",
        schedules="programme,unit,date,period,minutes,energy_mwh\nP48,A,2024-04-01,1,15,25",
        tertiary_activations="unit,kind,direction,date,period,power_mw\nA,scheduled,up,2024-04-01,1,30",
        tertiary_offers=f"{OFFERS}\na,A,up,2024-04-01,1,50,30,direct,full",
        tertiary_needs=f"{NEEDS}\nscheduled,up,2024-04-01,1,50,",
    )
    assert lines(result, OUTCOME) == ["a 30 truncated_by_max_power"]


@pytest.mark.parametrize("batch_rows", [1, 1000])
def test_links_reach_across_the_end_of_the_month_before(tmp_path, monkeypatch, batch_rows):
    monkeypatch.setattr(frames, "BATCH_ROWS", batch_rows)
    # 31 March 2024 had 92 quarter-hours.
    result, findings = replayed(
        "tertiary",
        tmp_path,
        tertiary_offers=f"""{OFFERS},technical_link
            a0,A,up,2024-03-31,92,10,10,direct,full,L
            a1,A,up,2024-04-01,1,10,10,direct,full,L
            a2,A,up,2024-04-01,2,10,10,direct,full,L
            a3,A,up,2024-04-01,3,10,10,direct,full,L""",
        conditional_links="""offer_id,date,period,linked_offer_id,condition
            a2,2024-04-01,2,a0,unavailable_if_direct
            a3,2024-04-01,3,a0,unavailable_if_direct
            typo,2024-04-01,3,a2,unavailable_if_direct""",
        tertiary_needs=f"""{NEEDS}
            direct,up,2024-03-31,92,10,5
            scheduled,up,2024-04-01,1,10,
            scheduled,up,2024-04-01,2,10,
            scheduled,up,2024-04-01,3,10,""",
    )
    assert lines(result, f"{OUTCOME} link") == [
        "a1 0 closed_by_technical_link L",
        "a2 0 closed_by_conditional_link unavailable_if_direct: a0",
        "a3 10 assigned -",
    ]
    assert lines(findings, "unit period source_row", check_id="replay_link_unchecked") == ["- 3 4", "A 3 3"]


def test_an_override_of_the_tolerance_applies(tmp_path):
    result, _ = replayed(
        "tertiary",
        tmp_path,
        coefficient_overrides="name,value\ntertiary_tolerance_share,0.5",
        tertiary_offers=f"{OFFERS}\na,A,up,2024-04-01,1,15,30,direct,indivisible",
        tertiary_needs=f"{NEEDS}\nscheduled,up,2024-04-01,1,10,",
    )
    assert lines(result, OUTCOME) == ["a 15 assigned"]
