"""Every place shows the same money on assumptions, in a case worked on paper.

    line   EUR       no meter   no PHFC
    a      600.00    x          x
    b      -50.00    x
    c       20.00    x
    d      a gap                x
    e        7.00

No meter: 600 + 50 + 20 = 670. No PHFC: 600. In all, with `a` counted once: 670. The net would be 570.
"""

import pytest

from cuadre.cli.summary import print_summary
from cuadre.pipeline.request import Outcome
from cuadre.warehouse import Warehouse
from tests.workbench.support import MONTH, call, line, publish_run
from tests.workbench.web.site import serving


@pytest.fixture(scope="module")
def warehouse(tmp_path_factory):
    path = tmp_path_factory.mktemp("warehouse")
    assumptions = [
        {"assumption_id": "meter", "text": "No meter.", "input_table": "meters", "remedy": "Add them."},
        {"assumption_id": "phfc", "text": "No PHFC.", "input_table": "schedules", "remedy": "Add it."},
        {"assumption_id": "unused", "text": "No line assumes this."},
    ]
    lines = [
        line("a", "600.00", assumptions=["No meter.", "No PHFC."]),
        line("b", "-50.00", assumptions=["No meter."]),
        line("c", "20.00", assumptions=["No meter."]),
        line("d", None, assumptions=["No PHFC."], gap="no price"),
        line("e", "7.00"),
    ]
    publish_run(path, lines, results={"assumptions": assumptions})
    return path


def test_the_summary_of_settle(warehouse, capsys):
    print_summary(Outcome(Warehouse(warehouse).find_run(MONTH), reused=False), warehouse)
    printed = " ".join(capsys.readouterr().out.split())
    assert "Resting on assumptions: 670.00 EUR paid or charged, in 4 lines (1 with no amount)" in printed
    assert "3 670.00 meters Add them. 2 600.00 schedules Add it." in printed


def test_the_query(warehouse):
    answer = call(warehouse, "sql", "money_by_assumption", "--format", "json")
    assert answer.cells("assumption_id", "line_count", "gap_count", "gross_eur") == [
        ("meter", 3, 0, "670.00"),
        ("phfc", 2, 1, "600.00"),
    ]


def test_the_pages(warehouse):
    with serving(warehouse) as site:
        page = site.get(f"/months/{MONTH}")
        assert [row[2:] for row in page.rows("#assumptions")] == [["3", "0", "670.00"], ["2", "1", "600.00"]]
        for shown in (page, site.get(page.link("670.00 €")), site.get(page.link("670.00"))):
            assert any(tile.startswith("670.00 €") for tile in shown.texts("dl", "dd"))
