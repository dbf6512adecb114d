"""What `cuadre settle` prints of a run."""

import pytest

from cuadre.cli.summary import print_summary
from cuadre.core.services import services
from cuadre.language import speaking
from cuadre.pipeline.request import Outcome
from tests.language.support import english_in
from tests.workbench.support import line, publish_run


@pytest.fixture
def summary_of(tmp_path, capsys):
    def printed(lines, **results):
        print_summary(Outcome(publish_run(tmp_path, lines, results=results), reused=False), tmp_path)
        return [" ".join(text.split()) for text in capsys.readouterr().out.splitlines()]

    return printed


def test_every_kind_of_finding_is_named_with_gaps_first_and_then_by_euros(summary_of):
    findings = [{"severity": "warning", "check_id": f"kind_{number}"} for number in range(30)]
    findings += [{"severity": "info", "check_id": "start_revised", "amount_eur": "900"}] * 2
    findings += [{"severity": "error", "check_id": "gap"}]
    printed = summary_of([line("a", "1.00")], findings=findings)
    assert printed[printed.index("how many EUR at stake severity finding") + 2 :][:2] == [
        "1 error A line has no amount (gap)",
        "2 1,800.00 info The measures revised a start (start_revised)",
    ]
    assert all(f"kind_{number} " in " ".join(printed) for number in range(30))


def test_a_service_that_the_month_does_not_have_is_not_named(summary_of):
    idle = {"service": "reserve", "item": "lines priced", "checked": 0, "unchecked": 0}
    idle["note"] = "no reserve assignments to settle in this month"
    assert "reserve" not in " ".join(summary_of([line("a", "1.00")], coverage=[idle])[:-4])


def test_the_summary_is_all_in_spanish_with_its_numbers(summary_of):
    lines = [
        line("a", "1234.50", assumptions=["It is a guess."]),
        line("b", None, gap="the price is missing on 2024-10-10", gap_es="falta el precio del 2024-10-10"),
    ]
    results = {
        "assumptions": [
            {"text": "It is a guess.", "remedy": "Add the meter.", "remedy_es": "Añada la medida."}
        ],
        "findings": [{"severity": "info", "check_id": "meter_differs", "amount_eur": "1500"}],
        "checks_not_made": [{"component": "start_up", "missing": "rule for code X1"}],
        "coverage": [{"service": "imbalance", "item": "lines priced", "unchecked": 1200, "note": "gaps"}],
    }
    with speaking("es"):
        printed = "\n".join(summary_of(lines, **results))
    assert english_in(printed) == []
    for words in ("1.234,50", "1.500,00", "del 10/10/2024", "regla para el código X1", "quedan 1.200"):
        assert words in printed


def test_the_run_that_estimates_demand_is_named_with_how_often_the_statement_bears_it_out(summary_of):
    coverage = [
        {"item": "measures of demand reproduced", "checked": 2, "unchecked": 1, "note": "2 of 3 hours"}
    ]
    run = [{"settlement_run": "C2", "demand_basis": "estimate"}]
    printed = " ".join(summary_of([line("a", "1.00")], coverage=coverage, settlement_run=run))
    assert "Demand in run C2 is settled on REE's estimate, and not on its meters. 2 of 3 hours." in printed
    assert "not done" not in printed


def test_checks_not_made_say_what_is_missing_and_never_pass_an_unknown_stake_for_zero(summary_of):
    checks = [
        {"component": component, "missing": missing, "at_stake_eur": stake}
        for component, missing, stake in [
            ("tertiary_non_delivery", "measure", "100.00"),
            ("tertiary_non_delivery", "measure", "50.50"),
            ("imbalance", "PHFC", None),
        ]
    ]
    printed = summary_of([line("a", "1.00")], checks_not_made=checks)
    assert "2 150.50 tertiary_non_delivery measure" in printed
    assert "1 imbalance PHFC (the stake of 1 is unknown)" in printed


def test_an_older_run_shows_its_checks_not_made_from_its_coverage(summary_of):
    row = {"service": "tertiary", "item": "checks", "checked": 1, "unchecked": 9, "note": "missing: measure"}
    assert "tertiary, checks: 9 not done (missing: measure)" in summary_of([], coverage=[row])


def test_eight_services_with_doubts_of_every_kind_fit_on_about_a_screen(summary_of):
    lines = [line(name, "1.00", service=name, assumptions=[f"Doubt of {name}."]) for name in services()]
    checks = [{"component": name, "missing": "measure", "at_stake_eur": "1.00"} for name in services()]
    findings = [{"severity": "warning", "check_id": f"kind_{number}"} for number in range(12)]
    assert len(summary_of(lines, checks_not_made=checks, findings=findings)) <= 51
