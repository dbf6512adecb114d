"""Gives each offer its status. The latest valid submission stands, and ties go by sender.

A submission with no time counts as the earliest. A default offer stands only where no other does.
"""

import polars as pl

from cuadre.messages import Message
from cuadre.offers.facts.common import SUBMISSION, OfferKind
from cuadre.offers.messages import filled

_STATUS = pl.Enum(["valid", "rejected", "superseded"])


def unused_defaults(kind: OfferKind, offers: pl.DataFrame, breaches: pl.DataFrame) -> pl.Series:
    """The default offers that have no bearing, so that it does not matter whether they break a rule."""
    defaults = offers.filter("is_default")
    if defaults.is_empty():
        return defaults["offer"]
    sent = offers.filter(~pl.col("is_default"))
    if not kind.is_last_received_final:
        sent = sent.join(breaches, on="offer", how="anti")
    replaced = _parts(kind, defaults).join(_parts(kind, sent), on="part", how="semi")
    return pl.concat([replaced["offer"], defaults.filter("is_dormant")["offer"]])


def _parts(kind: OfferKind, offers: pl.DataFrame) -> pl.DataFrame:
    """Each offer's slot. One that may be an hour or a quarter-hour is cut into quarters, to find overlaps."""
    if "minutes" in kind.slot:
        offers = offers.select("offer", *kind.slot, step=pl.int_ranges(0, "minutes", 15)).explode("step")
        offers = offers.with_columns(start_utc=pl.col("start_utc") + pl.duration(minutes="step"), minutes=15)
    return offers.select("offer", part=pl.struct(kind.slot))


def with_status(kind: OfferKind, offers: pl.DataFrame, breaches: pl.DataFrame) -> pl.DataFrame:
    """Adds `broken_rules`, `status` and, for an offer that stands, how it compares with its valid rivals."""
    broken = breaches.group_by("offer").agg(broken_rules=pl.col("check_id").str.join(","))
    sent_at = pl.col("submitted_at")
    rivals = offers.select("offer", *kind.slot, *SUBMISSION).join(broken, on="offer", how="anti")
    contested = rivals.filter(pl.len().over(kind.slot) > 1).sort("submitted_at", "submitted_by")
    contests = contested.select(
        "offer",
        superseded=pl.col("offer") != pl.col("offer").last().over(kind.slot),
        later_than_rival=sent_at > sent_at.shift().over(kind.slot),
    )
    verdicts = offers.select(
        "offer", has_later=sent_at < sent_at.max().over(kind.slot) if kind.is_last_received_final else False
    )
    verdicts = verdicts.join(broken, on="offer", how="left", maintain_order="left")
    verdicts = verdicts.join(contests, on="offer", how="left", maintain_order="left")
    status = (
        pl.when(pl.col("broken_rules").is_not_null())
        .then(pl.lit("rejected", _STATUS))
        .when(pl.col("superseded") | pl.col("has_later"))
        .then(pl.lit("superseded", _STATUS))
        .otherwise(pl.lit("valid", _STATUS))
    )
    undecided = (status == "valid") & ~pl.col("superseded") & ~pl.col("later_than_rival").fill_null(False)
    return offers.hstack(verdicts.select("broken_rules", status=status, undecided=undecided))


def undecided_offers(kind: OfferKind, offers: pl.DataFrame) -> pl.DataFrame:
    """The offers that stand although the times do not show them to be the latest."""
    message = Message(
        "{offer} stands, but submitted_at does not show it to be later than another valid one.",
        offer=kind.title,
    )
    return offers.filter("undecided").select(
        "unit",
        "date",
        "period",
        "source_file",
        "source_row",
        check_id=pl.lit("offer_order_unknown"),
        **filled(message, offers.schema, {}),
    )
