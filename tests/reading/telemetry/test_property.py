"""The integral equals exact fractions, whatever the order, the files and the size of the chunks."""

import random
from datetime import datetime, timedelta
from decimal import ROUND_HALF_UP, Decimal

import numpy as np
import polars as pl
import pyarrow as pa
import pytest

from cuadre.reading.telemetry import accumulator, chunks, exact
from tests.reading.telemetry.support import (
    QUARTER,
    exact_holds,
    exact_quarters,
    integrated,
    parsed_source,
    plain_source,
)

# October 2024 in Madrid: the day before the month, the month's start, the clock change and the month's end.
KEPT_FROM, MONTH_END = datetime(2024, 9, 29, 22), datetime(2024, 10, 31, 23)
EDGES = [KEPT_FROM, datetime(2024, 9, 30, 22), datetime(2024, 10, 27, 1), MONTH_END]
UNITS = ["B", "A", "a'b"]
STEPS_SECONDS = [0.000001, 4, 4, 60, 60, 150, 299.999999, 300, 301, 900, 2000]


def random_samples(rng, largest_w):
    samples = []
    for unit in UNITS:
        for edge in rng.sample(EDGES, 2):
            time = edge - timedelta(minutes=rng.choice([0, 5, 15, 47]))
            steps = rng.choice([STEPS_SECONDS, [60, 300], [4, 150], [600] * 9 + [1200, 60], [900]])
            for _ in range(rng.randint(1, 25)):
                samples.append((unit, time, Decimal(rng.randint(-largest_w, largest_w)).scaleb(-6)))
                time += timedelta(seconds=rng.choice(steps))
    return samples + rng.choices(samples, k=rng.choice([0, 40]))


@pytest.mark.parametrize("seed", range(48))
def test_integral_equals_exact_fractions(seed, tmp_path, monkeypatch):
    rng = random.Random(seed)
    monkeypatch.setattr(chunks, "CHUNK_ROWS", rng.choice([2, 7, 50, 1000]))
    monkeypatch.setattr(accumulator, "_FIRST_REVIEW_PARTS", rng.choice([1, 1000]))
    settings = {
        "hold_seconds": rng.choice([300, 300, 10, 4000]),
        "min_coverage": rng.choice(["0.9", "0.01", "1"]),
    }
    largest_w = rng.choice([5_000, 10**9, 10**11, 10**18 - 1])
    samples = random_samples(rng, largest_w)
    by_unit, by_time = sorted(samples), sorted(samples, key=lambda sample: sample[1])
    ordered = [by_unit, by_time, by_unit[::-1], rng.sample(samples, len(samples))][seed % 4]

    cuts = sorted(rng.choices(range(len(ordered)), k=rng.randint(0, 4)))
    sources, places = [], {}
    for number, (start, end) in enumerate(zip([0, *cuts], [*cuts, None], strict=True)):
        name, held = f"{rng.random()}-{number}", ordered[start:end]
        plain = rng.random() < 0.6
        power_type = pl.Float64 if largest_w < 10**15 and rng.random() < 0.5 else pl.Decimal(18, 6)
        sources.append(
            plain_source(tmp_path / name, held, power_type, row_group_size=9)
            if plain
            else parsed_source(name, held)
        )
        places |= {(name, row): sample for row, sample in enumerate(held, start=1 if plain else 2)}

    together = rng.randint(1, len(sources))
    bundles = [sources[:together], *sources[together:]]
    quarters, _ = integrated(tmp_path, bundles, "2024-10", dict.fromkeys(UNITS, 10**12), **settings)

    margin = timedelta(seconds=3600 if settings["hold_seconds"] < 3600 else 4500)
    near = [sample for sample in samples if KEPT_FROM - margin <= sample[1] <= MONTH_END + margin]
    held_until = exact_holds(near, settings["hold_seconds"])
    expected = exact_quarters(near, held_until, KEPT_FROM, MONTH_END, settings["min_coverage"])
    assert [row[:7] for row in quarters.rows()] == expected
    for unit, start, *_, source_file, first_row, last_row in quarters.rows():
        times = [time for name, time, _ in near if name == unit and time < start + QUARTER]
        first = min(time for time in times if held_until[unit, time] > start)
        assert places[source_file, first_row][:2] == (unit, first)
        assert last_row is None or places[source_file, last_row][:2] == (unit, max(times))


@pytest.mark.parametrize("float_type", [np.float32, np.float64])
def test_floats_read_as_their_shortest_text(float_type):
    rng = np.random.default_rng(1)
    values = (rng.integers(-(10**7), 10**7, 5000) / 10.0 ** rng.integers(0, 7, 5000)).astype(float_type)
    assert exact.power_w(pa.array(values)).tolist() == [Decimal(str(value)).scaleb(6) for value in values]


@pytest.mark.parametrize("float_type", [np.float32, np.float64])
def test_finer_floats_round_as_their_shortest_text(float_type):
    rng = np.random.default_rng(2)
    ties = (rng.integers(-(10**7), 10**7, 3000) * 10 + 5) / 10**7
    values = np.concatenate([ties, np.nextafter(ties, 0), rng.normal(0, 300, 3000)]).astype(float_type)
    expected = [Decimal(str(value)).scaleb(6).to_integral_value(ROUND_HALF_UP) for value in values]
    assert exact.power_w(pa.array(values), rounding=True).tolist() == expected
