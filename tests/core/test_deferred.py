"""A module whose import is put off still works when it is wanted."""

import importlib
import subprocess
import sys

import pytest

from cuadre.core.deferred import imports_deferred


@pytest.fixture
def loaded(tmp_path, monkeypatch):
    """The file that the module `slow_library` makes as it loads."""
    mark = tmp_path / "loaded"
    (tmp_path / "slow_library.py").write_text(f"open({str(mark)!r}, 'x').close()\nANSWER = 42")
    monkeypatch.syspath_prepend(tmp_path)
    yield mark
    sys.modules.pop("slow_library", None)


def test_a_module_loads_at_its_first_use_and_later_importers_get_the_real_one(loaded):
    with imports_deferred("slow_library"):
        import slow_library
    assert not loaded.exists()
    assert slow_library.ANSWER == 42
    assert importlib.import_module("slow_library").__file__ == str(loaded.with_name("slow_library.py"))


def test_a_module_that_is_used_meanwhile_loads_once_and_stays(loaded):
    with imports_deferred("slow_library"):
        from slow_library import ANSWER
    with imports_deferred("slow_library"):
        import slow_library
    assert ANSWER == vars(slow_library)["ANSWER"] == 42


def test_great_expectations_loads_without_its_statistics_and_can_still_reach_them():
    script = """
import sys
import cuadre.offers.expectations
print(sorted({"altair", "scipy.stats"} & set(sys.modules)))
from great_expectations.expectations.core import expect_column_kl_divergence_to_be_less_than as user
print(user.stats.entropy([1, 1], base=2))
"""
    assert subprocess.check_output([sys.executable, "-c", script], text=True).split() == ["[]", "1.0"]
