"""The figures and tables of the report. They are exact, and each is cut to what a page can hold."""

from typing import Any

import duckdb

from cuadre.explain.evidence import records

ROWS_SHOWN = 10
# In a large month one kind of finding would otherwise fill the table.
FINDINGS_OF_A_KIND = 4

_SUMS = """
    count(*) as lines,
    count(*) - count(amount_eur) as gaps,
    sum(amount_eur) as amount_eur
"""

_QUERIES = {
    "total": f"""
        select {_SUMS},
            coalesce(sum(amount_eur) filter (where amount_eur > 0), 0) as paid_eur,
            coalesce(sum(amount_eur) filter (where amount_eur < 0), 0) as charged_eur,
            count(*) filter (where component like '%non_delivery') as penalty_lines,
            sum(amount_eur) filter (where component like '%non_delivery') as penalty_eur,
            count(*) filter (where amount_eur > 0) as paid_lines,
            count(*) filter (where amount_eur < 0) as charged_lines
        from ledger
    """,
    "components": f"select service, component, {_SUMS} from ledger group by all order by service, component",
    "participants": f"""
        select participant, {_SUMS}, count(*) over () as out_of
        from ledger group by participant
        order by abs(sum(amount_eur)) desc nulls first, participant limit {ROWS_SHOWN}
    """,
    "findings": f"""
        select *, count(*) over () as out_of from findings where amount_eur != 0
        qualify row_number() over (partition by check_id order by abs(amount_eur) desc, unit, message)
            <= {FINDINGS_OF_A_KIND}
        order by abs(amount_eur) desc, delivery_date, period, unit, message limit {ROWS_SHOWN}
    """,
    "finding_kinds": """
        select severity, check_id, count(*) as findings, sum(abs(amount_eur)) as at_stake_eur,
            min(message) as example
        from findings group by severity, check_id
        order by severity != 'error', severity != 'warning', findings desc, check_id
    """,
    "coverage": """
        from coverage where unchecked > 0 or item like '%checks' order by unchecked = 0, service, item
    """,
    "passed_over": f"""
        select *, count(*) over () as out_of from replay_differences where difference = 'passed_over'
        order by abs(amount_eur) desc nulls last, start_utc, unit, offer_id limit {ROWS_SHOWN}
    """,
    "prices": """
        select
            count(price_eur_mwh) as quarters,
            count(*) - count(price_eur_mwh) as missing_quarters,
            count(*) filter (where price_eur_mwh < 0) * 0.25 as negative_hours,
            min(price_eur_mwh) as lowest,
            max(price_eur_mwh) as highest
        from day_ahead_prices
    """,
}


def report_tables(connection: duckdb.DuckDBPyConnection) -> dict[str, list[dict[str, Any]]]:
    return {name: records(connection, query) for name, query in _QUERIES.items()}
