"""Seeded, synthetic unit-days with noise, and the diagnosis model's own SQL run on them."""

from datetime import datetime, timedelta
from itertools import product

import duckdb
import numpy as np
import polars as pl

from cuadre.core.settings.reconcile import ReconcileSettings

PROFILES = ("flat", "wind", "solar", "steps")
# `plant`: the meter agrees with the telemetry, and the noise lies between both and the programme.
REFERENCES = ("programme", "plant", "meter", "hourly_meter")
NOISE = 0.1
FIRST_DAY = datetime(2026, 12, 1)


def profile(name, rng, days):
    """A share of the unit's power, for each quarter-hour."""
    quarters = np.arange(96 * days)
    if name == "flat":
        return np.full(len(quarters), rng.uniform(0.2, 0.9))
    if name == "steps":
        return np.repeat(rng.choice([0, 0.4, 0.6, 0.8, 1], 8 * days), 12)
    if name == "solar":
        sun = np.sin((quarters % 96 - 28) / 44 * np.pi).clip(0) * (abs(quarters % 96 - 50) < 22)
        return (sun * np.repeat(rng.uniform(0.3, 1.2, days), 96)).clip(0, 1)
    waves = sum(np.sin(quarters / rng.uniform(6, 60) + rng.uniform(0, 7)) for _ in range(3))
    return (0.4 + 0.22 * waves).clip(0, 1)


def noise(rng, size):
    """Normal, uniform, or normal and lasting an hour."""
    lasting = np.convolve(rng.normal(0, NOISE, size + 3), [0.5] * 4, "valid")
    return [rng.normal(0, NOISE, size), rng.uniform(-NOISE, NOISE, size), lasting][rng.integers(3)]


def noisy_days(seed, units_of_each_kind, days, fault=None):
    """Units of 1 to 400 MW. `fault` changes a unit's quarter-hours of telemetry, and says which are still."""
    rng, frames = np.random.default_rng(seed), []
    for name, reference, number in product(PROFILES, REFERENCES, range(units_of_each_kind)):
        full_mwh = np.exp(rng.uniform(0, np.log(400))) / 4
        planned = full_mwh * profile(name, rng, days)
        true = (planned * (1 + noise(rng, len(planned)))).clip(0, full_mwh)
        telemetry, is_still = true, (true == 0) | (true == full_mwh)
        if fault:
            telemetry, is_still = fault(telemetry, is_still)
        meter = {"programme": np.nan * true, "plant": true}.get(reference, planned)
        columns = {"schedule_mwh": planned, "telemetry_mwh": telemetry, "meter_mwh": meter}
        columns |= {"min_mw": 4 * telemetry - 0.01 * ~is_still, "max_mw": 4 * telemetry}
        frame = pl.DataFrame(columns).with_row_index("quarter")
        frames.append(frame.with_columns(unit=pl.lit(f"{name} {reference} {number}")))
    start = FIRST_DAY + pl.col("quarter") * timedelta(minutes=15)
    return pl.concat(frames).with_columns(
        pl.col(pl.Float64).fill_nan(None).round(3).cast(pl.Decimal(18, 3)),
        start_utc=start,
        hour_start_utc=start.dt.truncate("1h"),
        delivery_date=start.dt.date(),
        is_hourly_meter=pl.col("unit").str.contains("hourly"),
        has_telemetry=True,
    )


def diagnosed_days(sql, quarters):
    """Each profile, reference, unit, day and diagnosis, by the compiled `telemetry_faults`."""
    settings = ", ".join(f"{value} as reconcile_{name}" for name, value in ReconcileSettings())
    with duckdb.connect() as connection:
        connection.register("given", quarters.to_arrow())
        connection.execute(
            f"""attach ':memory:' as scratch; use scratch; create schema inputs; create schema stages;
            create table watched_quarters as from given;
            create view inputs.telemetry_quarters as
                select unit, start_utc, telemetry_mwh as energy_mwh from scratch.main.watched_quarters;
            create table stages.run_settings as select {settings}"""
        )
        diagnoses = connection.execute(
            f"""select distinct split_part(unit, ' ', 1) as profile, split_part(unit, ' ', 2) as reference,
            unit, cast(start_utc as date) as day, diagnosis from ({sql})"""
        )
        return pl.DataFrame(
            diagnoses.fetchall(), ["profile", "reference", "unit", "day", "diagnosis"], orient="row"
        )
