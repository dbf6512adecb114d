"""A command that reads one run names its damage, and shows none of its figures."""

import pytest

from tests.warehouse.prepared import flip_a_bit
from tests.workbench.support import MONTH, call, line, publish_run


@pytest.mark.parametrize(
    "arguments",
    [
        ("explain", f"{MONTH}-a"),
        *((command, MONTH) for command in ("reconcile", "compare", "export", "report")),
    ],
)
@pytest.mark.parametrize(
    "damage", [lambda path: path.write_bytes(b"PAR1"), flip_a_bit], ids=["cut", "changed"]
)
def test_a_damaged_file_is_named(tmp_path, monkeypatch, arguments, damage):
    monkeypatch.chdir(tmp_path)
    ledger = publish_run(tmp_path / "warehouse", [line(f"{MONTH}-a", "1.00")]).result_path("ledger")
    damage(ledger)
    outcome = call(tmp_path / "warehouse", *arguments, expect=1)
    assert "results/ledger.parquet has changed" in outcome.stderr
    assert outcome.stdout == ""
