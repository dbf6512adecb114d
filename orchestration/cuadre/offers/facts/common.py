"""Derives the facts that the three kinds of offer share: submissions, senders and units."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date

import polars as pl

from cuadre.core.draft import DraftRun
from cuadre.messages import Message

SUBMISSION = ("submitted_by", "submitted_at")
IS_DEFAULT = pl.col("default_offer").fill_null(False)


@dataclass(frozen=True)
class OfferKind:
    """An offer is the blocks of one `slot` and submission. One offer stands in each slot."""

    table: str
    title: Message
    slot: tuple[str, ...]
    block_order: tuple[str, ...]
    add_facts: Callable[[pl.LazyFrame, DraftRun, list[date]], pl.LazyFrame]
    # Whether the last offer received replaces the others even when it is rejected.
    is_last_received_final: bool = False

    def blocks(self, draft: DraftRun, days: list[date]) -> pl.DataFrame:
        """The blocks in order, with their facts, their `row` in the input and their `offer`'s first row.

        A default offer `is_dormant` on a day for which its unit may not offer.
        """
        stored = draft.scan_input(self.table)
        is_default = IS_DEFAULT if "default_offer" in stored.collect_schema() else False
        numbered = (
            stored.with_row_index("row")
            .filter(pl.col("date").is_between(days[0], days[-1]))
            .collect()
            .with_columns(is_default=is_default, is_dormant=False)
            .with_columns(offer=pl.col("row").min().over(*self.slot, *SUBMISSION, "is_default"))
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


def _unit_rows(draft: DraftRun, keys: pl.LazyFrame) -> pl.LazyFrame:
    """The rows of `units` that hold on each `unit` and `date` of `keys`. A unit has one for each owner."""
    first_day, last_day = pl.col("valid_from").fill_null(date.min), pl.col("valid_to").fill_null(date.max)
    return (
        keys.select("unit", "date")
        .unique()
        .join(draft.scan_input("units"), on="unit")
        .filter(pl.col("date").is_between(first_day, last_day))
    )


def unit_days(draft: DraftRun, keys: pl.LazyFrame, attributes: Sequence[str]) -> pl.LazyFrame:
    """The attributes that hold on each `unit` and `date` of `keys`; of overlapping rows, the later one."""
    return (
        _unit_rows(draft, keys)
        .sort("valid_from", "source_file", "source_row")
        .unique(["unit", "date"], keep="last")
        .select("unit", "date", *attributes)
    )


def known_programmes(draft: DraftRun, keys: pl.LazyFrame) -> pl.LazyFrame:
    """Each `programme` that is known on a `unit` and `date` of `keys`, so that a period with no row is zero.

    The inputs must hold that programme for the day. One party's must also name the unit in one of that day.
    """
    schedules, days = draft.scan_input("schedules"), keys.select("unit", "date").unique()
    if draft.settings.scope != "system":
        days = days.join(schedules.select("unit", "date").unique(), on=["unit", "date"], how="semi")
    return days.join(schedules.select("programme", "date").unique(), on="date")


def with_unit(blocks: pl.LazyFrame, draft: DraftRun, *attributes: str) -> pl.LazyFrame:
    """Adds the unit's attributes, null for an unknown unit, and the sender's relation to the unit."""
    units = unit_days(draft, blocks, ["participant", *attributes]).collect()
    return blocks.join(units.lazy(), on=["unit", "date"], how="left", maintain_order="left").join(
        _sender_roles(blocks, draft), on=["unit", "date", "submitted_by"], how="left", maintain_order="left"
    )


def _sender_roles(blocks: pl.LazyFrame, draft: DraftRun) -> pl.LazyFrame:
    """A sender is a stranger only if the inputs name all the unit's owners, and say who represents units."""
    senders = blocks.select("unit", "date", "submitted_by").drop_nulls().unique().collect().lazy()
    files = draft.scan_input("units").drop_nulls("representative").select("source_file").unique().collect()
    sender = pl.col("submitted_by")
    # Shares are rounded, so those of three equal owners add up to 99.99.
    has_every_owner = pl.col("share").fill_null(100).sum() > 99
    role = (
        pl.when((sender == pl.col("participant")).any())
        .then(pl.lit("participant"))
        .when((sender == pl.col("representative")).any())
        .then(pl.lit("representative"))
        .when(has_every_owner, pl.col("source_file").is_in(files.to_series().implode()).all())
        .then(pl.lit("other"))
    )
    rows = senders.join(_unit_rows(draft, senders), on=["unit", "date"])
    return rows.group_by("unit", "date", "submitted_by").agg(sender_role=role).collect().lazy()


def whole_minutes(span: pl.Expr) -> pl.Expr:
    """Rounded down, so that a second short of a limit is short of it."""
    return span.dt.total_microseconds() // 60_000_000
