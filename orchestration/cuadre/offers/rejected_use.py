"""Finds tertiary activations and reserve assignments made on a rejected offer. They are still settled."""

import polars as pl

from cuadre.core.draft import DraftRun
from cuadre.messages import Message
from cuadre.offers.messages import filled

_ACTIVATION = Message(
    "The {kind} {direction} activation is settled, but its offer ({offer_file}, row {offer_row}) "
    "is rejected under {broken_rules}."
)
_ASSIGNMENT = Message(
    "The assignment of {assigned_mw} MW is settled, but its offer ({offer_file}, row {offer_row}) "
    "is rejected under {broken_rules}."
)


def activation_findings(draft: DraftRun) -> pl.LazyFrame:
    # Energy of a direct activation's second quarter-hour comes from the offer of its first.
    offer_start = pl.when(pl.col("quarter") == "q1").then(pl.col("start_utc") - pl.duration(minutes=15))
    activations = (
        draft.scan_input("tertiary_activations")
        .filter(pl.col("kind") != "mer", pl.col("date") >= draft.month.first_day)
        .with_columns(start_utc=pl.coalesce(offer_start, "start_utc"))
    )
    offers = draft.scan_result("judged_tertiary_offers").filter(pl.col("max_mw") != 0)
    found = _on_rejected(
        activations, offers, ["unit", "direction", "start_utc"], ["offer_id", "price_eur_mwh"]
    )
    return found.with_columns(
        check_id=pl.lit("tertiary_activation_on_rejected_offer"),
        **filled(_ACTIVATION, found.collect_schema(), {}),
        reference=pl.lit("P.O. 7.3 Annex I.1"),
        quantity=pl.coalesce("power_mw", "energy_mwh"),
    )


def assignment_findings(draft: DraftRun) -> pl.LazyFrame:
    assignments = draft.scan_input("reserve_assignments").filter(~pl.col("mer").fill_null(False))
    offers = draft.scan_result("judged_reserve_offers")
    found = _on_rejected(assignments, offers, ["unit", "date", "period"], ["block", "price_eur_mw"])
    return found.with_columns(
        check_id=pl.lit("reserve_assignment_on_rejected_offer"),
        **filled(_ASSIGNMENT, found.collect_schema(), {}),
        reference=pl.lit("P.O. 3.9 §5.3"),
        quantity="assigned_mw",
    )


def _on_rejected(uses: pl.LazyFrame, offers: pl.LazyFrame, slot: list[str], keys: list[str]) -> pl.LazyFrame:
    """The uses that a rejected block explains and no valid block does.

    `keys` are the optional columns by which a use names its block. Where the slot has no valid block, they
    need not match.
    """
    rejected = pl.col("status") == "rejected"
    valid = pl.col("status") == "valid"
    rejected_slots = offers.filter(rejected).select(slot).unique().collect().lazy()
    blocks = offers.join(rejected_slots, on=slot, how="semi").select(
        *slot,
        "status",
        "broken_rules",
        pl.col(keys).name.prefix("offer_"),
        offer_file="source_file",
        offer_row="source_row",
    )
    matches = pl.all_horizontal(pl.col(m).is_null() | (pl.col(m) == pl.col(f"offer_{m}")) for m in keys)
    return (
        uses.with_row_index("use")
        .join(blocks, on=slot)
        .with_columns(matches=matches)
        .filter(
            rejected,
            ~(valid & pl.col("matches")).any().over("use"),
            pl.col("matches") | ~valid.any().over("use"),
        )
        .sort(~pl.col("matches"), "offer_file", "offer_row")
        .unique("use", keep="first")
        .with_columns(severity=pl.lit("warning"), delivery_date="date")
    )
