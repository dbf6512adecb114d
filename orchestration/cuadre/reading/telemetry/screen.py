"""Counts the samples that were not taken, and tells a spike from a file in the wrong scale."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

import polars as pl

from cuadre.core.settings.reading import setting_to_paste
from cuadre.errors import SCREENFUL, Fault
from cuadre.messages import Message, joined, plural
from cuadre.reading.files.report import Report
from cuadre.reading.grids.sample_quality import SENTINELS
from cuadre.reading.telemetry.model import (
    QUARTER_US,
    SOURCE_STRIDE,
    UNIT_STRIDE_US,
    WATTS_PER_MW,
    Parts,
    Samples,
)

SENTINELS_W = [round(figure * WATTS_PER_MW) for figure in SENTINELS]
# No overload comes near this many times a unit's power.
_TIMES_RATED = 2
# More than any plant of the peninsula gives, and less than 9999.
_UNRATED_LIMIT_MW = 9_000
# No running plant gives this much for less than a quarter-hour, and otherwise under a tenth of it.
_SPIKE_MW, _TIMES_HELD = 900, 10
_FEWEST_OUT_OF_SCALE = 12
_UNIT = pl.col("key") // UNIT_STRIDE_US


@dataclass
class NotTaken:
    """Of one unit in one file. Those `beyond` its power are no sentinel, so they may be in another scale.

    With a limit of `least_w` or more, some would be taken. It is 0 if none would.
    """

    count: int = 0
    rows: list[int] = field(default_factory=list)
    last_row: int = 0
    beyond: int = 0
    is_varied: bool = False
    largest_w: int = 0
    least_w: int = 0


class Screen:
    """`held_w` is the most that a unit with no `max_mw` holds for a quarter-hour, if it has spikes."""

    def __init__(self, rated_mw: Mapping[str, float], held_w: Mapping[str, int] | None = None) -> None:
        self.rated_mw, self.held_w = rated_mw, held_w or {}
        self.not_taken: dict[tuple[int, int], NotTaken] = defaultdict(NotTaken)

    def limit_w(self, unit: str) -> int:
        if unit in self.held_w:
            return max(_TIMES_HELD * self.held_w[unit], _SPIKE_MW * WATTS_PER_MW)
        limit_mw = _TIMES_RATED * self.rated_mw[unit] if unit in self.rated_mw else _UNRATED_LIMIT_MW
        return round(limit_mw * WATTS_PER_MW)

    def spiky_units(self, units: list[str], taken: Parts) -> dict[str, int]:
        low, high, is_whole = pl.col("min_w"), pl.col("max_w"), pl.col("covered_us") > 0.9 * QUARTER_US
        sizes = (
            pl.LazyFrame(vars(taken))
            .group_by(_UNIT)
            .agg(
                held=pl.max_horizontal(low, -high, 0).filter(is_whole).max(),
                peak=pl.max_horizontal(high, -low).max(),
            )
        )
        is_spiky = pl.col("peak") > pl.max_horizontal(_TIMES_HELD * pl.col("held"), _SPIKE_MW * WATTS_PER_MW)
        spiky = sizes.filter(is_spiky, pl.col("held") >= WATTS_PER_MW).collect().iter_rows()
        return {units[unit]: held_w for unit, held_w, _ in spiky if units[unit] not in self.rated_mw}

    def count(self, not_taken: Samples) -> None:
        size_w, row = pl.col("power_w").abs(), pl.col("place") % SOURCE_STRIDE
        beyond = size_w.filter(~size_w.is_in(list(map(abs, SENTINELS_W))))
        groups = pl.DataFrame(vars(not_taken)).group_by(pl.col("place") // SOURCE_STRIDE, _UNIT)
        sums = groups.agg(
            pl.len(),
            rows=row.head(SCREENFUL),
            last=row.max(),
            n=beyond.len(),
            k=beyond.n_unique(),
            w=beyond.max(),
            least=size_w.filter(~pl.col("power_w").is_in(SENTINELS_W)).min(),
        )
        for file, unit, count, rows, last_row, figures, distinct, largest_w, least_w in sums.iter_rows():
            one = self.not_taken[file, unit]
            one.count, one.rows, one.last_row = one.count + count, (one.rows + rows)[:SCREENFUL], last_row
            one.beyond, one.largest_w = one.beyond + figures, max(one.largest_w, largest_w or 0)
            one.least_w = min(filter(None, (one.least_w, least_w)), default=0)
            one.is_varied |= distinct >= _FEWEST_OUT_OF_SCALE

    def note_not_taken(self, files: list[str], units: list[str], report: Report) -> None:
        for (file, unit), one in sorted(self.not_taken.items()):
            rows = joined(", ", one.rows)
            if one.count > SCREENFUL:
                rows += Message(", and others up to {last_row}", last_row=one.last_row)
            rows = plural("row {rows}", "rows {rows}", count=one.count, rows=rows)
            message = Message(
                "samples of {unit} that were not taken: {count:,}, in {rows}. Each is empty, a word, a "
                "sentinel, marked as bad, or beyond {limit}.",
                unit=units[unit],
                count=one.count,
                rows=rows,
                limit=self._limit(units[unit]),
            )
            report.note("warning", "telemetry_not_taken", files[file], message, one.rows[0], unit=units[unit])

    def wrong_scales(self, files: list[str], units: list[str], taken: Parts) -> Iterator[Fault]:
        """One figure must outnumber the samples of the running plant. Varied ones need only be a tenth."""
        if not (doubted := sorted((key, one) for key, one in self.not_taken.items() if one.beyond)):
            return
        parts, count = pl.LazyFrame(vars(taken)), pl.col("sample_count").sum()
        of_unit = dict(parts.group_by(_UNIT).agg(count).collect().iter_rows())
        running = parts.filter((pl.col("min_w") != 0) | (pl.col("max_w") != 0))
        sums = running.group_by(pl.col("last_place") // SOURCE_STRIDE, _UNIT).agg(count).collect()
        in_file = {(file, unit): samples for file, unit, samples in sums.iter_rows()}
        for (file, unit), one in doubted:
            is_usual = one.beyond * (10 if one.is_varied else 1) > in_file.get((file, unit), 0)
            if (is_usual and one.beyond >= _FEWEST_OUT_OF_SCALE) or one.beyond > of_unit.get(unit, 0):
                likely = "W" if one.largest_w > 1000 * self.limit_w(units[unit]) else "kW"
                problem = Message(
                    "{count:,} samples of {unit}, of up to {largest_mw:,} MW, are beyond {limit}: too many "
                    "to be spikes. If they are right, correct its max_mw. If they are faults of the signal, "
                    "give the file's true unit below. If it is in {likely}, {paste}",
                    count=one.beyond,
                    unit=units[unit],
                    largest_mw=one.largest_w // WATTS_PER_MW,
                    limit=self._limit(units[unit]),
                    likely=likely,
                    paste=setting_to_paste(files[file], power_unit=likely),
                )
                yield Fault(files[file], problem, one.rows[0], "power_mw")

    def _limit(self, unit: str) -> Message:
        if unit in self.rated_mw:
            return Message(
                "{times_rated} times its max_mw of {max_mw:,g}",
                times_rated=_TIMES_RATED,
                max_mw=self.rated_mw[unit],
            )
        return Message(
            "{limit_mw:,} MW, its limit while it has no max_mw", limit_mw=self.limit_w(unit) // WATTS_PER_MW
        )
