"""The checks of programmes on one party's files (`party_scenarios`), worked on paper."""

from decimal import Decimal

import polars as pl
import pytest

from cuadre.core.draft import DraftRun
from cuadre.core.periods import Month
from cuadre.core.settings import Settings
from cuadre.offers import OFFER_TABLES, judge_offers
from cuadre.reading.loader import load_month
from tests.compiled import price_compiled
from tests.conftest import made_once
from tests.pricing.checks import party_scenarios
from tests.pricing.checks.scenario import MONTH, Scenarios

# Every finding against anyone: its unit and its MWh.
BREACHES = {
    "chain_pdvp": {"pdvp_broken": "1.001"},
    "chain_phfc": {"phfc_alone": 10, "phfc_broken": 40},
    "chain_p48": {"p48_broken": 10},
    "retailer_net_seller": {"retailer_sells": 30},
    "below_lpmi": {"obliged_bought_back": 80, "obliged_below_its_energy": 10, "obliged_beyond_outage": 10},
    "above_lpma": {"cut_sold_again": 15, "beyond_relaxed": 10, "limited": 80},
    "bilateral_not_lowest": {"lone_higher": 10},
    "testing_curtailed_first": {"cut_first": 20},
    # 40 MW short for 9, 15 and 6 minutes, and 20 MW for 15.
    "tertiary_response_late": {
        "direct_late": 6,
        "direct_still": 10,
        "down_late": 4,
        "direct_half_way_told": 5,
    },
}


def build(folder):
    inputs = Scenarios()
    party_scenarios.add_to(inputs)
    draft = inputs.draft(folder, Settings(reconcile={"programme_mwh": 1}))
    price_compiled(draft, ["programme_findings"], grains=True)
    draft.scan_result("findings").sink_parquet(folder / "found.parquet")


@pytest.fixture(scope="module")
def findings(tmp_path_factory):
    return pl.read_parquet(made_once(tmp_path_factory, "party_checks", build) / "found.parquet")


def test_only_what_the_files_show_is_held_against_anyone(findings):
    breaches = findings.filter(pl.col("severity") != "info").select("check_id", "unit", "quantity")
    assert sorted(breaches.rows()) == sorted(
        (check_id, unit, Decimal(mwh)) for check_id, units in BREACHES.items() for unit, mwh in units.items()
    )


@pytest.mark.parametrize(
    ("check_id", "unit", "lacking"),
    [
        ("chain_pdvp", "pdvp_no_redispatches", "the phase 1 redispatches, the phase 2 redispatches"),
        ("chain_pdvp", "pdvp_no_pdbf", "the PDBF"),
        ("chain_phfc", None, "the intraday trades (`cleared_energy` and `nominations`)"),
        ("chain_p48", "p48_no_rr", "the RR energy"),
        ("generic_not_zero", "TRADER", "the PDBF"),
        ("default_split_intraday", "half", "the `nominations` of each of its units"),
        ("below_lpmi", "in_no_programme", "the P48, the PDVP, the PHFC"),
        ("below_lpmi", "obliged_no_phfc", "the P48, the PHFC"),
        ("below_lpmi", "obliged_no_pdbf", "the P48, the PDBF"),
        ("below_lpmi", "obliged_unexplained", "the real-time redispatches"),
        ("above_lpma", "limited_unknown", "the P48, the column `testing` of `units`"),
        ("bilateral_not_lowest", "lone_lower", "the other party's `bilateral_nominations`"),
        ("testing_curtailed_first", "cut_no_limits", "the day's `limits`"),
        ("testing_curtailed_first", "cut_no_programme", "the PHFC"),
        ("testing_curtailed_first", "cut_no_zone", "the `curtailment_factors` of its congested zone"),
        ("testing_change_unreported", "unforecast", "the `testing_forecasts`"),
        ("tertiary_response_late", "direct_half_way", "the P48"),
        ("tertiary_response_late", "direct_sparse", "more frequent `telemetry`"),
        ("tertiary_response_late", "direct_no_telemetry", "the `telemetry`"),
        ("tertiary_response_late", "unlisted", "its row of `units`"),
        ("tertiary_response_late", "maybe_in_zone", "the unit's own secondary energy"),
        ("tertiary_response_late", "direct_in_zone", "the unit's own secondary energy"),
    ],
)
def test_what_cannot_be_told_names_the_input_that_would_tell(findings, check_id, unit, lacking):
    [message] = findings.filter(
        pl.col("check_id") == "programme_not_checked",
        pl.col("unit").eq_missing(unit),
        pl.col("message").str.starts_with(f"`{check_id}`"),
    )["message"]
    assert f"for want of {lacking}." in message


def test_an_activation_delivered_in_time_is_not_called_unchecked(findings):
    of_tertiary = findings.filter(pl.col("reference") == "P.O. 7.3 §4, §9")
    assert {"direct_on_the_minute", "down_in_time"}.isdisjoint(of_tertiary["unit"])


def test_limits_that_do_not_say_their_process_accuse_no_earlier_programme(tmp_path):
    # A limit of 60 MW was met by a redispatch in real time, by an intraday trade, or not at all.
    inputs, day = Scenarios(), party_scenarios.DAY
    for unit, phfc, p48 in (("redispatched", 100, 60), ("traded", 60, 60), ("beyond", 100, 100)):
        inputs.programmes(unit, day, PDVP=[100], PHFC=[phfc], P48=[p48])
        inputs.add("limits", unit=unit, date=day, period=1, minutes=60, max_mw=60)
    inputs.redispatch("redispatched", day, "UPLTROR", [-40])
    draft = inputs.draft(tmp_path, Settings())

    price_compiled(draft, ["programme_findings"])

    found = (
        draft.scan_result("findings").filter(pl.col("reference").str.contains("3.2")).sort("unit").collect()
    )
    assert found.select("check_id", "unit").rows() == [
        ("above_lpma", "beyond"),
        ("programme_not_checked", "traded"),
    ]
    assert "the column `process`" in found["message"][1]


def test_a_limit_set_by_a_redispatch_cites_that_row(findings):
    [found] = findings.filter(unit="obliged_bought_back", check_id="below_lpmi").to_dicts()
    assert (found["source_file"], found["reference"]) == ("redispatches.csv", "P.O. 3.1 §6; P.O. 3.2 §6.1.5")
    assert found["message"].endswith("its redispatch set a limit of 200.000 MW.")


def test_a_party_may_nominate_several_units_for_one_contract(tmp_path):
    path = tmp_path / "bilateral_nominations.csv"
    path.write_text(
        "contract,nominated_by,unit,date,period,minutes,nominated_mwh\n"
        "C1,SELLER,G1,2024-10-01,12,60,60\n"
        "C1,Seller,G2,2024-10-01,12,60,40\n"
    )
    units = tmp_path / "units.csv"
    units.write_text("unit,kind,participant\nG1,generation,SELLER\nG2,generation,SELLER\n")
    draft = DraftRun(tmp_path / "draft", Month.parse(MONTH), Settings(), None)

    load_month(draft, [path, units], None)

    stored = (
        draft.scan_input("bilateral_nominations").select("nominated_by", "unit", "nominated_mwh").sort("unit")
    )
    assert stored.collect().rows() == [("SELLER", "G1", 60), ("SELLER", "G2", 40)]


def test_a_unit_in_no_programme_has_no_schedule_to_deviate_from(tmp_path):
    inputs, day = Scenarios(), party_scenarios.DAY
    for unit in ("listed", "metered", "watched"):
        inputs.unit(unit)
        inputs.series("meters", day, [40], 15, unit=unit)
    inputs.integrated("watched", day, [40])
    inputs.programmes("listed", day, first=2, PHFC=[10])
    draft = inputs.draft(tmp_path, Settings())
    for table in OFFER_TABLES:
        judge_offers(draft, table)
    price_compiled(draft, ["reconciliation"])
    first = draft.scan_result("reconciliation").filter(pl.col("meter_mwh") == 40).sort("unit").collect()
    assert first.select("unit", "deviation_mwh", "diagnosis").rows() == [
        ("listed", 40, "deviation"),
        ("metered", None, "no_schedule"),
        ("watched", None, "no_schedule"),
    ]
