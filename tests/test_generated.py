"""The generated files say what their sources say."""

import pytest

from tools.generate import GENERATED, ROOT


@pytest.mark.parametrize("name", GENERATED)
def test_generated_files_are_current(name):
    path, render = GENERATED[name]
    assert (ROOT / path).read_text(encoding="utf-8") == render(), "run python -m tools.generate"
