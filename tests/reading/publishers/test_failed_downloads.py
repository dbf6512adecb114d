"""What servers send in place of a file, saved under the file's name."""

import pytest

from tests.reading.publishers.support import format_of, refusal, write

NOT_FOUND = "<!DOCTYPE html>\n<html><head><title>404</title></head><body>No encontrado</body></html>"
FIREWALL = '<html style="height:100%"><body><iframe src="/x">Request unsuccessful.</iframe></body></html>'
NO_DATA = (
    '<?xml version="1.0"?><Acknowledgement_MarketDocument xmlns="urn:x">'
    "<Reason><code>999</code><text>No matching data found</text></Reason></Acknowledgement_MarketDocument>"
)


@pytest.mark.parametrize(
    ("name", "text", "quoted"),
    [
        ("marginalpdbc_20251021.1", NOT_FOUND, "'404'"),
        ("C2_liquicomun_202510.zip", FIREWALL, "'Request unsuccessful.'"),
        ("I90DIA_20251001.xls", NOT_FOUND, "'404'"),
        ("a44.xml", NO_DATA, "'No matching data found'"),
    ],
)
def test_it_is_called_a_failed_download_with_its_own_words(tmp_path, name, text, quoted):
    message = refusal(write(tmp_path / name, text))
    assert "failed download" in message
    assert quoted in message
    assert "Download it again" in message


def test_a_saved_page_is_only_a_document(tmp_path):
    assert format_of(write(tmp_path / "notes.html", NOT_FOUND))[1] is None
