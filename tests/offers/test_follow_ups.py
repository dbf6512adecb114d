"""Energy or reserve given on rejected offers. Worked on paper."""

from tests.offers.support import DAY, judged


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
