"""Helpers that many tests share."""

import io
from pathlib import Path

import polars as pl
import pytest

from cuadre.periods import Month, period_start_utc
from cuadre.settings import Settings
from cuadre.tables import GRAIN_MINUTES, input_tables
from cuadre.workspace import Workspace

SHARED = Path(__file__).resolve().parents[2] / "shared"
needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="the reference files in ../shared are absent")
SETTLEMENT_MODELS = "+ledger +redispatch_findings +marginal_price_findings +run_findings +rules"


def typed_table(name, csv_text=None):
    """A stored input table from clean CSV text, with timestamps in UTC."""
    table = input_tables()[name]
    schema = table.stored_schema
    if csv_text is None:
        return pl.DataFrame(schema=schema)
    text = "\n".join(line.strip() for line in csv_text.strip().splitlines())
    header = text.split("\n")[0].split(",")
    rows = pl.read_csv(io.StringIO(text), schema={column: schema[column] for column in header}).to_dicts()
    for number, row in enumerate(rows, start=2):
        row |= {"source_file": f"{name}.csv", "source_row": number}
        if table.has_periods:
            row.setdefault("minutes", GRAIN_MINUTES.get(table.grain))
            row["start_utc"] = period_start_utc(row["date"], row["period"], row["minutes"])
    return pl.DataFrame(rows, schema=schema)


def workspace_with(root, month, settings=None, forced_edition=None, **csv_texts):
    """A workspace as the readers leave it: the given tables, and every other one empty."""
    workspace = Workspace(Path(root), Month.parse(month), settings or Settings(), forced_edition)
    for name in input_tables():
        workspace.write_input(name, typed_table(name, csv_texts.get(name)))
    return workspace


def settle_models(root, month, paths, overrides=None, forced_edition=None):
    """The stages from files to the ledger, without Dagster or a warehouse."""
    from cuadre.readers.loader import load_month
    from cuadre.readers.settings_file import load_settings
    from cuadre.transform import build_models
    from cuadre.validation import judge_offers

    workspace = Workspace(Path(root), Month.parse(month), load_settings(paths), forced_edition)
    load_month(workspace, paths, overrides)
    for table in ("constraint_offers", "tertiary_offers", "reserve_offers"):
        judge_offers(workspace, table)
    build_models(workspace, SETTLEMENT_MODELS)
    return workspace
