"""The duties to offer, worked on paper. A unit has 400 MW and a minimum of 100, unless it says otherwise."""

from decimal import Decimal

import polars as pl
import pytest

from cuadre.core.settings import Settings
from cuadre.offers import duties
from tests.offers.support import BLOCKS, DAY, UNIT, csv_text
from tests.support import draft_with

FINDERS = {
    "constraint_offers": duties.constraint_duty_findings,
    "tertiary_offers": duties.tertiary_duty_findings,
    "reserve_offers": duties.reserve_duty_findings,
}
NOT_CHECKED = "offer_duty_not_checked"


def findings(root, table, offers, scope="portfolio", forced_edition=None, **tables):
    """`offers` are changes to the table's usual block. They are valid unless they give a `status`."""
    blocks = [BLOCKS[table] | offer for offer in offers]
    statuses = pl.Series("status", [block.pop("status", "valid") for block in blocks], pl.String)
    texts = {name: csv_text(rows) for name, rows in (tables | {table: blocks}).items() if rows}
    draft = draft_with(root, "2024-04", Settings(scope=scope), forced_edition, **texts)
    draft.write_result(f"judged_{table}", draft.scan_input(table).collect().with_columns(statuses))
    return list(FINDERS[table](draft))


def shortfalls(found, severity="warning"):
    """The first period and the MWh lacking, by unit and by the first word of the duty."""
    return {
        (one.unit, one.message.split()[2]): (one.period, one.quantity)
        for one in found
        if one.severity == severity and one.period
    }


def said(found, *words):
    return any(one.check_id == NOT_CHECKED and all(word in one.message for word in words) for one in found)


def units(**changes):
    return [UNIT | {"unit": name} | own for name, own in changes.items()]


def programme(name, period, minutes=60, day=DAY, **energies_mwh):
    when = {"programme": name, "date": day, "period": period, "minutes": minutes}
    return [when | {"unit": unit, "energy_mwh": energy} for unit, energy in energies_mwh.items()]


def outage(unit, available_mw, start=f"{DAY}T08:00:00", end=f"{DAY}T09:00:00"):
    return {"unit": unit, "from_time": start, "to_time": end, "available_mw": available_mw}


def test_generator_must_offer_its_headroom_up_and_its_programme_down(tmp_path):
    # Hours 1 and 2 need 100 MWh up. Hour 3 is partly limited to 350 MW, so it needs 50; later ones need none.
    unavailability = [
        outage("U", 350, f"{DAY}T00:30:00", f"{DAY}T01:00:00"),
        outage("U", 0, f"{DAY}T01:00:00", "2024-06-01T00:00:00"),
    ]
    up = [{"period": 1, "energy_mwh": 100}, {"period": 2, "energy_mwh": "99.999"}]
    rejected = {"period": 3, "energy_mwh": 50, "status": "rejected"}
    down = [{"period": hour, "direction": "down", "energy_mwh": 300} for hour in (1, 2, 3)]
    quarters = [row for quarter in range(1, 13) for row in programme("PDBF", quarter, 15, U=75)]
    inputs = {"units": units(U={}), "schedules": quarters}

    found = findings(
        tmp_path, "constraint_offers", [*up, rejected, *down], unavailability=unavailability, **inputs
    )
    assert shortfalls(found) == {("U", "up"): (2, Decimal("50.001"))}
    assert any("absent in 1 h and short in 1 h" in one.message for one in found)

    # An outage would explain it all: 0.001, then 100, and 400 in each of the other 21 hours.
    found = findings(tmp_path, "constraint_offers", [*up, rejected, *down], **inputs)
    assert shortfalls(found) == {}
    assert shortfalls(found, "info") == {("U", "up"): (2, Decimal("8500.001"))}
    assert said(found, "the table unavailability")


def test_a_constraint_offer_is_owed_only_by_the_units_that_the_text_names(tmp_path):
    inputs = {
        "units": units(
            U={"kind": "demand"},
            STOPPED={},
            ABSENT={},
            RIVAL={"participant": "OTHER", "kind": "pumping"},
            TESTING={"testing": "true"},
            PUMP={"kind": "pumping"},
            MOROCCO={"kind": "import", "coordinated_capacity": "false"},
            FRANCE={"kind": "import", "coordinated_capacity": "true"},
            BORDER={"kind": "import"},
            WIND={"priority": "renewable"},
            NO_MAXIMUM={"max_mw": None},
        ),
        "schedules": [
            *programme("PDBF", 5, U=-9, PUMP=-80, RIVAL=-70, TESTING=50, WIND=20, NO_MAXIMUM=0),
            *programme("PDBF", 6, MOROCCO=30, FRANCE=30, BORDER=30),
            *programme("PHFC", 6, STOPPED=0),
            *programme("PDBF", 5, day="2024-04-11", PUMP=-80),
        ],
    }
    owed = {("STOPPED", "up"): (1, 24 * 400), ("PUMP", "up"): (5, 80), ("MOROCCO", "down"): (6, 30)}
    wind = {("WIND", "down"): (5, 20)}
    # A default offer does not show that the inputs hold the offers of the 11th.
    offers = [{}, {"date": "2024-04-11", "default_offer": "true"}]

    found = findings(tmp_path, "constraint_offers", offers, **inputs)
    assert shortfalls(found) == owed | wind
    assert said(found, "for ABSENT:", "PDBF") and said(found, "for BORDER:", "coordinated_capacity")
    assert (
        shortfalls(findings(tmp_path, "constraint_offers", offers, forced_edition="2013", **inputs)) == owed
    )
    # In the whole system's files, a unit with no row has a programme of zero and has sent no offer.
    assert shortfalls(findings(tmp_path, "constraint_offers", offers, "system", **inputs)) == owed | wind | {
        ("ABSENT", "up"): (1, 24 * 400),
        ("RIVAL", "up"): (5, 70),
    }


# In quarter-hour 41 each unit is at 250 MW, so it has 150 MW each way. That is 37.5 MWh.
# FALLING is at 120 MW in the next quarter-hour, which leaves it 20 MW downward.
_TERTIARY_UNITS = units(
    FULL={},
    SHORT={"tertiary_mw": 200},
    SLOW={"tertiary_mw": 60},
    UNTOLD={},
    ONE_WAY={},
    LAZY={},
    OUT={},
    LIMITED={},
    FALLING={},
    RAISED={},
    COLD={"fast_start": "false"},
    PUMP={"kind": "pumping"},
    NOT_ENABLED={"tertiary_enabled": "false"},
    RIVAL={"participant": "OTHER"},
)
_LOADS = {unit["unit"]: 250 for unit in _TERTIARY_UNITS} | {"COLD": 0, "PUMP": -300}
TERTIARY = {
    "offers": [
        {"unit": unit, "direction": direction, "max_mw": power_mw}
        for unit, both in {
            "FULL": (150, 150),
            "SHORT": (150, 110),
            "SLOW": (60, 60),
            "UNTOLD": (60, 150),
            "ONE_WAY": (150, 0),
            "OUT": (0, 150),
            "FALLING": (150, 0),
            "LIMITED": (150, 0),
            "RAISED": (0, 150),
            "PUMP": (200, 0),
        }.items()
        for direction, power_mw in zip(("up", "down"), both, strict=True)
    ],
    "units": _TERTIARY_UNITS,
    "schedules": [
        *programme("PHFC", 11, **_LOADS),
        *programme("P48", 11, **_LOADS | {"RAISED": 400}),
        *programme("P48", 41, 15, FALLING="62.5"),
        *programme("P48", 42, 15, FALLING=30),
    ],
    "unavailability": [outage("OUT", 250)],
    "limits": [{"unit": "LIMITED", "date": DAY, "period": 11, "minutes": 60, "min_mw": 250}],
}
# Hour 11 is called. A stopped unit owes its 400 MW, one derated to 300 owes those, and one that is
# below its minimum, at 50, owes 350. Neither 9 MW nor a running unit's room can be offered.
RESERVE = {
    "offers": [
        {"unit": unit, "power_mw": power_mw}
        for unit, power_mw in {"FULL": 400, "SHORT": 390, "DERATED": 300, "LOW": 350}.items()
    ],
    "units": units(
        FULL={},
        SHORT={},
        DERATED={},
        LOW={},
        LAZY={},
        TINY={"max_mw": 9},
        RUNNING={},
        ABSENT={},
        NOT_ENABLED={"reserve_enabled": "false"},
        RIVAL={"participant": "OTHER"},
    ),
    "schedules": programme(
        "PDVP", 11, FULL=0, SHORT=0, DERATED=0, LOW=50, LAZY=0, TINY=0, RUNNING=200, NOT_ENABLED=0, RIVAL=0
    ),
    "unavailability": [outage("DERATED", 300)],
    "reserve_needs": [{"date": DAY, "period": hour, "need_mw": need} for hour, need in ((11, 500), (12, 0))],
}


def test_all_tertiary_reserve_is_offered(tmp_path):
    found = findings(tmp_path, "tertiary_offers", **TERTIARY)
    assert shortfalls(found) == {
        ("SHORT", "down"): (41, 10),
        ("ONE_WAY", "down"): (41, Decimal("37.5")),
        ("LAZY", "up"): (41, Decimal("37.5")),
        ("LAZY", "down"): (41, Decimal("37.5")),
        ("PUMP", "down"): (41, 25),
        ("FALLING", "down"): (41, 5),
    }
    assert {one.check_id for one in found if one.severity == "warning"} == {"tertiary_offer_mandatory"}
    assert shortfalls(found, "info") == {("UNTOLD", "up"): (41, Decimal("22.5"))}
    assert said(found, "tertiary_mw")


def test_all_additional_reserve_is_offered(tmp_path):
    found = findings(tmp_path, "reserve_offers", **RESERVE)
    assert shortfalls(found) == {("SHORT", "offer"): (11, 10), ("LAZY", "offer"): (11, 400)}
    assert {one.check_id for one in found if one.severity == "warning"} == {"reserve_offer_mandatory"}
    assert said(found, "for ABSENT:", "PDVP") and said(found, "for RIVAL:", "reserve offers")


def _without(name, rows):
    return [row for row in rows if row["programme"] != name]


@pytest.mark.parametrize(
    ("table", "inputs", "accused"),
    [
        ("tertiary_offers", TERTIARY | {"unavailability": []}, {"LAZY"}),
        ("tertiary_offers", TERTIARY | {"limits": []}, {"LAZY"}),
        ("tertiary_offers", TERTIARY | {"schedules": _without("P48", TERTIARY["schedules"])}, {"LAZY"}),
        ("tertiary_offers", TERTIARY | {"schedules": []}, set()),
        ("reserve_offers", RESERVE | {"unavailability": []}, {"LAZY"}),
        ("reserve_offers", RESERVE | {"schedules": []}, set()),
        ("reserve_offers", RESERVE | {"reserve_needs": []}, set()),
    ],
)
def test_an_input_that_is_taken_away_accuses_nobody_new(tmp_path, table, inputs, accused):
    assert {unit for unit, _ in shortfalls(findings(tmp_path, table, **inputs))} == accused
