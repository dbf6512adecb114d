"""Facts about constraint offers (P.O. 3.2 §4)."""

from datetime import UTC, date, datetime, time, timedelta

import polars as pl

from cuadre.core.draft import DraftRun
from cuadre.core.periods import MADRID, periods_in_day
from cuadre.core.rulebook import Rulebook, holds
from cuadre.messages import Message
from cuadre.offers.facts.common import OfferKind, previous, whole_minutes, with_unit


def _add_facts(blocks: pl.LazyFrame, draft: DraftRun, dates: list[date]) -> pl.LazyFrame:
    # A block of no energy offers nothing. It keeps its number, and its price does not count.
    is_offered = pl.col("energy_mwh") != 0
    price = pl.when(is_offered).then("price_eur_mwh")
    price_step = price - pl.col("previous_price_eur_mwh")
    last_offer = pl.when(is_offered).then("offer").forward_fill().shift()
    real_time_notice = timedelta(minutes=draft.settings.offers.constraint_real_time_notice_minutes)
    is_negative_day = pl.col("is_negative_day")
    return (
        with_unit(blocks, draft, "kind")
        .join(_days(draft, dates), on="date", how="left", maintain_order="left")
        .with_columns(
            previous_price_eur_mwh=pl.when(last_offer == pl.col("offer")).then(price.forward_fill().shift()),
            deadline=pl.when(pl.col("process") == "day_ahead")
            .then(pl.coalesce("day_ahead_deadline", "start_utc"))
            .otherwise(pl.col("start_utc") - real_time_notice),
            has_negative_price=(price < 0).any().over("offer"),
        )
        .with_columns(
            block_count=is_offered.sum().over("offer"),
            block_number_step=pl.col("block").cast(pl.Int64) - previous("block").fill_null(0),
            up_price_step_eur_mwh=pl.when(pl.col("direction") == "up").then(price_step),
            down_price_step_eur_mwh=pl.when(pl.col("direction") == "down").then(price_step),
            # Only an offer with a negative price needs the auctions.
            auctions_given=pl.when(is_negative_day.is_not_null() | ~pl.col("has_negative_price")).then(True),
            price_on_ordinary_day_eur_mwh=pl.when(~is_negative_day).then(price),
            offered_price_eur_mwh=price,
            minutes_past_deadline=whole_minutes(pl.col("submitted_at") - pl.col("deadline")),
        )
    )


def _days(draft: DraftRun, days: list[date]) -> pl.LazyFrame:
    """`is_negative_day` is null if no price is negative and some auction is missing or cut short."""
    deadline, rulebook = draft.settings.offers.constraint_day_ahead_deadline, Rulebook.of(draft)
    calendar = pl.LazyFrame(
        {
            "date": days,
            "day_minutes": [periods_in_day(day, 60) * 60 for day in days],
            "sessions": [int(rulebook.coefficient("intraday_auctions", day)) for day in days],
            "has_price_text": [
                holds("has_negative_offer_prices", day, draft.forced_edition) or None for day in days
            ],
            "day_ahead_deadline": [_on_day_before(day, deadline) for day in days],
        },
        schema_overrides={"has_price_text": pl.Boolean, "day_ahead_deadline": pl.Datetime("us")},
    )
    is_day_ahead = pl.col("market") == "day_ahead"
    # An intraday auction may start within the day, and every auction runs to its end.
    first_minute = pl.when(is_day_ahead).then(0).otherwise((pl.col("period") - 1) * pl.col("minutes")).min()
    auctions = (
        draft.scan_input("prices")
        .join(calendar, on="date")
        .group_by("date", "market", "sessions")
        .agg(
            is_negative=(pl.col("price_eur_mwh") < 0).any(),
            is_whole=first_minute + pl.col("minutes").sum() == pl.col("day_minutes").first(),
        )
    )
    is_due = pl.col("market").str.strip_prefix("intraday_").replace("day_ahead", "0").cast(int) <= pl.col(
        "sessions"
    )
    has_every_auction = (is_due & pl.col("is_whole")).sum() > pl.col("sessions").first()
    is_negative = pl.col("is_negative").any()
    known = auctions.group_by("date").agg(
        is_negative_day=pl.when(is_negative | has_every_auction).then(is_negative)
    )
    return calendar.drop("day_minutes", "sessions").join(known, on="date", how="left")


def _on_day_before(day: date, clock: time | None) -> datetime | None:
    if clock is None:
        return None
    return datetime.combine(day - timedelta(days=1), clock, MADRID).astimezone(UTC).replace(tzinfo=None)


CONSTRAINT_OFFERS = OfferKind(
    table="constraint_offers",
    title=Message("The {process} {direction} constraint offer"),
    slot=("unit", "process", "direction", "start_utc", "minutes"),
    block_order=("block",),
    add_facts=_add_facts,
)
