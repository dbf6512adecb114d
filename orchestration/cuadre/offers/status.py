"""Gives each offer its status. The latest valid submission stands, and ties go by sender.

A submission with no time counts as the earliest.
"""

import polars as pl

from cuadre.offers.facts.common import SUBMISSION, OfferKind
from cuadre.offers.messages import filled

_STATUS = pl.Enum(["valid", "rejected", "superseded"])


def with_status(kind: OfferKind, offers: pl.DataFrame, breaches: pl.DataFrame) -> pl.DataFrame:
    """Adds `broken_rules`, `status` and, for an offer that stands, how it compares with its valid rivals."""
    broken = breaches.group_by("offer").agg(broken_rules=pl.col("check_id").str.join(","))
    unbroken = offers.select("offer", *kind.slot, *SUBMISSION).join(broken, on="offer", how="anti")
    contested = unbroken.filter(pl.len().over(kind.slot) > 1).sort("submitted_at", "submitted_by")
    contests = contested.select(
        "offer",
        superseded=pl.col("offer") != pl.col("offer").last().over(kind.slot),
        later_than_rival=pl.col("submitted_at") > pl.col("submitted_at").shift().over(kind.slot),
    )
    status = (
        pl.when(pl.col("broken_rules").is_not_null())
        .then(pl.lit("rejected", _STATUS))
        .when("superseded")
        .then(pl.lit("superseded", _STATUS))
        .otherwise(pl.lit("valid", _STATUS))
    )
    verdicts = offers.select("offer").join(broken, on="offer", how="left", maintain_order="left")
    verdicts = verdicts.join(contests, on="offer", how="left", maintain_order="left")
    undecided = ~pl.col("superseded") & ~pl.col("later_than_rival").fill_null(False)
    return offers.hstack(verdicts.select("broken_rules", status=status, undecided=undecided))


def undecided_offers(kind: OfferKind, offers: pl.DataFrame) -> pl.DataFrame:
    """The offers that stand although the times do not show them to be the latest."""
    message = f"{kind.title} stands, but submitted_at does not show it to be later than another valid one."
    return offers.filter("undecided").select(
        "unit",
        "date",
        "period",
        "source_file",
        "source_row",
        check_id=pl.lit("offer_order_unknown"),
        message=filled(message, offers.schema, {}),
    )
