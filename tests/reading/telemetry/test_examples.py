"""Integrals worked on paper, and samples that must be refused or handed to the table reader."""

from dataclasses import replace
from datetime import datetime, timedelta
from decimal import Decimal

import polars as pl
import pyarrow as pa
import pytest

from cuadre.errors import InputError
from cuadre.reading.files.model import TelemetrySource
from cuadre.reading.telemetry import QUARTERS_SCHEMA, chunks, exact
from tests.reading.telemetry.support import integrated, parsed_source, plain_source, sample_frame

START = datetime(2024, 4, 10, 8)


def samples(power_by_second, unit="U", start=START):
    return [(unit, start + timedelta(seconds=second), power) for second, power in power_by_second.items()]


def energies(root, power_by_second, **settings):
    quarters, _ = integrated(root, [parsed_source("a.csv", samples(power_by_second))], **settings)
    return [None if energy is None else str(energy) for energy in quarters["energy_mwh"]]


def test_mean_is_weighted_by_time(tmp_path):
    # (100 × 60 + 200 × 240 + 40 × 300 + 40 × 240) / 840 × 0.25, and a minute of the next quarter-hour.
    assert energies(tmp_path, {0: 100, 60: 200, 300: 40, 660: 40}) == ["22.500", None]


@pytest.mark.parametrize(
    ("power", "energy"), [("0.002", "0.001"), ("-0.010", "-0.003"), ("0.001999", "0.000")]
)
def test_ties_round_away_from_zero(tmp_path, power, energy):
    assert energies(tmp_path, dict.fromkeys([0, 300, 600], power)) == [energy]


@pytest.mark.parametrize(("last_second", "energy"), [(510, "25.000"), (509.999999, None)])
def test_ninety_percent_is_enough(tmp_path, last_second, energy):
    assert energies(tmp_path, dict.fromkeys([0, 300, last_second], 100)) == [energy]


def test_hold_and_coverage_are_settings(tmp_path):
    assert energies(tmp_path, {0: 8}, hold_seconds=2250, min_coverage="0.5") == ["2.000"] * 3


def test_sample_holds_into_the_month_from_another_file(tmp_path):
    midnight = datetime(2024, 3, 31, 22)
    march = parsed_source("march.csv", samples({-100: 900}, start=midnight))
    april = parsed_source("april.csv", samples({200: 0, 500: 0, 800: 0}, start=midnight))
    quarters, findings = integrated(tmp_path, [march, april])

    assert quarters.row(1) == ("U", midnight, 50, 900, 3, 0, 900, "march.csv", 2, None)
    [thin] = findings.to_dicts()
    assert (thin["check_id"], thin["period"], thin["source_row"]) == ("telemetry_low_coverage", 2, 4)


def test_the_last_row_is_that_after_an_outage(tmp_path):
    quarters, _ = integrated(tmp_path, [parsed_source("a.csv", samples({0: 4, 400: 4, 700: 4, 950: 4}))])
    assert quarters.select("source_row", "last_source_row").rows() == [(2, 4), (4, 5)]


def test_a_file_between_others_that_overlap_keeps_its_samples(tmp_path):
    early, late = samples({0: 4, 60: 4}), samples({180: 4, 240: 4, 500: 4, 800: 4})
    files = enumerate([early, early, samples({120: 64}), late, late])
    quarters, _ = integrated(tmp_path, [parsed_source(f"{number}.csv", rows) for number, rows in files])
    # (64 × 60 + 4 × 840) / 900 × 0.25
    assert quarters.select("energy_mwh", "sample_count").row(0) == (2, 7)


def test_a_clash_at_the_end_of_a_file_that_holds_another_is_refused(tmp_path):
    files = enumerate([{0: 4, 60: 4, 120: 4}, {60: 4}, {120: 5, 180: 5}])
    with pytest.raises(InputError, match="unit U already has 4 MW"):
        integrated(tmp_path, [parsed_source(f"{number}.csv", samples(rows)) for number, rows in files])


def test_repeats_count_once_and_are_reported(tmp_path):
    steady = samples({0: 4, 300: 4, 600: 4})
    quarters, findings = integrated(tmp_path, [parsed_source(name, steady) for name in ("a.csv", "b.csv")])
    assert quarters.select("energy_mwh", "sample_count", "source_file").rows() == [(1, 3, "a.csv")]
    assert findings["message"].to_list() == [
        "Telemetry samples that repeat an earlier one, and count once: 3."
    ]
    assert list((tmp_path / "temp" / "telemetry").iterdir()) == []


@pytest.mark.parametrize("chunk_rows", [1, 1000])
@pytest.mark.parametrize("second_file", [{300: "4.5", 600: 4}, {0: 4, 300: "4.5", 600: 4}])
def test_two_values_at_one_instant_are_refused(tmp_path, monkeypatch, chunk_rows, second_file):
    monkeypatch.setattr(chunks, "CHUNK_ROWS", chunk_rows)
    sources = [parsed_source("b.csv", samples(second_file)), parsed_source("a.csv", samples({0: 4, 300: 4}))]
    with pytest.raises(InputError) as raised:
        integrated(tmp_path / "a [b]'s", sources)
    assert str(raised.value) == (
        f"b.csv, row {len(second_file)}, column power_mw, value '4.5': unit U already has 4 MW at "
        "2024-04-10 08:05:00 UTC, in a.csv, row 3; expected one value for each instant"
    )


@pytest.mark.parametrize("powers", [(1, 2), (1, 1, 2), (1, 2, 1)])
@pytest.mark.parametrize("clash_seconds", [0, 60, 120])
def test_one_clash_is_found_anywhere_in_a_chunk(tmp_path, clash_seconds, powers):
    rows = [
        sample
        for seconds in (0, 60, 120)
        for power in (powers if seconds == clash_seconds else [1])
        for sample in samples({seconds: power})
    ]
    with pytest.raises(InputError, match="unit U already has 1 MW"):
        integrated(tmp_path, [parsed_source("a.csv", rows)])


def test_clashes_within_a_file_are_listed_up_to_a_screenful(tmp_path):
    clashing = samples(dict.fromkeys(range(25), 1)) + samples(dict.fromkeys(range(25), 2))
    with pytest.raises(InputError, match="and 5 more"):
        integrated(tmp_path, [plain_source(tmp_path / "a.parquet", clashing)])


@pytest.mark.parametrize("time_unit", ["ms", "ns"])
@pytest.mark.parametrize("power_type", [pl.Decimal(5, 2), pl.Decimal(38, 12), pl.Float64, pl.Float32])
def test_plain_parquet_types_are_read_exactly(tmp_path, power_type, time_unit):
    source = plain_source(tmp_path / "a.parquet", samples({0: "346.95", 1: "-0.07"}), power_type, time_unit)
    quarters, _ = integrated(tmp_path, [source])
    assert quarters.select("min_mw", "max_mw", "covered_seconds").rows() == [
        (Decimal("-0.07"), Decimal("346.95"), 301)
    ]


@pytest.mark.parametrize(
    "column",
    [
        pa.array([1.0, None]),
        pa.array([1.0, float("nan")]),
        pa.array([1.0, float("-inf")]),
        pa.array([0.0000005]),
        pa.array([0.0000005], pa.float32()),
        pa.array([1e13]),
        pa.array([10**13]),
        pa.array([Decimal("1.0000001")]),
        pa.array([Decimal(10**12)]),
        pa.array([Decimal(2**64 + 1)]),
        pa.array(["1"]),
    ],
    ids=lambda column: f"{column.type} {column[-1]}",
)
def test_power_that_is_not_exact_is_not_vouched_for(column):
    assert exact.power_w(column) is None


def test_time_finer_than_a_microsecond_is_not_vouched_for():
    assert exact.time_us(pa.array([1_001], pa.timestamp("ns", "UTC"))) is None


def test_table_reader_takes_over_from_the_first_batch_that_is_not_plain(tmp_path):
    clean = samples(dict.fromkeys(range(0, 900, 100), 4))
    padded = [(" U" if row == 4 else unit, *rest) for row, (unit, *rest) in enumerate(clean)]
    frame = sample_frame(clean).with_row_index("source_row", 1)
    source = replace(
        plain_source(tmp_path / "a.parquet", padded, row_group_size=3), batches=lambda: iter([frame])
    )
    quarters, findings = integrated(tmp_path, [source])
    assert quarters.select("unit", "energy_mwh", "sample_count").row(0) == ("U", 1, 9)
    assert "telemetry_repeated" not in findings["check_id"]


def test_faults_of_all_files_come_together(tmp_path):
    frame = sample_frame(samples({0: 1})).with_row_index("source_row", 2).with_columns(power_mw=1e-7)
    with pytest.raises(InputError) as raised:
        integrated(tmp_path, [TelemetrySource(name, lambda: iter([frame])) for name in ("a.csv", "b.csv")])
    assert str(raised.value).splitlines() == [
        f"{name}.csv: expected times to the microsecond and powers to the watt in rows 2 to 2"
        for name in "ab"
    ]


def test_telemetry_of_another_month_is_reported(tmp_path):
    quarters, findings = integrated(
        tmp_path, [plain_source(tmp_path / "a.parquet", samples({0: 1}))], "2024-06"
    )
    assert quarters.is_empty()
    assert findings["check_id"].to_list() == ["telemetry_outside_month"]


def test_no_telemetry_gives_an_empty_table(tmp_path):
    quarters, findings = integrated(tmp_path, [])
    assert (quarters.schema, quarters.height, findings.height) == (QUARTERS_SCHEMA, 0, 0)
