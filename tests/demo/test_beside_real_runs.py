"""The demo's euros never join a user's own."""

import re
import shlex
import shutil

import pytest

from cuadre.errors import UsageError
from cuadre.warehouse import Warehouse
from tests.warehouse.prepared import latest_amount, publish_run, snapshot
from tests.workbench.support import call


@pytest.mark.parametrize("demo", ["demo_warehouse", "party_warehouse"])
def test_a_real_month_is_refused_until_the_demo_is_removed(tmp_path, request, demo):
    folder = shutil.copytree(request.getfixturevalue(demo), tmp_path / "warehouse")
    with pytest.raises(UsageError, match=r"holds the synthetic demo.*--warehouse DIR") as refusal:
        publish_run(folder, 1, month="2026-01", units=["GEN1"])
    (removal,) = re.findall(r"^  cuadre (remove \S+ \S+)", str(refusal.value), re.MULTILINE)
    call(folder, *shlex.split(removal))
    publish_run(folder, 1, month="2026-01", units=["GEN1"])
    assert list(Warehouse(folder).latest_runs()) == ["2026-01"]
    assert latest_amount(folder, "2026-01") == 1


def test_the_demo_is_refused_beside_a_real_month_before_any_work(tmp_path):
    publish_run(tmp_path, 1, month="2026-01", units=["GEN1"])
    before = snapshot(tmp_path)
    refused = call(tmp_path, "demo", expect=2)
    assert "holds real months" in refused.stderr and "--warehouse" in refused.stderr
    assert snapshot(tmp_path) == before
