import subprocess
import sys
from datetime import date
from decimal import Decimal

import pytest

from cuadre.core.output import print_rows, print_table, print_wrapped
from cuadre.language import speaking
from cuadre.messages import Message

COLUMNS = [Message("up"), "source_row", "rows", "day", "mwh", "is_latest", "unit"]
ROW = [Message("down"), 1200, 1200, date(2025, 11, 3), Decimal("-1015.000"), True, "1,5.up"]


@pytest.mark.parametrize("print_it", [print_wrapped, lambda *table: print_table(*table, thousands=True)])
def test_a_table_follows_the_language_and_a_row_number_takes_no_mark(capsys, print_it):
    with speaking("es"):
        print_it(COLUMNS, [ROW])
    header, _, row = (" ".join(line.split()) for line in capsys.readouterr().out.splitlines())
    assert header == "a subir source_row rows day mwh is_latest unit"
    assert row == "a bajar 1200 1.200 03/11/2025 -1.015,000 sí 1,5.up"


@pytest.mark.parametrize(
    ("output_format", "expected"),
    [
        (
            "csv",
            'up,source_row,rows,day,mwh,is_latest,unit\ndown,1200,1200,2025-11-03,-1015.000,true,"1,5.up"\n',
        ),
        (
            "json",
            '[\n{"up": "down", "source_row": 1200, "rows": 1200, "day": "2025-11-03", "mwh": -1015.000, '
            '"is_latest": true, "unit": "1,5.up"}\n]\n',
        ),
    ],
)
def test_output_for_scripts_is_english_in_any_language(capsys, output_format, expected):
    with speaking("es"):
        print_rows(COLUMNS, [ROW], output_format)
    assert capsys.readouterr().out == expected


def test_redirected_output_is_utf8_where_the_system_would_use_a_code_page(tmp_path, monkeypatch):
    monkeypatch.setenv("PYTHONIOENCODING", "cp1252")

    def streams(*arguments):
        return subprocess.run([sys.executable, "-m", "cuadre", *arguments], cwd=tmp_path, capture_output=True)

    assert "Peñón".encode() in streams("init", "Peñón").stdout
    assert "Peñón→".encode() in streams("runs", "--warehouse", "Peñón→").stderr
