import pytest

from tests.tables.reading import Inputs


@pytest.fixture
def inputs(tmp_path):
    return Inputs(tmp_path)
