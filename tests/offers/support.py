"""Small offers for the tests. Times are UTC; on the delivery day Madrid is two hours ahead."""

from dataclasses import dataclass

import polars as pl

from cuadre.core.settings import Settings
from cuadre.offers import judge_offers
from tests.support import draft_with

DAY = "2024-04-10"
UNIT = {
    "kind": "generation",
    "participant": "OWNER",
    "representative": "AGENT",
    "max_mw": 400,
    "min_mw": 100,
    "testing": "false",
    "tertiary_enabled": "true",
    "reserve_enabled": "true",
    "multi_shaft": "false",
}
_SENT = {"unit": "U", "date": DAY, "submitted_by": "OWNER", "submitted_at": "2024-04-09T11:00:00"}
# Each block is for 10:00 in Madrid, 08:00 UTC.
BLOCKS = {
    "constraint_offers": _SENT
    | {"process": "day_ahead", "direction": "up", "period": 11, "minutes": 60, "block": 1}
    | {"energy_mwh": 10, "price_eur_mwh": 50},
    "tertiary_offers": _SENT
    | {"offer_id": "A", "direction": "up", "period": 41, "max_mw": 10, "price_eur_mwh": 50}
    | {"activation": "direct", "divisibility": "full"},
    "reserve_offers": _SENT | {"period": 11, "block": 1, "power_mw": 10, "price_eur_mw": 20},
}


@dataclass
class Judged:
    blocks: pl.DataFrame
    findings: pl.DataFrame
    outcomes: dict

    def found(self, check_id):
        return self.findings.filter(check_id=check_id).to_dicts()


def csv_text(rows):
    header = list(dict.fromkeys(column for row in rows for column in row))
    lines = [header, *(["" if row.get(c) is None else str(row[c]) for c in header] for row in rows)]
    return "\n".join(",".join(line) for line in lines)


def judged(root, table, blocks, month="2024-04", settings=None, forced_edition=None, **tables):
    """`blocks` are changes to the table's usual block; other tables are given as rows."""
    tables = {"units": [UNIT | {"unit": "U"}], table: [BLOCKS[table] | block for block in blocks]} | tables
    texts = {name: csv_text(rows) for name, rows in tables.items() if rows}
    draft = draft_with(root, month, Settings(offers=settings or {}), forced_edition, **texts)
    outcomes = judge_offers(draft, table)
    return Judged(
        draft.scan_result(f"judged_{table}").collect(),
        draft.scan_findings(table).collect(),
        {outcome.check_id: outcome for outcome in outcomes},
    )
