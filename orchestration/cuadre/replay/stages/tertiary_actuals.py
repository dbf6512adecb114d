"""What the operator did in tertiary regulation: its activations, and the prices that it published."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date, timedelta

import polars as pl

from cuadre.core.draft import DraftRun
from cuadre.replay.algorithms.tertiary_ladder import Activated
from cuadre.replay.stages.frames import as_integer, on_days
from cuadre.replay.stages.programmes import LOCAL_DATE, QUARTER
from cuadre.replay.stages.tertiary_inputs import LADDER, QUARTER_NUMBER


def _by_ladder(draft: DraftRun) -> pl.LazyFrame:
    """The activations, each at the quarter-hour in which it starts, with its power as `kw`."""
    rows = draft.scan_input("tertiary_activations").filter(pl.col("kind") != "mer")
    direct_energy = (pl.col("kind") == "direct") & pl.col("power_mw").is_null()
    # Direct energy shows its power only in its second quarter-hour, and may not say which of the two it is.
    first = rows.filter(~direct_energy | pl.col("quarter").ne_missing("q1"))
    second = rows.filter(direct_energy, pl.col("quarter").ne_missing("q0"))
    kw = pl.coalesce(as_integer("power_mw"), as_integer("energy_mwh").abs() * 4)
    return pl.concat(
        [
            first.filter(kw > 0).with_columns(kw=pl.when(direct_energy).then(0).otherwise(kw)),
            second.filter(kw > 0).with_columns(kw=kw, start_utc=pl.col("start_utc") - QUARTER),
        ]
    ).with_columns(date=LOCAL_DATE)


def activated(draft: DraftRun, days: Sequence[date]) -> dict[int, list[Activated]]:
    """By quarter-hour, from the day before. A block is known by its name, else by its price."""
    span = [min(days) - timedelta(days=1), max(days)]
    rows = on_days(_by_ladder(draft), span).with_row_index("row").collect().lazy()
    place = ["unit", *LADDER]
    blocks = on_days(draft.scan_result("judged_tertiary_offers"), span).select(
        *place, "technical_link", "status", block_id="offer_id", block_price="price_eur_mwh"
    )
    is_it = pl.coalesce(
        pl.col("offer_id") == pl.col("block_id"), pl.col("price_eur_mwh") == pl.col("block_price")
    )
    offered = blocks.join(rows.select("row", *place, "offer_id", "price_eur_mwh"), on=place).collect().lazy()
    named = offered.filter(is_it, status="valid").sort("block_id").unique("row", keep="first")
    joined = rows.join(named.select("row", "block_id", "block_price", "technical_link"), on="row", how="left")
    fields = joined.join(offered.select("row", has_offer=True).unique(), on="row", how="left").select(
        QUARTER_NUMBER,
        direct=pl.col("kind") == "direct",
        up=pl.col("direction") == "up",
        unit="unit",
        offer_id="block_id",
        technical_link="technical_link",
        kw="kw",
        price_cents=pl.coalesce(as_integer("price_eur_mwh"), as_integer("block_price")),
        start_minute="start_minute",
        has_offer=pl.col("has_offer").is_not_null(),
    )
    by_quarter: dict[int, list[Activated]] = defaultdict(list)
    for quarter, *terms in fields.collect().iter_rows():
        by_quarter[quarter].append(Activated(*terms))
    return by_quarter


def published_prices(draft: DraftRun) -> pl.LazyFrame:
    """Of each kind and ladder. `is_reached` is false for a direct price equal to the scheduled one."""
    prices = draft.scan_input("tertiary_prices").select(
        *LADDER, "kind", "date", "period", published_cents=as_integer("price_eur_mwh")
    )
    scheduled = prices.filter(kind="scheduled")
    direct = prices.filter(kind="direct_q0").join(
        scheduled.select(*LADDER, scheduled_cents="published_cents"), on=LADDER, how="left"
    )
    is_own_price = pl.col("published_cents").ne_missing(pl.col("scheduled_cents"))
    return pl.concat(
        [
            scheduled.with_columns(is_reached=True),
            direct.with_columns(kind=pl.lit("direct"), is_reached=is_own_price).drop("scheduled_cents"),
        ]
    )


def shown_activations(draft: DraftRun) -> pl.LazyFrame:
    """What stands for the needs of one party: each ladder that a price or its own activation shows was used.

    Of the system's needs, only the minute of the last direct one is taken.
    """
    key = ["kind", *LADDER, "date", "period"]
    own = _by_ladder(draft).filter(
        pl.col("kind").ne("direct") | pl.col("quarter").eq_missing("q0") | pl.col("power_mw").is_not_null()
    )
    minutes = draft.scan_input("tertiary_needs").group_by(key).agg(pl.col("start_minute").max())
    return (
        pl.concat([published_prices(draft).select(key), own.select(key)])
        .unique()
        .filter(pl.col("date").is_between(draft.month.first_day, draft.month.last_day))
        .join(minutes, on=key, how="left")
        .with_columns(need_kw=0)
    )
