"""The euros at stake in deviations and faults of telemetry, on paper. The day-ahead price is 50."""

from decimal import Decimal

import polars as pl
import pytest

from cuadre.core.settings import Settings
from cuadre.offers import OFFER_TABLES, judge_offers
from cuadre.stored_texts import stored_message
from tests.compiled import price_compiled
from tests.conftest import made_once
from tests.language.support import in_spanish
from tests.pricing.checks.scenario import OPERATION_KINDS, PMD, Scenarios, october

DAY = october(29)


def build(folder):
    inputs = Scenarios()
    inputs.series("prices", DAY, [PMD] * 24, column="price_eur_mwh", market="day_ahead")
    for direction, prices in (("up", [30, 30, "50.10", 90]), ("down", [80, 80, "50.10", 90])):
        inputs.series(
            "balancing_prices", DAY, prices, column="price", product="imbalance", direction=direction
        )
    meters = {
        "lull": [70, 110, 100, 100],
        "even": [100, 100, "69.5", 100],
        "helpful": [100, 100, 100, 130],
        "blind": [70, 100, 100, 100],
        "unmetered": [100, None, 100, 100],
    }
    for unit, energies in meters.items():
        inputs.unit(unit, participant="BLIND" if unit == "unmetered" else unit.upper())
        inputs.programmes(unit, DAY, PHFC=[100] * 4)
        inputs.series("meters", DAY, energies, unit=unit)
    inputs.unit("fined", participant="FINED")
    inputs.programmes("fined", DAY, 15, PHFC=[0] * 4)
    inputs.series("meters", DAY, [9, 0, 0, 0], 15, unit="fined")
    inputs.tertiary("fined", DAY, 1, 40)
    for unit, telemetry in (("offset", [12, 22, 32, 42]), ("inverted", [-10, -20, -30, -40])):
        inputs.unit(unit, participant=unit.upper())
        inputs.programmes(unit, DAY, 15, PHFC=[10, 20, 30, 40])
        inputs.series("meters", DAY, [10, 20, 30, 40], 15, unit=unit)
        inputs.integrated(unit, DAY, telemetry)
    draft = inputs.draft(folder, Settings(scope="system", none_assigned=OPERATION_KINDS))
    for table in OFFER_TABLES:
        judge_offers(draft, table)
    price_compiled(draft, ["reconciliation_findings"])
    draft.scan_result("findings").sink_parquet(folder / "found.parquet")


@pytest.fixture(scope="module")
def found(tmp_path_factory):

    rows = pl.read_parquet(made_once(tmp_path_factory, "stakes", build) / "found.parquet").to_dicts()
    return {(row["unit"], row["check_id"]): row for row in rows}


@pytest.mark.parametrize(
    ("unit", "check_id", "stake_eur"),
    [
        # 30 MWh short at 80, and 10 long at 30: 30 × 30 + 10 × 20.
        ("lull", "deviation", Decimal(1100)),
        # 30.5 MWh are worth 1,528.05, but cost only 0.10 each.
        ("even", "deviation", Decimal("3.05")),
        # 30 MWh long at 90 gain 40 each, and a gain has the same sign as a loss.
        ("helpful", "deviation", Decimal(1200)),
        # 1 MWh of tertiary is not delivered: 0.2 × 100 of penalty, and 80 - 50 of imbalance.
        ("fined", "deviation", Decimal(50)),
        # Another unit of its BRP lacks a meter.
        ("blind", "deviation", None),
        # If the meter is the one that is wrong, 4 × 2 MWh more are owed at 30.
        ("offset", "telemetry_meter_mismatch", Decimal(240)),
        # The meter is right, and no amount rests on the telemetry.
        ("inverted", "telemetry_inverted_sign", None),
    ],
)
def test_what_could_be_gained_or_lost(found, unit, check_id, stake_eur):
    assert found[unit, check_id]["amount_eur"] == stake_eur


def test_one_stored_finding_reads_in_both_languages(found):
    lull = found["lull", "deviation"]
    assert lull["message"] == (
        "Off its schedule in 8 quarter-hours, by -20.000 MWh net. "
        "That day's imbalance cost 1,100.00 EUR against the day-ahead price."
    )
    assert in_spanish(stored_message(lull["message"], lull["message_parts"])) == (
        "Se apartó de su programa en 8 cuartos de hora, con un neto de -20,000 MWh. "
        "El desvío de ese día costó 1.100,00 EUR respecto al precio del mercado diario."
    )
    assert "saved 1,200.00 EUR" in found["helpful", "deviation"]["message"]
    assert found["blind", "deviation"]["message"].endswith("its imbalance cost, which is unknown.")
