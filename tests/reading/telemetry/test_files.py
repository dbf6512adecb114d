"""Real files through the loader: the quick path for Parquet and the table reader must agree."""

from datetime import UTC, datetime, timedelta
from decimal import Decimal

import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from cuadre.core.draft import DraftRun
from cuadre.core.periods import Month
from cuadre.core.settings import Settings
from cuadre.errors import InputError
from cuadre.reading.loader import load_month

TIMES = [datetime(2024, 4, 10, 8, tzinfo=UTC) + timedelta(minutes=minute) for minute in (0, 5, 10)]


def loaded(root, power, unit=("U", "U", "U")):
    """The first row group is clean, so a fault in the last row is met halfway through the file."""
    folder = root / "inputs"
    folder.mkdir()
    (folder / "units.csv").write_text("unit,kind,participant\nU,generation,P\n", encoding="utf-8")
    table = pa.table({"unit": unit, "time": TIMES, "power_mw": power})
    pq.write_table(table, folder / "telemetry.parquet", row_group_size=2)
    draft = DraftRun(root / "work", Month(2024, 4), Settings())
    load_month(draft, [folder])
    findings = pl.concat(draft.scan_findings(stage) for stage in ("reading", "telemetry"))
    return draft.scan_input("telemetry_quarters").collect(), findings.collect()


@pytest.mark.parametrize("unit", [("U", "U", "U"), ("U", "U", " U ")])
@pytest.mark.parametrize("power_type", [pa.float32(), pa.float64(), pa.string()])
def test_power_reads_as_it_was_written(tmp_path, power_type, unit):
    quarters, _ = loaded(tmp_path, pa.array(["346.95", "0.05", "1234.567"]).cast(power_type), unit)
    # 1,581.567 / 3 × 0.25 = 131.79725
    columns = quarters.select("energy_mwh", "max_mw", "source_row", "last_source_row")
    assert columns.rows() == [(Decimal("131.797"), Decimal("1234.567"), 1, 3)]


def test_a_mistyped_power_is_refused_with_its_row(tmp_path):
    with pytest.raises(InputError, match=r"telemetry\.parquet, row 3, column power_mw"):
        loaded(tmp_path, ["1", "1", "1O0"])


@pytest.mark.parametrize("power_type", [pa.float32(), pa.float64(), pa.string(), pa.decimal128(18, 9)])
def test_power_finer_than_a_watt_is_rounded_with_a_finding(tmp_path, power_type):
    quarters, findings = loaded(tmp_path, pa.array(["1", "0.0000014", "-0.0000025"]).cast(power_type))
    assert quarters["min_mw"].to_list() == [Decimal("-0.000003")]
    assert "telemetry_rounded" in findings["check_id"]
