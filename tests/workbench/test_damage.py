"""A command that reads one run names its damage, and shows none of its figures."""

import pytest

from tests.workbench.support import MONTH, call, line, publish_run


@pytest.mark.parametrize(
    "arguments",
    [
        ("explain", f"{MONTH}-a"),
        *((command, MONTH) for command in ("reconcile", "compare", "export", "report")),
    ],
)
def test_a_cut_file_is_named(tmp_path, monkeypatch, arguments):
    monkeypatch.chdir(tmp_path)
    ledger = publish_run(tmp_path / "warehouse", [line(f"{MONTH}-a", "1.00")]).result_path("ledger")
    ledger.unlink()
    ledger.write_bytes(b"PAR1")
    outcome = call(tmp_path / "warehouse", *arguments, expect=1)
    assert "results/ledger.parquet has changed" in outcome.stderr
    assert outcome.stdout == ""
