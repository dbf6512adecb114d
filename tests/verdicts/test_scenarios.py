"""Every verdict scenario gives the differences that were worked on paper."""

import pytest

from tests.verdicts.runs import compare, mismatches, scenario_files


@pytest.mark.parametrize("path", scenario_files(), ids=lambda path: path.stem)
def test_scenario(path, tmp_path):
    assert "\n[then " in path.read_text(encoding="utf-8")
    found = list(mismatches(path, compare(path, tmp_path)))
    assert not found, "\n".join(found)
