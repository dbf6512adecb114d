"""The commands that only read must not pay for the libraries that settle."""

import pytest

from tests.workbench.support import MONTH, line, publish_run

HEAVY = {"dagster", "dbt", "great_expectations", "numpy", "pandas", "polars", "pyarrow", "pydantic"}


@pytest.mark.parametrize("command", ["diff", "compare", "export", "report"])
def test_no_heavy_library_is_imported(tmp_path, cuadre, command):
    statement = "component,unit,date,period,minutes,amount_eur\nredispatch,GEN1,2024-10-10,1,60,2.00"
    for amount in ("1.00", "2.00"):
        publish_run(tmp_path / "warehouse", [line("a", amount)], statement=statement)
    log = cuadre(command, MONTH, cwd=tmp_path, env={"PYTHONPROFILEIMPORTTIME": "1"}).stderr
    imported = {row.split("|")[-1].strip().split(".")[0] for row in log.splitlines()}
    assert "duckdb" in imported
    assert not imported & HEAVY
