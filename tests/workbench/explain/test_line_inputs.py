"""The view `line_inputs` and `cuadre explain` find a line's rows by different joins, and must agree."""

import pytest

from cuadre.warehouse import Warehouse
from cuadre.workbench.explain import explain_lines
from cuadre.workbench.explain.words import POINT_ROLE


@pytest.mark.parametrize("settled", ["demo_warehouse", "party_warehouse"])
def test_a_line_of_every_rule_has_the_rows_that_explain_gives(settled, request):
    store = Warehouse(request.getfixturevalue(settled))
    (run,) = store.runs()
    with store.connect("line_inputs ledger") as connection:
        chosen = connection.sql("select unnest([min(line_id), max(line_id)]) from ledger group by rule_id")
        line_ids = sorted({line_id for (line_id,) in chosen.fetchall()})
        query = """
            select line_id, input_table, source_file, source_row, start_utc
            from line_inputs where line_id in ?"""
        in_the_view = connection.execute(query, [line_ids]).fetchall()
    explained = {
        (each.line["line_id"], row.table, row.source_file, row.source_row, row.values.get("start_utc"))
        for each in explain_lines(run, line_ids)
        for row in each.inputs
        if row.role != POINT_ROLE
    }
    assert len(explained) > 2 * len(line_ids)
    assert len(in_the_view) == len(explained) and set(in_the_view) == explained
