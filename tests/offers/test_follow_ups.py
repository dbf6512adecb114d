"""Mandatory offers that are lacking, and energy or reserve given on rejected offers. Worked on paper."""

from decimal import Decimal

from tests.offers.support import DAY, UNIT, judged


def pdbf(unit, period, energy_mwh, minutes=60, day=DAY):
    when = {"date": day, "period": period, "minutes": minutes}
    return {"programme": "PDBF", "unit": unit, "energy_mwh": energy_mwh} | when


def shortfalls(result):
    findings = result.found("constraint_offer_mandatory")
    return {(f["unit"], f["message"].split()[2]): (f["period"], f["quantity"]) for f in findings}


def test_generator_must_offer_its_headroom_up_and_its_programme_down(tmp_path):
    # Hours 1 and 2 need 100 MWh up. Hour 3 is partly limited to 350 MW, so it needs 50; later ones need none.
    unavailability = [
        {"unit": "U", "from_time": f"{DAY}T00:30:00", "to_time": f"{DAY}T01:00:00", "available_mw": 350},
        {"unit": "U", "from_time": f"{DAY}T01:00:00", "to_time": "2024-06-01T00:00:00", "available_mw": 0},
    ]
    up = [{"period": 1, "energy_mwh": 100}, {"period": 2, "energy_mwh": "99.999"}]
    rejected = {"period": 3, "energy_mwh": 50, "submitted_by": "OTHER"}
    down = [{"period": hour, "direction": "down", "energy_mwh": 300} for hour in (1, 2, 3)]
    quarters = [pdbf("U", quarter, 75, minutes=15) for quarter in range(1, 13)]
    result = judged(
        tmp_path,
        "constraint_offers",
        [*up, rejected, *down],
        schedules=quarters,
        unavailability=unavailability,
    )

    assert shortfalls(result) == {("U", "up"): (2, Decimal("50.001"))}
    assert "absent in 1 h and short in 1 h" in result.found("constraint_offer_mandatory")[0]["message"]


def test_duty_follows_the_kind_of_unit_and_needs_a_day_with_offers(tmp_path):
    units = [
        UNIT | {"unit": "STOPPED"},
        UNIT | {"unit": "PUMP", "kind": "pumping"},
        UNIT | {"unit": "IMPORT", "kind": "import"},
        UNIT | {"unit": "DEMAND", "kind": "demand"},
        UNIT | {"unit": "WIND", "priority": "renewable"},
        UNIT | {"unit": "NO_MAXIMUM", "max_mw": None},
    ]
    schedules = [pdbf("PUMP", 5, -80), pdbf("IMPORT", 6, 30), pdbf("DEMAND", 7, -9), pdbf("WIND", 8, 20)]
    inputs = {"units": units, "schedules": [*schedules, pdbf("PUMP", 5, -80, day="2024-04-11")]}
    expected = {("STOPPED", "up"): (1, 24 * 400), ("PUMP", "up"): (5, 80), ("IMPORT", "down"): (6, 30)}

    current = judged(tmp_path / "current", "constraint_offers", [{}], **inputs)
    old = judged(tmp_path / "old", "constraint_offers", [{}], forced_edition="2013", **inputs)

    assert shortfalls(current) == expected | {("WIND", "down"): (8, 20)}
    assert shortfalls(old) == expected


def test_no_duty_shows_without_a_programme(tmp_path):
    assert shortfalls(judged(tmp_path, "constraint_offers", [{}])) == {}


def test_activations_on_rejected_offers(tmp_path):
    late = {"submitted_at": f"{DAY}T09:00:00"}
    offers = [late, {"period": 43}, late | {"period": 43, "offer_id": "LATE", "price_eur_mwh": 70}]
    activation = {"unit": "U", "kind": "scheduled", "direction": "up", "date": DAY, "power_mw": 5}
    flagged = [
        {"period": 41},
        {"period": 42, "kind": "direct", "quarter": "q1", "power_mw": None, "energy_mwh": 1},
        {"period": 43, "offer_id": "LATE"},
        {"period": 43, "price_eur_mwh": 70},
    ]
    sound = [{"period": 41, "kind": "mer"}, {"period": 43, "offer_id": "A"}, {"period": 43}, {"period": 50}]
    activations = [activation | changes for changes in [*flagged, *sound]]

    result = judged(tmp_path, "tertiary_offers", offers, tertiary_activations=activations)

    findings = result.found("tertiary_activation_on_rejected_offer")
    assert sorted(finding["source_row"] for finding in findings) == [2, 3, 4, 5]
    assert (
        "(tertiary_offers.csv, row 2) is rejected under tertiary_offer_gate_closure" in findings[0]["message"]
    )


def test_assignments_on_rejected_offers(tmp_path):
    assignment = {"unit": "U", "date": DAY, "period": 11, "assigned_mw": 5}
    assignments = [assignment, assignment | {"mer": "true"}, assignment | {"date": "2024-04-11"}]
    offers = [{"power_mw": 5}, {"date": "2024-04-11"}]

    result = judged(tmp_path, "reserve_offers", offers, reserve_assignments=assignments)

    [finding] = result.found("reserve_assignment_on_rejected_offer")
    assert (finding["source_file"], finding["source_row"], finding["quantity"]) == (
        "reserve_assignments.csv",
        2,
        5,
    )


def test_an_hour_past_its_day_is_no_offer_for_the_next_day(tmp_path):
    assignment = {"unit": "U", "date": "2024-04-11", "period": 1, "assigned_mw": 10}
    result = judged(tmp_path, "reserve_offers", [{"period": 25}], reserve_assignments=[assignment])
    assert result.found("reserve_offer_inside_day")
    assert not result.found("reserve_assignment_on_rejected_offer")
