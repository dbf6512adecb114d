"""Reads the header of a table with one column per period: `H1`…`H25`, `1`…`100`, `H1Q1`… or times of day."""

import re

import polars as pl

from cuadre.core.settings.reading import setting
from cuadre.core.tables import GRAIN_MINUTES
from cuadre.errors import InputError
from cuadre.messages import Message
from cuadre.reading.grids.period_labels import PeriodLabel
from cuadre.reading.grids.words import folded
from cuadre.reading.tables.layout import Layout
from cuadre.reading.tables.meaning.interpretation import Meaning
from cuadre.reading.tables.resolution import MOST_HOURS, STATE_THE_MINUTES

_FEWEST_HOURS = 23


def period_columns(meaning: Meaning) -> pl.DataFrame:
    """A row for each period's column, with its `period` or `clock`, and its minutes if the header tells."""
    layout, marks = meaning.layout, meaning.marks.value
    labels = _with_second_hour_marked(layout.labels)
    if marks == "end" and len(labels) > 1 and labels[max(labels)].clock in ("00:00", "00:00:00"):
        labels[max(labels)] = PeriodLabel(clock="24:00")
    given = GRAIN_MINUTES.get(layout.table.grain, meaning.settings.minutes)
    lengths = _minutes_in_headers(layout, meaning.settings.minutes)
    clocks = [label.clock for label in labels.values() if label.clock]
    unread = [layout.headers[index] for index in layout.unread]
    problem = None
    if len(set(labels.values())) < len(labels):
        problem = Message("two of its columns are the same period; remove one, or correct its header")
    elif layout.parts:
        header = layout.name(min(layout.parts[0].positions.values()))
        problem = Message(
            "has a column for each period, so {header!r} cannot name a direction; give that a column",
            header=header,
        )
    elif marks == "start" and clocks and clocks[-1].startswith(("24:00", "00:00")) and len(clocks) > 1:
        problem = Message(
            "its last column is {header!r}, so its times seem to mark the end of each period; if they do, "
            "set {setting}",
            header=layout.headers[max(labels)][-8:],
            setting=setting("period_times", "end"),
        )
    elif any(label.period == 0 for label in labels.values()) or clocks[-1:] < clocks[:1]:
        problem = Message(
            "its columns must count periods from 1, or name the time at which each period starts"
        )
    elif odd := [text for text in unread if re.fullmatch(r"(h|hora)?\d{1,2}([ab]|bis)", folded(text))]:
        problem = Message(
            "the column {header!r} is not a period: number the hours as they elapse, up to 25", header=odd[0]
        )
    elif len(lengths) > 1:
        problem = Message("its columns mix hours and quarter-hours; put each in a table of its own")
    elif lengths and layout.table.grain in GRAIN_MINUTES and lengths != {given}:
        problem = Message(
            "its columns are periods of {minutes} minutes, but those of {table} have {given}; give a column "
            "for each of those",
            minutes=min(lengths),
            table=layout.table.name,
            given=given,
        )
    elif not lengths and given is None and "minutes" not in layout.positions:
        problem = (
            Message("nothing tells whether its columns are hours or quarter-hours") + "; " + STATE_THE_MINUTES
        )
    if problem:
        raise InputError([layout.fault(problem, layout.header_row + 1)])
    numbers = pl.Series("period", [label.period for label in labels.values()], pl.Int32)
    minutes = pl.lit(min(lengths, default=None), pl.Int32)
    return (pl.Series("clock", clocks) if clocks else numbers).to_frame().with_columns(label_minutes=minutes)


def _with_second_hour_marked(labels: dict[int, PeriodLabel]) -> dict[int, PeriodLabel]:
    marked = dict(labels)
    for index, label in labels.items():
        twins = [other for other in labels if labels[other] == label]
        if label.clock and label.clock.startswith("02:") and len(twins) == 2:
            marked[index] = PeriodLabel(clock=f"02{'AB'[twins.index(index)]}{label.clock[2:]}")
    return marked


def _minutes_in_headers(layout: Layout, stated_minutes: int | None) -> set[int]:
    labels = layout.labels.values()
    if clocks := [label.clock for label in labels if label.clock]:
        is_quarterly = any(clock.split(":")[1] != "00" for clock in clocks)
        return {15} if is_quarterly else {60} if len(clocks) > 1 else set()
    lengths = {label.minutes for label in labels if label.minutes}
    has_minutes = "minutes" in layout.positions
    if max(label.period or 0 for label in labels) > MOST_HOURS and lengths != {15, 60}:
        return lengths - {60} if has_minutes else {15}
    if not lengths and len(labels) >= _FEWEST_HOURS and not has_minutes and stated_minutes is None:
        return {60}
    return lengths
