"""The folders of ../shared/faults/claims that settle. The right amounts are those of its README."""

from decimal import Decimal

import pytest

from tests.support import SHARED, needs_shared
from tests.verdicts.settling import settled
from tests.workbench.support import call

pytestmark = needs_shared

FAULTS = SHARED / "faults" / "claims"


def differences(run, *arguments):
    result = call(run.path.parents[2], "compare", run.month, *arguments, "--format", "json", expect=None)
    return result.rows


@pytest.mark.parametrize(
    ("folder", "totals", "verdicts", "claimed_eur"),
    [
        ("early-run-estimate", {"imbalance": "-960.00", "adjustment_cost": "-11635.20"}, set(), 0),
        ("meters-without-losses", {"imbalance": "-1920.00"}, set(), 0),
        ("co-owned-unit", {"imbalance": "-3840.00"}, set(), 0),
        ("self-consumption", {}, {"open"}, 0),
        ("absent-assigned-energy", {}, {"open"}, 0),
        ("hourly-meter-split", {}, {"open"}, 0),
        ("srad-exempt-hour", {}, {"supported"}, Decimal("676.80")),
        ("omitted-plant-passes", {}, {"supported"}, 1200),
    ],
)
def test_only_what_can_be_shown_is_claimed(tmp_path, folder, totals, verdicts, claimed_eur):
    run = settled(tmp_path, "2025-11", [FAULTS / folder / "inputs"])
    with run.connect(["ledger"]) as connection:
        found = dict(
            connection.execute("select component, sum(amount_eur)::text from ledger group by 1").fetchall()
        )
    assert found.items() >= totals.items()
    rows = differences(run)
    assert ({row["verdict"] for row in rows}, sum(row["claimed_eur"] for row in rows)) == (
        verdicts,
        claimed_eur,
    )


def test_a_later_statement_is_not_set_against_an_earlier_runs_meters(tmp_path):
    folder = FAULTS / "later-run-old-meters"
    run = settled(tmp_path, "2025-11", [folder / "inputs"])
    rows = differences(run, folder / "later", "--since", "C3")
    assert {(row["verdict"], row["claimed_eur"]) for row in rows} == {("open", 0)}
    assert {row["doubt"] for row in differences(run, folder / "later")} == {"other_run"}
