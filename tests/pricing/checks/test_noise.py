"""Noise of 10% gets no fault's diagnosis, and faults are still found under it."""

import numpy as np
import polars as pl
import pytest

from tests.compiled import first_build
from tests.pricing.checks.noisy_days import diagnosed_days, noisy_days

QUARTER_OF_DAY = np.arange(2 * 96) % 96
SPELL = (QUARTER_OF_DAY >= 40) & (QUARTER_OF_DAY < 56)
FAULTS = {
    "clock_shift": lambda mwh, still: (np.roll(mwh, 4), np.roll(still, 4)),
    "inverted_sign": lambda mwh, still: (np.where(SPELL, -mwh, mwh), still),
    "scale_error": lambda mwh, still: (10 * mwh, still),
    "frozen": lambda mwh, still: (np.where(SPELL, mwh.max() / 7, mwh), still | SPELL),
}


@pytest.fixture(scope="module")
def sql():
    return first_build()[2]["telemetry_faults"]


def test_fewer_than_one_noisy_day_in_a_thousand_gets_a_diagnosis(sql):
    quarters = noisy_days(seed=7, units_of_each_kind=8, days=31)
    # Telemetry that is 10% off its meter does disagree with it.
    is_true = (pl.col("diagnosis") == "meter_mismatch") & pl.col("reference").str.ends_with("meter")

    diagnosed = diagnosed_days(sql, quarters)

    assert diagnosed.filter(is_true).height > 1000
    assert 1000 * diagnosed.filter(~is_true).n_unique(["unit", "day"]) < quarters.height / 96


@pytest.mark.parametrize("fault", FAULTS)
def test_a_planted_fault_is_found_wherever_it_and_the_meter_move_beyond_the_tolerance(sql, fault):
    quarters = noisy_days(seed=7, units_of_each_kind=8, days=2, fault=FAULTS[fault])
    quarters = quarters.filter(pl.col("unit").str.contains("plant"))
    meter = pl.col("meter_mwh")
    days = quarters.filter((pl.col("telemetry_mwh") - meter).abs() > 0.2).group_by("unit", "delivery_date")
    planted = days.agg(is_plain=(pl.len() >= 8) & (meter.max() - meter.min() > 0.2)).filter("is_plain")

    found = diagnosed_days(sql, quarters).filter(diagnosis=fault)

    assert planted.height > 20
    assert set(planted.drop("is_plain").rows()) <= set(found.select("unit", "day").rows())
