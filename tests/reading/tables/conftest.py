import pytest

from tests.reading.tables.support import Sheets


@pytest.fixture
def sheets(tmp_path):
    return Sheets(tmp_path)
