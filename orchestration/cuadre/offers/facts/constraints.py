"""Facts about constraint offers (P.O. 3.2 §4)."""

from datetime import UTC, date, datetime, time, timedelta

import polars as pl

from cuadre.core.draft import DraftRun
from cuadre.core.periods import MADRID
from cuadre.core.rulebook import edition_on, holds
from cuadre.offers.facts.common import OfferKind, previous, whole_minutes, with_unit


def _add_facts(blocks: pl.LazyFrame, draft: DraftRun, dates: list[date]) -> pl.LazyFrame:
    price = pl.col("price_eur_mwh")
    price_step = price - pl.col("previous_price_eur_mwh")
    real_time_notice = timedelta(minutes=draft.settings.offers.constraint_real_time_notice_minutes)
    days = _days(draft, dates)
    return (
        with_unit(blocks, draft, "kind")
        .join(days, on="date", how="left", maintain_order="left")
        .with_columns(
            previous_price_eur_mwh=previous("price_eur_mwh"),
            deadline=pl.when(pl.col("process") == "day_ahead")
            .then(pl.coalesce("day_ahead_deadline", "start_utc"))
            .otherwise(pl.col("start_utc") - real_time_notice),
        )
        .with_columns(
            block_count=pl.len().over("offer"),
            block_number_step=pl.col("block").cast(pl.Int64) - previous("block").fill_null(0),
            up_price_step_eur_mwh=pl.when(pl.col("direction") == "up").then(price_step),
            down_price_step_eur_mwh=pl.when(pl.col("direction") == "down").then(price_step),
            price_on_ordinary_day_eur_mwh=pl.when(~pl.col("negative_prices_allowed")).then(price),
            price_with_floor_eur_mwh=pl.when("edition_has_negative_prices").then(price),
            minutes_past_deadline=whole_minutes(pl.col("submitted_at") - pl.col("deadline")),
        )
    )


def _days(draft: DraftRun, days: list[date]) -> pl.LazyFrame:
    """`negative_prices_allowed` is null on a day whose auction prices are not among the inputs."""
    deadline = draft.settings.offers.constraint_day_ahead_deadline
    editions = pl.LazyFrame(
        {
            "date": days,
            "edition": [edition_on(day, draft.forced_edition) for day in days],
            "in_edition": [holds("has_negative_offer_prices", day, draft.forced_edition) for day in days],
            "day_ahead_deadline": [_on_day_before(day, deadline) for day in days],
        },
        schema_overrides={"in_edition": pl.Boolean, "day_ahead_deadline": pl.Datetime("us")},
    )
    auctions = (
        draft.scan_input("prices")
        .group_by("date")
        .agg(negative=(pl.col("price_eur_mwh") < 0).any(), known=(pl.col("market") == "day_ahead").any())
    )
    in_edition = pl.col("in_edition")
    return editions.join(auctions, on="date", how="left").select(
        "date",
        "day_ahead_deadline",
        edition_has_negative_prices=in_edition,
        negative_prices_allowed=in_edition & pl.when(pl.col("negative") | pl.col("known")).then("negative"),
        negative_price_bar=pl.when(in_edition)
        .then(pl.lit("no day-ahead or intraday price of that day among the inputs is negative"))
        .otherwise(pl.format("edition {} allows none", "edition")),
    )


def _on_day_before(day: date, clock: time | None) -> datetime | None:
    if clock is None:
        return None
    return datetime.combine(day - timedelta(days=1), clock, MADRID).astimezone(UTC).replace(tzinfo=None)


CONSTRAINT_OFFERS = OfferKind(
    table="constraint_offers",
    title="The {process} {direction} constraint offer",
    slot=("unit", "process", "direction", "start_utc", "minutes"),
    block_order=("block",),
    add_facts=_add_facts,
)
