import pytest

from tests.reading.support import Inputs


@pytest.fixture
def inputs(tmp_path):
    return Inputs(tmp_path)
