"""P.O. 3.11 §5.2 and §6, worked on paper: one order at 10:00:00 UTC on 10 April 2024."""

from datetime import datetime, timedelta
from decimal import Decimal

import polars as pl
import pytest

from cuadre.reading.files.model import TelemetrySource
from cuadre.reading.telemetry.srap_samples import keep_srap_samples
from cuadre.replay.srap import RESULTS, check_srap
from tests.support import draft_with

SIGNAL = datetime(2024, 4, 10, 10)

# name: speed, target, seconds to the release, {seconds after the signal: MW}, (verdict, response, hold)
CASES = {
    "fast_at_the_limit": ("fast", 0, 60, {-1: 50, 3: 20, 5: 0, 30: 0}, ("complied", "in_time", "held")),
    "fast_late": ("fast", 0, 60, {-1: 50, 5: 9, 6: 0}, ("breach", "late", "held")),
    "fast_straddled": ("fast", 0, 60, {-1: 50, 3: 20, 7: 0}, ("undetermined", "too_coarse", "held")),
    "medium_at_the_limit": ("medium", 0, 60, {0: 50, 39: 5, 40: 0}, ("complied", "in_time", "held")),
    "medium_late": ("medium", 0, 60, {0: 50, 40: 5, 41: 0}, ("breach", "late", "held")),
    "slow_at_the_limit": ("slow", 0, 1000, {0: 50, 899: 5, 900: 0}, ("complied", "in_time", "held")),
    "slow_late": ("slow", 0, 1000, {0: 50, 900: 5, 901: 0}, ("breach", "late", "held")),
    "ignored": ("fast", 0, 60, {-1: 50, 4: 50, 59: 50}, ("breach", "not_reduced", None)),
    "rose_early": ("fast", 0, 60, {-1: 50, 4: 0, 59: 3}, ("breach", "in_time", "broken")),
    "rose_at_release": ("fast", 0, 60, {-1: 50, 4: 0, 60: 30}, ("complied", "in_time", "held")),
    "to_a_target": ("fast", 20, 60, {-1: 50, 4: "20.1"}, ("complied", "in_time", "held")),
    "above_a_target": ("fast", 20, 60, {-1: 50, 8: "20.11"}, ("breach", "not_reduced", None)),
    "already_stopped": ("fast", 0, 60, {-20: 0, 40: 0}, ("complied", "in_time", "held")),
    "own_consumption": ("fast", 0, 60, {-1: 50, 4: -2}, ("complied", "in_time", "held")),
    "pump_stops": ("fast", 0, 60, {-1: -80, 4: 0}, ("complied", "in_time", "held")),
    "pump_goes_on": ("fast", 0, 60, {-1: -80, 8: -80}, ("breach", "not_reduced", None)),
    "solar_at_dawn": ("fast", 0, 60, {-1: -1, 4: -1, 50: "0.5"}, ("breach", "in_time", "broken")),
    "battery_reverses": ("fast", 0, 60, {-1: 50, 8: -10}, ("breach", "not_reduced", None)),
    "silent_hold": ("fast", 0, 305, {-1: 50, 4: 0}, ("undetermined", "in_time", "too_coarse")),
    "silent": ("fast", 0, 60, {-1: 50}, ("undetermined", "no_telemetry", None)),
    "lifted_first": ("slow", 0, 60, {-1: 50, 30: 45}, ("complied", "released_early", None)),
    "no_release": ("fast", 0, None, {-1: 50, 4: 0, 200: 50}, ("undetermined", "in_time", "no_release")),
}


def at(seconds):
    return "" if seconds is None else SIGNAL + timedelta(seconds=seconds)


def samples_frame(rows):
    schema = {"unit": pl.String, "time": pl.Datetime("us"), "power_mw": pl.Decimal(18, 6)}
    return pl.DataFrame([(unit, at(s), Decimal(mw)) for unit, s, mw in rows], schema=schema, orient="row")


def streamed(frame):
    return TelemetrySource("telemetry.csv", lambda: frame.with_row_index("source_row", 1).iter_slices(7))


def orders(*rows):
    return "\n".join(["unit,activated_at,speed,target_mw,released_at", *rows])


@pytest.fixture(scope="module")
def judged(tmp_path_factory):
    draft = draft_with(
        tmp_path_factory.mktemp("srap"),
        "2024-04",
        units="unit,kind,participant\nsolar_at_dawn,generation,P\nbattery_reverses,storage,P",
        srap_activations=orders(*(f"{name},{SIGNAL},{c[0]},{c[1]},{at(c[2])}" for name, c in CASES.items())),
    )
    rows = [(name, seconds, mw) for name, case in CASES.items() for seconds, mw in case[3].items()]
    keep_srap_samples(draft, [streamed(samples_frame(reversed(rows)))])
    check_srap(draft)
    return draft


def row_of(frame, unit):
    return frame.filter(unit=unit).collect().row(0, named=True)


@pytest.mark.parametrize("name", CASES)
def test_response(judged, name):
    row = row_of(judged.scan_result("srap_responses"), name)
    assert (row["verdict"], row["response"], row["hold"]) == CASES[name][4]

    findings = judged.scan_findings("srap").filter(unit=name).collect()
    assert (
        set(findings["check_id"])
        == {
            "complied": set(),
            "breach": {"srap_breach", "srap_disqualified"},
            "undetermined": {"srap_undetermined"},
        }[row["verdict"]]
    )


def test_a_breach_gives_its_times_size_and_reference(judged):
    row = row_of(judged.scan_result("srap_responses"), "fast_late")
    assert (row["last_above_seconds"], row["on_target_seconds"], row["reduced_mw"]) == (5, 6, 50)
    finding = row_of(judged.scan_findings("srap").filter(check_id="srap_breach"), "fast_late")
    assert "within 5 s: still above its target after 5 s, and on it after 6 s" in finding["message"]
    assert (finding["reference"], finding["period"], finding["source_row"]) == ("P.O. 3.11 §6", 49, 3)


@pytest.mark.parametrize("time_unit", ["ms", "us", "ns"])
def test_parquet_and_streamed_files_keep_the_same_samples(tmp_path, time_unit):
    frame = samples_frame((unit, seconds, "1.1") for unit in "AB" for seconds in (-301, -300, 0, 4000, 4001))
    path = tmp_path / "telemetry [1].parquet"
    zoned = pl.col("time").dt.replace_time_zone("UTC").dt.convert_time_zone("Europe/Madrid")
    frame.with_columns(zoned.dt.cast_time_unit(time_unit), pl.col("power_mw").cast(float)).write_parquet(path)
    draft = draft_with(tmp_path, "2024-04", srap_activations=orders(f"B,{SIGNAL},fast,,{at(4000)}"))

    for sources in ([streamed(frame)] * 2, [TelemetrySource("telemetry.csv", None, path)]):
        keep_srap_samples(draft, sources)
        assert draft.scan_input("srap_samples").drop("source_file").collect().rows() == [
            ("B", at(seconds), Decimal("1.1"), row) for seconds, row in ((-300, 7), (0, 8), (4000, 9))
        ]


def test_a_month_without_orders_opens_no_telemetry(tmp_path):
    draft = draft_with(tmp_path, "2024-05", srap_activations=orders(f"A,{SIGNAL},fast,,"))
    keep_srap_samples(draft, [TelemetrySource("telemetry.csv", lambda: pytest.fail("it was opened"))])
    check_srap(draft)
    assert [draft.scan_result(name).collect().height for name in RESULTS] == [0, 0, 0]
    assert draft.scan_findings("srap").collect().is_empty()
