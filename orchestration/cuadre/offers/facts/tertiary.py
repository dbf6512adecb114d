"""Facts about tertiary offers (P.O. 7.3 Annex I.1)."""

from datetime import date

import polars as pl

from cuadre.core.draft import DraftRun
from cuadre.core.periods import TIME_ZONE
from cuadre.core.rulebook import holds
from cuadre.messages import Message
from cuadre.offers.facts.common import OfferKind, given, whole_minutes, with_unit


def _add_facts(blocks: pl.LazyFrame, draft: DraftRun, dates: list[date]) -> pl.LazyFrame:
    offered = pl.col("max_mw") != 0
    divisible = offered & (pl.col("divisibility") == "divisible")
    indivisible = offered & (pl.col("divisibility") == "indivisible")
    range_mw = pl.col("max_mw") - pl.col("min_mw")
    linked = pl.col("technical_link").is_not_null()
    sent_local = pl.col("submitted_at").dt.convert_time_zone(TIME_ZONE).dt.replace_time_zone(None)
    day_before = pl.col("date").cast(pl.Datetime("us")) - pl.duration(days=1)
    technical_links_given = given(draft, "tertiary_offers", "technical_link")
    minimums_given = given(draft, "tertiary_offers", "min_mw")
    days_of_text = pl.Series([day for day in dates if holds("has_tertiary_text", day)], dtype=pl.Date)
    blocks = _with_conditional_links(blocks, draft)
    return with_unit(blocks, draft, "tertiary_enabled", "testing").with_columns(
        has_tertiary_text=pl.when(pl.col("date").is_in(days_of_text.implode())).then(True),
        notice_minutes=whole_minutes(pl.col("start_utc") - pl.col("submitted_at")),
        hour_of_day_before=whole_minutes(sent_local - day_before) // 60,
        lowest_power_mw=pl.min_horizontal("max_mw", "min_mw"),
        links_given=technical_links_given | pl.col("conditional_links_given"),
        technical_links_given=technical_links_given,
        minimums_given=minimums_given,
        cancellation_links=pl.when(~offered).then(linked.cast(pl.Int32) + pl.col("conditional_links")),
        divisible_has_minimum=pl.when(divisible, minimums_given).then(pl.col("min_mw").is_not_null()),
        divisible_range_mw=pl.when(divisible).then(range_mw),
        indivisible_range_mw=pl.when(indivisible).then(range_mw),
        block_count=offered.sum().over("offer"),
        blocks_at_price=pl.when(offered).then(offered.sum().over("offer", "direction", "price_eur_mwh")),
        blocks_on_link=pl.when(linked).then(pl.len().over("offer", "technical_link")),
    )


def _with_conditional_links(blocks: pl.LazyFrame, draft: DraftRun) -> pl.LazyFrame:
    """A link names no submission, so it is a cancellation's only if no offered block has its identifier."""
    links = draft.scan_input("conditional_links").select("offer_id", "start_utc", link_unit="unit").collect()
    if links.is_empty():
        return blocks.with_columns(conditional_links=0, conditional_links_given=pl.lit(None, pl.Boolean))
    cancelled = pl.col("max_mw") == 0
    offered = blocks.filter(~cancelled)
    unnamed = offered.select("offer_id", "start_utc", link_unit=pl.lit(None, pl.String))
    on_cancellations = (
        blocks.filter(cancelled)
        .join(links.lazy(), on=["offer_id", "start_utc"])
        .filter(pl.col("link_unit").is_null() | (pl.col("link_unit") == pl.col("unit")))
        .join(offered, on=["offer_id", "start_utc", "unit"], how="anti")
        # A link that names no unit may be that of another unit's block.
        .join(unnamed, on=["offer_id", "start_utc", "link_unit"], how="anti", nulls_equal=True)
        .group_by("row")
        .agg(conditional_links=pl.len())
    )
    return blocks.join(on_cancellations, on="row", how="left", maintain_order="left").with_columns(
        pl.col("conditional_links").fill_null(0), conditional_links_given=True
    )


TERTIARY_OFFERS = OfferKind(
    table="tertiary_offers",
    title=Message("The tertiary offer"),
    slot=("unit", "start_utc"),
    block_order=("row",),
    add_facts=_add_facts,
)
