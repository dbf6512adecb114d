"""Every message has its Spanish. `python -m tools.translations` brings the catalogs up to date."""

import pytest

from tools.translations import catalogs
from tools.translations.sources import CATALOGS, messages_of


@pytest.mark.parametrize("name", CATALOGS)
def test_every_message_has_one_translation_with_its_fields(name):
    assert list(catalogs.problems(name)) == []


def test_the_compiled_catalog_is_that_of_the_sources():
    assert catalogs.COMPILED.read_bytes() == catalogs.compiled()


def test_a_new_message_is_reported(monkeypatch):
    monkeypatch.setitem(messages_of("common"), "Never said before", "errors.py")
    assert list(catalogs.problems("common")) == ["errors.py: no translation of 'Never said before'"]
