"""Helpers that many tests share."""

import io
from pathlib import Path

import polars as pl
import pytest

from cuadre.core.draft import DraftRun
from cuadre.core.periods import Month, period_start_utc
from cuadre.core.settings import Settings
from cuadre.core.tables import GRAIN_MINUTES, input_tables
from cuadre.findings import findings_frame
from cuadre.pricing.build import build_models
from tests.compiled import SETTLEMENT_FOLDERS, price_compiled
from tests.scenarios.months import read_and_judge

SHARED = Path(__file__).resolve().parents[2] / "shared"
needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="the reference files in ../shared are absent")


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


def draft_with(root, month, settings=None, forced_edition=None, **csv_texts):
    """A draft as the readers leave it: the given tables, and every other one empty."""
    from cuadre.reading.loader import SOURCES_SCHEMA

    draft = DraftRun(Path(root), Month.parse(month), settings or Settings(), forced_edition)
    for name in input_tables():
        draft.write_input(name, typed_table(name, csv_texts.get(name)))
    draft.write_input("sources", pl.DataFrame(schema=SOURCES_SCHEMA))
    draft.write_input("reading_findings", findings_frame([]))
    return draft


def settle_models(root, month, paths, overrides=None, forced_edition=None, **options):
    """The stages from files to the ledger, without Dagster or a warehouse. `options` are for dbt."""
    draft = read_and_judge(Path(root), month, paths, overrides, forced_edition)
    if options:
        build_models(draft, " ".join(f"+cuadre.{name}" for name in SETTLEMENT_FOLDERS), **options)
    else:
        price_compiled(draft)
    return draft
