"""The day-ahead constraint offers, at the resolution of the period that is being replayed."""

from collections.abc import Sequence
from datetime import date

import polars as pl

from cuadre.core.draft import DraftRun
from cuadre.replay.stages import frames
from cuadre.replay.stages.frames import as_integer


def day_ahead_blocks(draft: DraftRun, days: Sequence[date]) -> pl.LazyFrame:
    offers = frames.on_days(frames.offers_in_scope(draft, "constraint_offers"), days)
    return frames.for_day_ahead(offers).select(
        *("unit", "direction", "date", "start_utc", "minutes", "block", *frames.SOURCE_COLUMNS),
        energy_kwh=as_integer("energy_mwh"),
        price_cents=as_integer("price_eur_mwh"),
    )


def blocks_of(periods: pl.LazyFrame, blocks: pl.LazyFrame) -> pl.LazyFrame:
    """The blocks that serve each `slot`: a unit's offer for that period, else a share of its hour's."""
    slots = periods.select("slot", "direction", "start_utc", "minutes")
    own = slots.join(blocks, on=["direction", "start_utc", "minutes"])
    shared = (
        slots.filter(pl.col("minutes") == 15)
        .with_columns(start_utc=frames.HOUR_START, minutes=pl.lit(60, pl.Int32))
        .join(blocks, on=["direction", "start_utc", "minutes"])
        .join(own, on=["slot", "unit"], how="anti")
        .with_columns(energy_kwh=frames.quarter_share(pl.col("energy_kwh")))
    )
    return pl.concat([own, shared]).drop("direction", "date", "start_utc", "minutes")
