"""A month of synthetic tertiary ladders through the real stage: `python -m benchmarks replay`.

Each of the 2,976 quarter-hours has 850 blocks of 85 units, a scheduled need in each direction, and one time
in three a direct need. Limits bind, and blocks of every divisibility and both kinds of link take part.
"""

import sys
import time
from datetime import date, timedelta
from pathlib import Path

import numpy as np
import polars as pl

from benchmarks.measuring import BenchmarkError, Result, run_python
from cuadre.core.draft import DraftRun
from cuadre.core.periods import Month, day_start_utc
from cuadre.core.settings import Settings
from cuadre.core.tables import input_tables
from cuadre.replay import REPLAYS
from cuadre.replay.stages.frames import euros

MONTH = Month(2024, 1)
QUARTERS = 96
UNITS = 85
BLOCKS_PER_UNIT = 10
TARGET_SECONDS = 30
REPLAY = next(replay for replay in REPLAYS if replay.name == "tertiary_replay")


def _draft(root: Path) -> DraftRun:
    return DraftRun(root, MONTH, Settings(scope="system"))


def _stored(table: str, frame: pl.DataFrame) -> pl.DataFrame:
    frame = frame.with_row_index("source_row").with_columns(source_file=pl.lit(f"{table}.parquet"))
    return frame.select(
        (pl.col(name) if name in frame.columns else pl.lit(None)).cast(dtype).alias(name)
        for name, dtype in input_tables()[table].stored_schema.items()
    )


def _each_quarter(day: date, rows: int) -> pl.DataFrame:
    quarter, number = np.divmod(np.arange(QUARTERS * rows), rows)
    start_utc = pl.lit(day_start_utc(day)) + pl.duration(minutes=15 * (pl.col("period") - 1))
    frame = pl.DataFrame({"period": quarter + 1, "number": number})
    return frame.with_columns(date=day, minutes=15, start_utc=start_utc)


def _offers(day: date, draw: np.random.Generator) -> pl.DataFrame:
    frame = _each_quarter(day, UNITS * BLOCKS_PER_UNIT)
    number, size = pl.col("number"), len(frame)
    return frame.with_columns(
        offer_id=pl.format("{}-{}", "period", number),
        unit=pl.format("SYN{}", number // BLOCKS_PER_UNIT),
        direction=pl.when(number % 2 == 0).then(pl.lit("up")).otherwise(pl.lit("down")),
        max_mw=draw.integers(5, 50, size),
        cents=draw.integers(-2_000, 20_000, size),
        activation=pl.Series(["direct", "scheduled"]).gather((draw.random(size) < 0.2).astype(int)),
        divisibility=pl.Series(["full", "divisible", "indivisible"]).gather(draw.integers(0, 3, size)),
        technical_link=pl.when(number % 5 == 0).then(pl.format("L{}", number)),
        submitted_at=pl.col("start_utc") - timedelta(hours=1),
    ).with_columns(
        price_eur_mwh=euros("cents"), min_mw=pl.when(pl.col("divisibility") == "divisible").then(4)
    )


def _needs(day: date, draw: np.random.Generator) -> pl.DataFrame:
    frame = _each_quarter(day, 3)
    direct = pl.col("number") == 2
    return frame.with_columns(
        kind=pl.when(direct).then(pl.lit("direct")).otherwise(pl.lit("scheduled")),
        direction=pl.when(pl.col("number") == 1).then(pl.lit("down")).otherwise(pl.lit("up")),
        need_mw=draw.integers(50, 1_500, len(frame)),
        start_minute=pl.when(direct).then(5),
    ).filter(~direct | (pl.col("period") % 3 == 0))


def _generate(draft: DraftRun, days: list[date]) -> int:
    """Writes what the stage reads, and returns the number of blocks."""
    draw = np.random.default_rng(73)
    for table in REPLAY.inputs:
        draft.write_input(table, pl.DataFrame(schema=input_tables()[table].stored_schema))
    units = pl.DataFrame({"unit": [f"SYN{number}" for number in range(UNITS)]})
    draft.write_input("units", _stored("units", units.with_columns(kind=pl.lit("generation"), max_mw=400)))
    judged = []
    for part, day in enumerate(days, start=1):
        offers = _offers(day, draw)
        judged.append(_stored("tertiary_offers", offers).with_columns(status=pl.lit("valid")))
        links = offers.filter(pl.col("number") % 50 == 0, pl.col("period") > 1).with_columns(
            linked_offer_id=pl.format("{}-{}", pl.col("period") - 1, "number"),
            condition=pl.lit("unavailable_if_activated"),
        )
        schedules = _each_quarter(day, UNITS).with_columns(
            programme=pl.lit("PHFC"),
            unit=pl.format("SYN{}", "number"),
            energy_mwh=draw.integers(0, 101, QUARTERS * UNITS),
        )
        tables = {"conditional_links": links, "schedules": schedules, "tertiary_needs": _needs(day, draw)}
        for table, frame in tables.items():
            draft.write_input(table, _stored(table, frame), part)
    draft.write_result("judged_tertiary_offers", pl.concat(judged))
    return sum(map(len, judged))


def measure(scale: float, scratch: Path) -> list[Result]:
    """A smaller scale has fewer days, of the same ladders. The time includes starting Python."""
    draft = _draft(scratch / "replay")
    days = MONTH.days[: max(1, round(len(MONTH.days) * scale))]
    blocks = _generate(draft, days)
    cost = run_python("-m", "benchmarks.replay", draft.root)
    result = draft.scan_result(REPLAY.name).filter(kind="scheduled").select(pl.col("reason").count())
    if (explained := result.collect().item()) != blocks:
        raise BenchmarkError(f"{explained:,} of {blocks:,} blocks got a reason")
    size = f"{len(days) * QUARTERS:,} quarter-hours, {blocks:,} blocks, {cost.output.strip()}"
    return [
        Result("tertiary replay", cost.seconds, "s", TARGET_SECONDS, size),
        Result("tertiary replay, peak memory", cost.peak_gb, "GB", None),
    ]


if __name__ == "__main__":
    REPLAY.run(_draft(Path(sys.argv[1])))
    print(f"{time.process_time():.1f} s of CPU")
