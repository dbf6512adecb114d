"""An SRAP trip's redispatch, and the choice of an upward one (P.O. 3.2 §6.1.3, §7.1), worked on paper."""

import pytest

from tests.compiled import price_compiled
from tests.replay.support import lines, run_stages, said_in_spanish
from tests.support import draft_with

DAY = "2024-04-10"
# Hour 12 starts at 09:00 UTC.
TRIPS = {
    "PAID": "09:00:00,10:00:00,",
    "UNPAID": "09:30:00,10:15:00,20",
    "SHORT": "09:00:00,10:00:00,",
    "IN_P48": "09:00:00,09:30:00,",
    "PUMP": "09:00:00,10:00:00,",
    "OPEN": "09:00:00,,",
    "UNKNOWN": "09:00:00,10:00:00,",
}
# Each candidate's constraint, technical minimum and blocks. LATE alone has a real-time offer.
CANDIDATES = {
    "DEAR": ("north", 0, [(100, 90)]),
    "CHEAP": ("north", 0, [(30, 60), (70, 100)]),
    "SMALL": ("north", 0, [(10, 1)]),
    "BEST": ("south", 0, [(100, 70)]),
    "WORSE": ("south", 0, [(10, 5), (90, 95)]),
    "TAKEN": ("east", 0, [(100, 90)]),
    "STOPPED": ("east", 150, [(400, 10)]),
    "LATE": ("live", 0, [(100, 70)]),
    "NEARER": ("live", 0, [(100, 45)]),
    "FARTHER": ("live", 0, [(100, 5)]),
}


def table(header, rows):
    return "\n".join([header, *rows])


def order(unit, terms):
    start, end, target = terms.split(",")
    return f"{unit},{DAY} {start},fast,{end and f'{DAY} {end}'},{target}"


@pytest.fixture(scope="module")
def findings(tmp_path_factory):
    """PMD is 50 in hour 12 and 80 in hour 13. The SRAP plants are programmed at 60 MW."""
    programmes = [
        f"PHFC,{unit},{DAY},{hour},60,{-60 if unit == 'PUMP' else 60}"
        for unit in TRIPS.keys() - {"UNKNOWN"}
        for hour in (12, 13)
    ]
    programmes += [row.replace("PHFC", "P48") for row in programmes if "IN_P48" not in row]
    moved = [("PAID", "UPLMER", -60), ("SHORT", "UPLMER", -45), ("LATE", "UPOTROR", 50)]
    moved += [(unit, "UPOPVPV", 50) for unit in ("DEAR", "BEST", "TAKEN")]
    draft = draft_with(
        tmp_path_factory.mktemp("duties"),
        "2024-04",
        units=table(
            "unit,kind,participant,min_mw",
            [f"{unit},{'pumping' if unit == 'PUMP' else 'generation'},P," for unit in TRIPS]
            + [f"{unit},generation,P,{least}" for unit, (_, least, _) in CANDIDATES.items()],
        ),
        prices=f"market,date,period,minutes,price_eur_mwh\nday_ahead,{DAY},12,60,50\nday_ahead,{DAY},13,60,80",
        schedules=table(
            "programme,unit,date,period,minutes,energy_mwh", [*programmes, f"P48,IN_P48,{DAY},12,60,30"]
        ),
        srap_activations=table(
            "unit,activated_at,speed,released_at,target_mw", map(order, TRIPS, TRIPS.values())
        ),
        redispatches=table(
            "unit,code,date,period,minutes,energy_mwh",
            (f"{unit},{code},{DAY},12,60,{mwh}" for unit, code, mwh in moved),
        ),
        redispatch_candidates=table(
            "constraint_id,unit,process,date,period,minutes",
            (
                f"{name},{unit},{'real_time' if name == 'live' else 'day_ahead'},{DAY},12,60"
                for unit, (name, _, _) in CANDIDATES.items()
            ),
        ),
        constraint_offers=table(
            "unit,process,direction,date,period,minutes,block,energy_mwh,price_eur_mwh",
            (
                f"{unit},{'real_time' if unit == 'LATE' else 'day_ahead'},up,{DAY},12,60,"
                f"{number},{mwh},{price}"
                for unit, (_, _, blocks) in CANDIDATES.items()
                for number, (mwh, price) in enumerate(blocks, start=1)
            ),
        ),
    )
    run_stages(draft)
    price_compiled(draft, ["srap_redispatch_findings", "upward_choice_findings"], grains=True)
    return draft.scan_result("findings").sort("unit").collect()


def test_a_trip_brings_its_redispatch(findings):
    missing = findings.filter(check_id="srap_redispatch_missing").sort("unit")
    assert lines(missing, "unit period quantity") == ["PUMP 45 60", "SHORT 45 15", "UNPAID 47 30"]
    # The last is 40 MW for half an hour at 50, and for a quarter of an hour at 80.
    worths = missing["message"].str.extract(r"worth (\S+) EUR")
    assert worths.to_list() == ["3,000.00", "750.00", "1,800.00"]
    assert missing["amount_eur"].is_null().all()


def test_a_trip_with_no_release_or_no_programme_is_not_checked(findings):
    first, second = lines(findings, "unit message", check_id="srap_redispatch_not_checked")
    assert first.startswith("OPEN") and "released_at" in first
    assert second.startswith("UNKNOWN") and "PHFC" in second


def test_an_upward_redispatch_takes_the_cheapest_candidate(findings):
    """BEST's 3,500 beats 10 × 5 + 40 × 95, and SMALL cannot give 50 MWh."""
    assert lines(
        findings, "unit quantity amount_eur reference message", check_id="redispatch_not_cheapest"
    ) == [
        # 30 × 60 + 20 × 100.
        "CHEAP 50 700 P.O. 3.2 §6.1.3 a) DEAR was raised by 50.000 MWh for 4,500.00 EUR. "
        "This unit offered the same energy for 3,800.00 EUR, "
        "which would have cost the system 700.00 EUR less.",
        # In real time the cost is the distance from PMD: 20 for LATE, 5 for NEARER and 45 for FARTHER.
        "NEARER 50 750 P.O. 3.2 §7.1 LATE was raised by 50.000 MWh for 3,500.00 EUR. "
        "This unit offered the same energy for 2,250.00 EUR, "
        "which would have cost the system 750.00 EUR less.",
    ]


def test_a_candidate_that_would_have_to_start_is_not_checked(findings):
    (said,) = lines(findings, "unit message", check_id="redispatch_choice_not_checked")
    assert said.startswith("TAKEN") and "show STOPPED running" in said


def test_the_findings_can_be_said_in_spanish(findings):
    spanish = said_in_spanish(findings.select("message", "message_parts").rows())
    assert any("Se subió 50,000 MWh el programa de DEAR por 4.500,00 EUR" in text for text in spanish)
