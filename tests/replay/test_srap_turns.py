"""P.O. 3.11 §5.1, §6 and §7, worked on paper: disqualification, turns and the yearly summary."""

from datetime import date
from decimal import Decimal

import pytest

from cuadre.reading.telemetry.srap_samples import keep_srap_samples
from cuadre.replay.srap import check_srap
from cuadre.replay.srap.disqualification import months_after
from cuadre.warehouse import Warehouse
from tests.pricing.checks.scenario import publish_results
from tests.replay.test_srap_response import SIGNAL, at, orders, samples_frame, streamed
from tests.support import draft_with

GROUP = """unit,installed_mw,physical_unit
    SMALL1,0.5,UF
    SMALL2,1,UF
    LARGE,1.001,UF
    APART,0.5,OTHER"""


def checked(root, samples=(), month="2024-04", **tables):
    draft = draft_with(root, month, **tables)
    keep_srap_samples(draft, [streamed(samples_frame(samples))])
    check_srap(draft)
    return draft


def found(draft, check_id, *columns):
    return draft.scan_findings("srap").filter(check_id=check_id).select("unit", *columns).collect().rows()


def disqualified(draft):
    columns = ("unit", "caused_by", "basis", "disqualified_from", "eligible_from")
    return draft.scan_result("srap_disqualifications").select(columns).collect().rows()


def breach_of(unit):
    return {"samples": [(unit, 9, "0.5")], "srap_activations": orders(f"{unit},{SIGNAL},fast,,{at(60)}")}


def test_small_plants_of_a_physical_unit_share_a_breach(tmp_path):
    draft = checked(tmp_path, srap_plants=GROUP, **breach_of("SMALL1"))
    assert disqualified(draft) == [
        (unit, "SMALL1", "breach", date(2024, 4, 10), date(2024, 7, 10)) for unit in ("SMALL1", "SMALL2")
    ]


def test_a_plant_above_one_megawatt_answers_alone(tmp_path):
    draft = checked(tmp_path, srap_plants=GROUP, **breach_of("LARGE"))
    assert found(draft, "srap_disqualified") == [("LARGE",)]


def test_the_term_runs_from_the_notice(tmp_path):
    notices = "unit,notified_on\nSMALL1,2024-04-15"
    draft = checked(tmp_path, srap_plants=GROUP, srap_notices=notices, **breach_of("SMALL1"))
    assert disqualified(draft) == [
        (unit, "SMALL1", "notice", date(2024, 4, 15), date(2024, 7, 15)) for unit in ("SMALL1", "SMALL2")
    ]


@pytest.mark.parametrize(
    ("start", "end"), [(date(2023, 11, 30), date(2024, 2, 29)), (date(2024, 1, 31), date(2024, 4, 30))]
)
def test_three_months_end_on_the_last_day_of_a_shorter_month(start, end):
    assert months_after(start, 3) == end


def test_a_plant_needs_its_term_and_its_tests_before_it_is_armed(tmp_path):
    draft = checked(
        tmp_path,
        srap_plants=GROUP,
        srap_notices="""unit,notified_on,requalified_on
            SMALL1,2024-02-01,
            BACK,2024-01-10,2024-04-10
            EARLY,2024-01-11,2024-04-10
            UNTESTED,2023-12-01,
            DISARMED,2024-04-10,""",
        srap_armings="unit,armed_at,disarmed_at\n"
        + "\n".join(
            f"{unit},{SIGNAL},{at(3600)}"
            for unit in ("SMALL2", "LARGE", "BACK", "EARLY", "UNTESTED", "DISARMED")
        ),
    )
    assert found(draft, "srap_armed_disqualified") == [("EARLY",), ("SMALL2",), ("UNTESTED",)]
    assert found(draft, "srap_requalified_early") == [("EARLY",)]


def test_turns_are_shared_over_the_year_among_peers(tmp_path):
    # In each area the first plant has 48 h from January. LEADS adds 1 h; EVEN's peer catches up first.
    draft = checked(
        tmp_path,
        srap_plants="""unit,installed_mw,area,priority,enabled_to
            LEADS,10,north,,
            IDLE,10,north,,
            EVEN,10,south,,
            EVEN_PEER,10,south,,
            BOTH,10,east,,
            BOTH_PEER,10,east,,
            ALONE,10,west,,
            LEFT,10,west,,2024-03-31
            BARRED,10,west,,
            WIND,10,west,renewable,""",
        srap_notices="unit,notified_on\nBARRED,2024-03-01",
        srap_armings="unit,armed_at,disarmed_at\n"
        + "".join(
            f"{unit},2023-12-30 23:00:00,2024-01-02 23:00:00\n{unit},{SIGNAL},{at(3600)}\n"
            for unit in ("LEADS", "EVEN", "BOTH", "ALONE")
        )
        + f"EVEN_PEER,{at(-7200)},{at(-3600)}\nBOTH_PEER,{at(2)},{at(3598)}",
    )
    assert found(draft, "srap_rotation", "quantity", "reference") == [("LEADS", 49, "P.O. 3.11 §5.1")]
    # WIND is no peer of ALONE's: it should have been armed before it.
    assert found(draft, "srap_priority") == [("ALONE",)]


@pytest.mark.parametrize(
    ("armed", "out_of_order"),
    [
        ("WIND", ""),
        ("WIND HYDRO CHP", ""),
        ("HYDRO", "HYDRO"),
        ("WIND CHP", "CHP"),
        ("WIND HYDRO GAS", "GAS"),
    ],
)
def test_arming_begins_with_the_renewables_that_cannot_be_dispatched(tmp_path, armed, out_of_order):
    draft = checked(
        tmp_path,
        units="unit,kind,participant,priority\nWIND,generation,P,renewable",
        srap_plants="""unit,installed_mw,area,priority,dispatchable
            WIND,10,north,,
            HYDRO,10,north,renewable,true
            CHP,10,north,cogeneration,
            GAS,10,north,,""",
        srap_armings="unit,armed_at,disarmed_at\n"
        + "\n".join(f"{u},{SIGNAL},{at(3600)}" for u in armed.split()),
    )
    assert [unit for (unit,) in found(draft, "srap_priority")] == out_of_order.split()


def test_a_plant_is_armed_only_while_it_is_enabled(tmp_path):
    # Each is armed from the 10th to noon of the 11th, but ENDS, until midnight in Madrid.
    draft = checked(
        tmp_path,
        srap_plants="""unit,installed_mw,enabled_from,enabled_to
            FIT,10,2024-04-10,2024-04-11
            SOON,10,2024-04-11,
            LEFT,10,,2024-04-10
            ENDS,10,,2024-04-10
            ALWAYS,10,,9999-12-31""",
        srap_armings=f"unit,armed_at,disarmed_at\nENDS,{SIGNAL},2024-04-10 22:00:00\n"
        + "\n".join(
            f"{u},{SIGNAL},2024-04-11 10:00:00" for u in ("FIT", "SOON", "LEFT", "ALWAYS", "UNLISTED")
        ),
    )
    assert found(draft, "srap_armed_not_enabled", "delivery_date") == [
        ("LEFT", date(2024, 4, 11)),
        ("SOON", date(2024, 4, 10)),
    ]


def test_only_an_armed_plant_may_be_activated(tmp_path):
    draft = checked(
        tmp_path,
        srap_armings=f"unit,armed_at,disarmed_at\nARMED,{at(-60)},{SIGNAL}\nLAPSED,{at(-60)},{at(-1)}",
        srap_activations=orders(f"ARMED,{SIGNAL},fast,,", f"LAPSED,{SIGNAL},fast,,"),
    )
    assert found(draft, "srap_not_armed") == [("LAPSED",)]


def test_armed_hours_stay_in_their_month_and_count_once(tmp_path):
    # April starts at 22:00 UTC on 31 March and ends at 22:00 UTC on the 30th: 2 h + 1.5 h + 1 h.
    draft = checked(
        tmp_path,
        srap_armings=f"""unit,armed_at,disarmed_at
            A,2024-03-31 20:00:00,2024-04-01 00:00:00
            A,{SIGNAL},{at(3600)}
            A,{at(1800)},{at(5400)}
            A,2024-04-30 21:00:00,""",
    )
    months = draft.scan_result("srap_plant_months").select("unit", "armings", "armed_hours")
    assert months.collect().rows() == [("A", 3, Decimal("4.5"))]


def test_the_year_sums_the_latest_run_of_each_month(tmp_path):
    plants = "unit,installed_mw\nA,10"
    armings = (
        f"unit,armed_at,disarmed_at\nA,2024-03-01 10:00:00,2024-03-01 12:00:00\nA,{at(-1800)},{at(1800)}"
    )
    tables = {"srap_plants": plants, "srap_armings": armings}
    order = orders(f"A,{SIGNAL},fast,,{at(60)}")
    runs = [
        ("2024-03", ()),
        ("2024-04", [("A", 9, 8)]),
        ("2024-04", [("A", 0, 8), ("A", 4, 0)]),
        ("2025-01", ()),
    ]
    for number, (month, samples) in enumerate(runs):
        draft = checked(tmp_path / str(number), samples, month, srap_activations=order, **tables)
        publish_results(draft, tmp_path / "warehouse", digest=str(number))

    columns = "year, months, armed_hours, armed_mwh, activations, reduced_mw, breaches, slowest_fast_seconds"
    with Warehouse(tmp_path / "warehouse").connect() as connection:
        assert connection.execute(f"select {columns} from srap_years order by year").fetchall() == [
            (2024, 2, 3, 30, 1, 8, 0, 4),
            (2025, 1, 0, 0, 0, None, 0, None),
        ]
