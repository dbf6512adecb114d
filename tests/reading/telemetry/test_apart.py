"""Files that a second process integrates give what the first would, and their faults are worded alike."""

from dataclasses import replace
from datetime import datetime, timedelta
from decimal import Decimal

import polars as pl
import pytest

from cuadre.errors import InputError
from cuadre.pipeline.helper import Helper
from cuadre.reading.telemetry import chunks
from tests.reading.telemetry.support import (
    as_another_process,
    integrated,
    plain_source,
    sample_frame,
    send_every_plain_file_apart,
)

START = datetime(2024, 4, 10, 8)


def quarter_at(unit, power_mw, first_minute=0):
    return [(unit, START + timedelta(minutes=first_minute + minute), power_mw) for minute in range(15)]


def test_a_real_process_takes_the_plain_files_and_hands_back_one_that_needs_parsing(tmp_path, monkeypatch):
    send_every_plain_file_apart(monkeypatch)
    padded = plain_source(tmp_path / "b", quarter_at(" GEN2", 8))
    parsed = sample_frame(quarter_at("GEN2", 8)).with_row_index("source_row", 1)
    sources = [
        plain_source(tmp_path / "a", quarter_at("GEN3", 4)),
        replace(padded, batches=lambda: iter([parsed])),
        plain_source(tmp_path / "c", quarter_at("GEN1", 12) + quarter_at("GEN2", 20, 15)),
    ]
    # In this process, no plain file can be read any more.
    monkeypatch.setattr(chunks, "parquet_batches", lambda *arguments: [(1, None)])
    helper = Helper()
    try:
        quarters, _ = integrated(tmp_path, sources, call_apart=helper.call)
    finally:
        helper.close()
    # A quarter-hour at a steady power gives a quarter of it.
    assert quarters.drop_nulls("energy_mwh").select(
        "unit", "energy_mwh", "source_file", "source_row"
    ).rows() == [
        ("GEN1", 3, "c", 1),
        ("GEN2", 2, "b", 1),
        ("GEN2", 5, "c", 16),
        ("GEN3", 1, "a", 1),
    ]


def test_two_values_for_one_instant_in_two_files_are_refused_in_the_same_words(tmp_path, monkeypatch):
    send_every_plain_file_apart(monkeypatch)
    sources = [plain_source(tmp_path / name, quarter_at("GEN1", mw)) for name, mw in [("a", 4), ("b", 5)]]
    messages = []
    for call_apart in (None, as_another_process):
        with pytest.raises(InputError) as refusal:
            integrated(tmp_path, sources, call_apart=call_apart)
        messages.append(str(refusal.value))
    assert messages[0] == messages[1]


def test_powers_that_were_rounded_there_are_reported_here(tmp_path, monkeypatch):
    send_every_plain_file_apart(monkeypatch)
    source = plain_source(tmp_path / "fine", quarter_at("GEN1", 4), pl.Float64)
    finer = pl.read_parquet(source.plain_parquet.read_bytes()).with_columns(power_mw=4.0000001)
    finer.write_parquet(source.plain_parquet)
    quarters, findings = integrated(tmp_path, [source], call_apart=as_another_process)
    assert quarters["energy_mwh"][0] == Decimal(1)
    assert findings.filter(check_id="telemetry_rounded")["source_file"].to_list() == ["fine"]
