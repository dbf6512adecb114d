"""The ladders and the conditional links of some days, as the tertiary algorithm takes them."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date, timedelta

import polars as pl

from cuadre.core.draft import DraftRun
from cuadre.messages import Message
from cuadre.replay.algorithms.tertiary_ladder import Block, Condition, OfferKey, in_ladder_order
from cuadre.replay.stages.findings import ReplayFindings
from cuadre.replay.stages.frames import SOURCE_COLUMNS, as_integer, offers_in_scope, on_days, valid_offers
from cuadre.replay.stages.headroom import room, with_bounds
from cuadre.replay.stages.programmes import (
    LOCAL_DATE,
    QUARTER,
    redispatches,
    with_programme_before_tertiary,
    with_total,
)

QUARTER_NUMBER = pl.col("start_utc").dt.epoch("s") // int(QUARTER.total_seconds())
LADDER = ["start_utc", "direction"]


def ladders(draft: DraftRun, needs: pl.DataFrame, findings: ReplayFindings) -> pl.DataFrame:
    """The blocks of each ladder that has a need, in order, with the fields of `Block`.

    A block's `position` is its row in the frame.
    """
    asked = needs.group_by(LADDER).agg(has_direct=(pl.col("kind") == "direct").any())
    min_kw = (
        pl.when(pl.col("divisibility") == "indivisible")
        .then(as_integer("max_mw"))
        .when(pl.col("divisibility") == "divisible")
        .then(as_integer("min_mw").clip(upper_bound=as_integer("max_mw")))
    )
    blocks = (
        on_days(offers_in_scope(draft, "tertiary_offers"), needs["date"].to_list())
        .filter(pl.col("max_mw") > 0)
        .select(
            *LADDER,
            *("date", "unit", "offer_id", "divisibility", "submitted_at", "technical_link", *SOURCE_COLUMNS),
            price_cents=as_integer("price_eur_mwh"),
            max_kw=as_integer("max_mw"),
            min_kw=min_kw.fill_null(0),
            lacks_minimum=(pl.col("divisibility") == "divisible") & pl.col("min_mw").is_null(),
            allows_direct=pl.col("activation") == "direct",
        )
        .join(asked.lazy(), on=LADDER)
        .collect()
    )
    rooms = _rooms(draft, blocks, findings)
    following = rooms.select(
        "unit",
        "direction",
        start_utc=pl.col("start_utc") - QUARTER,
        next_room_kw="room_kw",
        next_limit="limit",
        next_doubt="room_doubt",
    )
    joined = blocks.lazy().join(rooms, on=["unit", *LADDER], how="left")
    joined = joined.join(following, on=["unit", *LADDER], how="left")
    equals = [
        pl.all_horizontal(
            pl.col(name) == pl.col(name).shift(step) for name in (*LADDER, "price_cents", "max_kw")
        )
        & (pl.col("submitted_at").is_null() | pl.col("submitted_at").shift(step).is_null())
        for step in (1, -1)
    ]
    doubt = (
        pl.when(pl.col("room_doubt").is_not_null())
        .then("room_doubt")
        .when(pl.col("next_doubt").is_not_null(), "has_direct")
        .then("next_doubt")
        .when("lacks_minimum")
        .then(pl.lit("minimum_unknown"))
        .when(pl.any_horizontal(equals) & (draft.settings.scope == "system"))
        .then(pl.lit("tie_unknown"))
    )
    ordered = in_ladder_order(joined, LADDER).with_columns(doubt=doubt).with_row_index("position")
    return ordered.select(*LADDER, *Block._fields, *SOURCE_COLUMNS).collect()


def _rooms(draft: DraftRun, blocks: pl.DataFrame, findings: ReplayFindings) -> pl.LazyFrame:
    """Each offering unit's room in the quarter-hours that its blocks may be activated in."""
    sides = pl.col("direction") == "up", pl.col("direction") == "down"
    own = blocks.lazy().select("unit", "start_utc", up=sides[0], down=sides[1])
    following = (
        blocks.lazy()
        .filter("has_direct", "allows_direct")
        .select("unit", start_utc=pl.col("start_utc") + QUARTER, up=sides[0], down=sides[1])
    )
    keys = pl.concat([own, following]).group_by("unit", "start_utc").agg(pl.col("up", "down").any())
    frame = with_programme_before_tertiary(keys.with_columns(date=LOCAL_DATE).collect(), draft)
    frame = with_bounds(frame, draft, draft.scan_input("limits"))
    moves = [redispatches(draft, "phase_1"), redispatches(draft, "real_time")]
    frame = with_total(frame, moves, "moved_kw")
    rooms = pl.concat(
        frame.lazy()
        .filter(side)
        .select(
            "unit", "date", "start_utc", direction=pl.lit(side), room_doubt=_room_doubt(side), **room(side)
        )
        for side in ("up", "down")
    ).collect()
    # No run holds the next month's programme, so the month's last direct activations are checked in part.
    beyond = pl.col("date") > draft.month.last_day
    rooms = rooms.with_columns(
        lacks=pl.when(beyond).then(pl.lit(Message("the next month's programme"))).otherwise("lacks")
    )
    findings.count_unchecked(
        rooms.filter(pl.col("lacks").is_not_null()).unique(["unit", "start_utc", "lacks"])
    )
    return rooms.lazy().drop("date", "lacks")


def _room_doubt(direction: str) -> pl.Expr:
    """Where the inputs show that something may bind the unit, and not how far."""
    up = direction == "up"
    limit_kw, moved_kw = pl.col("lpma_kw" if up else "lpmi_kw"), pl.col("moved_kw")
    is_bound = limit_kw.is_not_null() | pl.col("available_kw").is_not_null()
    return (
        # P.O. 3.2 §6.1.5: a redispatch sets a limit against undoing it, which may since have been lifted.
        pl.when(moved_kw < 0 if up else moved_kw > 0, limit_kw.is_null())
        .then(pl.lit("may_be_limited"))
        .when(pl.col("programme_kw").is_null(), is_bound | (moved_kw != 0))
        .then(pl.lit("programme_unknown"))
    )


def conditions(
    draft: DraftRun, days: Sequence[date], findings: ReplayFindings
) -> dict[int, dict[OfferKey, list[Condition]]]:
    """The conditional links by quarter-hour. One whose earlier block has no known fate is reported."""
    by_quarter: dict[int, dict[OfferKey, list[Condition]]] = defaultdict(lambda: defaultdict(list))
    declared = draft.scan_input("conditional_links").filter(pl.col("date").is_in(days))
    links = declared.with_row_index("link").collect()
    if links.is_empty():
        return by_quarter
    offers = (
        on_days(valid_offers(draft, "tertiary_offers"), [min(days) - timedelta(days=1), max(days)])
        .select("offer_id", offerer="unit", quarter=QUARTER_NUMBER)
        .unique()
        .collect()
        .lazy()
    )
    conditioned = (
        links.lazy()
        .with_columns(quarter=QUARTER_NUMBER)
        .join(offers, on=["offer_id", "quarter"])
        .filter(pl.col("unit").is_null() | (pl.col("unit") == pl.col("offerer")))
        .with_columns(unit="offerer")
        .drop("offerer")
    )
    # The unit's own block is preferred to another unit's with the same identifier, then the nearer one.
    linked = (
        conditioned.join(pl.LazyFrame({"back": [1, 2]}), how="cross")
        .filter(pl.col("quarters_back").is_null() | (pl.col("quarters_back") == pl.col("back")))
        .with_columns(earlier=pl.col("quarter") - pl.col("back"))
        .join(
            offers.rename({"offer_id": "linked_offer_id", "quarter": "earlier"}),
            on=["linked_offer_id", "earlier"],
        )
        .sort(pl.col("offerer") != pl.col("unit"), "back", "offerer")
        .unique(["link", "unit"], keep="first")
        .select("link", "unit", "earlier", "offerer")
    )
    resolved = conditioned.join(linked, on=["link", "unit"], how="left").sort("condition", "linked_offer_id")
    strays = links.lazy().join(conditioned, on="link", how="anti")
    for link in pl.concat([resolved, strays], how="diagonal").collect().iter_rows(named=True):
        if link["earlier"] is None:
            message = Message(
                "The link of offer {offer} to {linked} was not applied: both "
                "must be valid offers, one or two quarter-hours apart.",
                offer=link["offer_id"],
                linked=link["linked_offer_id"],
            )
            findings.note("warning", "replay_link_unchecked", message, link, reference="P.O. 7.3 §6.2")
        if link["quarter"] is not None:
            earlier = None if link["earlier"] is None else (link["offerer"], link["linked_offer_id"])
            condition = Condition(link["condition"], link["earlier"] or link["quarter"], earlier)
            by_quarter[link["quarter"]][link["unit"], link["offer_id"]].append(condition)
    return by_quarter
