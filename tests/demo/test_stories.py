"""The settled demo shows what docs/how-to/demo.md says is planted, and nothing else."""

import re
import shlex
from pathlib import Path

import pytest
from click.testing import CliRunner

from cuadre.cli import cuadre as command_line
from cuadre.warehouse import Warehouse
from tools.demo.month import operate
from tools.demo.statement import lawful_lines
from tools.demo.system import rounded

PAGE = (Path(__file__).resolve().parents[2] / "docs" / "how-to" / "demo.md").read_text(encoding="utf-8")
STORIES = re.findall(r"^\| [^|]+ \|[A-Z0-9 ]+\| (\d+)[\d, ]*\| `cuadre (.+)` \|$", PAGE, re.MULTILINE)
# These accuse nobody: they name the optional inputs that the demo leaves out.
NOT_CHECKED = {"offer_duty_not_checked", "programme_not_checked"}
PLANTED_FINDINGS = {
    ("above_lpma", "DEMO-WIND", 19),
    ("bilateral_mismatch", "DEMO-CONTRACT", 4),
    ("check_not_made", "DEMO-ZONE", 1),
    ("constraint_offer_mandatory", "DEMO-GAS1", 16),
    ("constraint_offer_up_prices", "DEMO-GAS1", 16),
    ("deviation", "DEMO-GAS2", 13),
    ("deviation", "DEMO-HYDRO", 8),
    ("offer_passed_over", "DEMO-HYDRO", 18),
    ("redispatch_on_rejected_offer", "DEMO-GAS1", 16),
    ("replay_differs", "DEMO-GAS1", 18),
    ("replay_differs", "DEMO-PUMP", 18),
    ("reserve_offer_mandatory", "DEMO-GAS2", 17),
    ("reserve_offer_sender", "DEMO-GAS2", 17),
    ("srap_breach", "DEMO-SOLAR", 30),
    ("srap_disqualified", "DEMO-SOLAR", 30),
    ("start_revised", "DEMO-GAS2", 13),
    ("telemetry_frozen", "DEMO-SOLAR", 17),
    ("telemetry_gap", "DEMO-WIND", 9),
    ("telemetry_inverted_sign", "DEMO-PUMP", 28),
    ("telemetry_meter_mismatch", "DEMO-GAS1", 10),
    ("tertiary_offer_gate_closure", "DEMO-GAS1", 12),
    ("text_not_held", None, None),
}


def rows(warehouse, query):
    with Warehouse(warehouse).connect() as connection:
        return connection.execute(query).fetchall()


def test_every_finding_is_planted(demo_warehouse):
    found = rows(demo_warehouse, "select check_id, unit, day(delivery_date) from findings")
    assert {finding for finding in found if finding[0] not in NOT_CHECKED} == PLANTED_FINDINGS


def test_every_penalty_is_planted(demo_warehouse):
    query = "select component, unit, day(delivery_date) from ledger where component like '%non_delivery'"
    assert set(rows(demo_warehouse, query)) == {
        ("redispatch_non_delivery", "DEMO-HYDRO", 8),
        ("redispatch_non_delivery", "DEMO-GAS1", 10),
        ("redispatch_non_delivery", "DEMO-GAS2", 13),
        ("reserve_non_delivery", "DEMO-GAS3", 24),
    }


def test_the_ledger_agrees_with_the_generator_on_the_statements_units(demo_warehouse):
    query = """
        select unit, 24 * (day(delivery_date) - 1) + hour(start_local), component, sum(amount_eur)
        from ledger where brp = 'DEMO-BRAVO' group by all
    """
    assert set(rows(demo_warehouse, query)) == {
        (unit.unit, hour, component, rounded(line.quantity * line.price, 2))
        for (unit, hour, component), line in lawful_lines(operate()).items()
    }


def test_no_story_of_the_page_is_left_out():
    assert len(STORIES) == PAGE.count("| `cuadre ") > 0


@pytest.mark.parametrize(("day", "command"), STORIES)
def test_a_storys_command_shows_its_day(demo_warehouse, day, command):
    options = ["--format", "csv", "--warehouse", str(demo_warehouse)]
    result = CliRunner().invoke(command_line, [*shlex.split(command), *options], catch_exceptions=False)
    assert result.exit_code == 0
    assert f"2024-04-{int(day):02d}" in result.stdout
