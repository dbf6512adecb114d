"""Derives the facts that the three kinds of offer share: submissions, senders and units."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date

import polars as pl

from cuadre.core.draft import DraftRun

SUBMISSION = ("submitted_by", "submitted_at")


@dataclass(frozen=True)
class OfferKind:
    """An offer is the blocks of one `slot` and submission. One offer stands in each slot."""

    table: str
    title: str
    slot: tuple[str, ...]
    block_order: tuple[str, ...]
    add_facts: Callable[[pl.LazyFrame, DraftRun, list[date]], pl.LazyFrame]

    def blocks(self, draft: DraftRun, days: list[date]) -> pl.DataFrame:
        """The blocks in order, with their facts, their `row` in the input and their `offer`'s first row."""
        numbered = (
            draft.scan_input(self.table)
            .with_row_index("row")
            .filter(pl.col("date").is_between(days[0], days[-1]))
            .collect()
            .with_columns(offer=pl.col("row").min().over(*self.slot, *SUBMISSION))
            .sort("offer", *self.block_order)
        )
        return self.add_facts(numbered.lazy(), draft, days).collect(engine="in-memory")


def previous(column: str, *within: str) -> pl.Expr:
    """The value in the block before, if it is of the same offer and agrees on `within`."""
    same_group = pl.all_horizontal(pl.col(key) == pl.col(key).shift() for key in ("offer", *within))
    return pl.when(same_group).then(pl.col(column).shift())


def given(draft: DraftRun, table: str, column: str) -> pl.Expr:
    """True if the block's own file has the optional column, even a blank one; otherwise null."""
    having = [draft.scan_input(table).filter(pl.col(column).is_not_null())]
    # A draft that was not read from files has only its values to go by.
    if any(draft.input_dir("offer_columns").iterdir()):
        having.append(draft.scan_input("offer_columns").filter(input_table=table, column_name=column))
    files = pl.concat(rows.select("source_file").unique() for rows in having).collect(engine="streaming")
    return pl.when(pl.col("source_file").is_in(files.to_series().implode())).then(True)


def unit_days(draft: DraftRun, keys: pl.LazyFrame, attributes: Sequence[str]) -> pl.LazyFrame:
    """The attributes that hold on each `unit` and `date` of `keys`; of overlapping rows, the later one."""
    first_day, last_day = pl.col("valid_from").fill_null(date.min), pl.col("valid_to").fill_null(date.max)
    return (
        keys.select("unit", "date")
        .unique()
        .join(draft.scan_input("units"), on="unit")
        .filter(pl.col("date").is_between(first_day, last_day))
        .sort("valid_from")
        .unique(["unit", "date"], keep="last")
        .select("unit", "date", *attributes)
    )


def with_unit(blocks: pl.LazyFrame, draft: DraftRun, *attributes: str) -> pl.LazyFrame:
    """Adds the unit's attributes, null for an unknown unit, and the sender's relation to the unit."""
    units = unit_days(draft, blocks, ["participant", "representative", *attributes]).collect()
    sender_role = (
        pl.when(pl.col("submitted_by") == pl.col("participant"))
        .then(pl.lit("participant"))
        .when(pl.col("submitted_by") == pl.col("representative"))
        .then(pl.lit("representative"))
        .when(pl.col("submitted_by").is_not_null(), pl.col("participant").is_not_null())
        .then(pl.lit("other"))
    )
    joined = blocks.join(units.lazy(), on=["unit", "date"], how="left", maintain_order="left")
    return joined.with_columns(sender_role=sender_role).drop("representative")


def whole_minutes(span: pl.Expr) -> pl.Expr:
    """Rounded down, so that a second short of a limit is short of it."""
    return span.dt.total_microseconds() // 60_000_000
