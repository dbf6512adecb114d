import shutil

import pytest

from tests.conftest import made_once, run_cuadre
from tests.pipeline.small import write_inputs


@pytest.fixture(scope="session")
def small_backfill(tmp_path_factory):
    """A folder with the two small months in `inputs`, settled side by side into `warehouse`."""

    def settle(home):
        write_inputs(home / "inputs")
        run_cuadre("settle", "2024-01..2024-02", "inputs", "--memory", "5GB", cwd=home)

    return made_once(tmp_path_factory, "small", settle)


@pytest.fixture
def home(small_backfill, tmp_path):
    """A copy of `small_backfill` to change, with the warehouse in its default place."""
    return shutil.copytree(small_backfill, tmp_path / "años [1] d'ACME #2")
