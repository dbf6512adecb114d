"""`cuadre explain` on the demo. The journey test covers a redispatch and a removed line."""

from cuadre.language import speaking
from cuadre.warehouse import Warehouse
from cuadre.workbench.explain import as_text, explain_lines
from cuadre.workbench.explain.text import SCREEN_LINES, SCREEN_WIDTH
from tests.language.support import english_in
from tests.workbench.support import call, demo_rows


def explained(warehouse, condition, *options):
    query = f"select line_id from ledger where {condition} order by start_utc desc limit 1"
    [(line_id,)] = call(warehouse, "sql", query, "--format", "json").cells("line_id")
    return call(warehouse, "explain", line_id, *options).stdout


def test_the_block_that_sets_the_marginal_heads_the_ladder_even_if_it_is_the_units_own(demo_warehouse):
    hour = [row for row in demo_rows("reserve_assignments") if row["date"] == "2024-04-24"]
    best = max((row for row in hour if row["period"] == "23"), key=lambda row: float(row["price_eur_mw"]))
    text = explained(demo_warehouse, "component = 'reserve_non_delivery'", "--all")
    first = text.split("best price first\n")[1].splitlines()[0]
    assert "unit=DEMO-GAS3" in first
    assert f"price_eur_mw={best['price_eur_mw']}" in first


def test_times_are_those_of_the_clock_in_madrid(demo_warehouse):
    condition = "component = 'redispatch_non_delivery' and unit = 'DEMO-GAS2' and period = 10"
    text = explained(demo_warehouse, condition, "--all")
    # Hour 10 and quarter-hour 37 both start at nine, and the offer's file has 13:40.
    assert "2024-04-13 09:00–10:00 Madrid time" in text
    assert "2024-04-13 09:00–09:15 unit=DEMO-GAS2 date=2024-04-13 period=37" in text
    assert "submitted_at=2024-04-12 13:40 " in text
    assert "UTC" not in text


def test_a_line_of_every_rule_fits_on_a_screen_and_all_adds_the_rest(demo_warehouse):
    run = Warehouse(demo_warehouse).find_run("2024-04")
    samples = run.connect().execute("select min(line_id) from ledger group by rule_id").fetchall()
    explanations = list(explain_lines(run, [line_id for (line_id,) in samples]))
    assert max(len(explanation.inputs) for explanation in explanations) > SCREEN_LINES
    for explanation in explanations:
        brief, whole = as_text(explanation), as_text(explanation, everything=True)
        assert len(brief.splitlines()) <= SCREEN_LINES
        assert max(map(len, brief.splitlines())) <= SCREEN_WIDTH
        assert explanation.reference in brief
        places = [f"{row.source_file}, row {row.source_row}:" for row in explanation.inputs]
        assert places[0] in brief
        assert all(place in whole for place in places)
        with speaking("es"):
            brief, whole = as_text(explanation), as_text(explanation, everything=True)
        assert len(brief.splitlines()) <= SCREEN_LINES
        assert max(map(len, brief.splitlines())) <= SCREEN_WIDTH
        assert english_in(brief + whole) == []
