"""`cuadre explain` on the demo. The journey test covers a redispatch and a removed line."""

from tests.reports.support import call, demo_rows


def explained(warehouse, condition):
    query = f"select line_id from ledger where {condition} order by start_utc desc limit 1"
    [(line_id,)] = call(warehouse, "sql", query, "--format", "json").cells("line_id")
    return call(warehouse, "explain", line_id).stdout


def test_the_block_that_sets_the_marginal_heads_the_ladder_even_if_it_is_the_units_own(demo_warehouse):
    hour = [row for row in demo_rows("reserve_assignments") if row["date"] == "2024-04-24"]
    best = max((row for row in hour if row["period"] == "23"), key=lambda row: float(row["price_eur_mw"]))
    text = explained(demo_warehouse, "component = 'reserve_non_delivery'")
    first = text.split("best price first\n")[1].splitlines()[0]
    assert "unit=DEMO-GAS3" in first
    assert f"price_eur_mw={best['price_eur_mw']}" in first


def test_a_time_says_that_it_is_in_utc(demo_warehouse):
    text = explained(demo_warehouse, "component = 'redispatch_non_delivery' and unit = 'DEMO-GAS2'")
    # The file has 13:40 in Madrid.
    assert "submitted_at=2024-04-12 11:40:00 UTC" in text
