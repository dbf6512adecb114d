"""Keeps the raw telemetry around SRAP orders, which a quarter-hour's integral could never answer for."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import UTC, datetime
from pathlib import Path

import polars as pl

from cuadre.core import reuse
from cuadre.core.draft import DraftRun, vacated
from cuadre.reading.files.model import TelemetrySource
from cuadre.reading.telemetry.bundles import Bundle
from cuadre.reading.telemetry.model import WATTS_PER_MW, microseconds
from cuadre.reading.telemetry.screen import SENTINELS_W
from cuadre.replay.srap.records import as_duration, read_activations
from cuadre.replay.srap.response import watched_span
from cuadre.replay.srap.results import SAMPLES_SCHEMA

# Beyond this many spans, testing each one costs more than the row groups that it skips.
MOST_SPANS_PUSHED_DOWN = 64
_MOST_STORED_W = 1e17

Span = tuple[str, datetime, datetime]


def watched_spans(draft: DraftRun) -> list[Span]:
    """For each order of the month, its unit and the first and last instants that bear on it."""
    gap = as_duration(draft.settings.srap.max_gap_seconds)
    return [(activation.unit, *watched_span(activation, gap)) for activation in read_activations(draft)]


def integrated_peaks_w(draft: DraftRun) -> dict[str, float]:
    peak_w = (pl.max_horizontal("max_mw", -pl.col("min_mw")).max().cast(pl.Float64) * WATTS_PER_MW).round()
    return dict(draft.scan_input("telemetry_quarters").group_by("unit").agg(peak_w).collect().iter_rows())


def keep_srap_samples(
    draft: DraftRun, sources: Sequence[TelemetrySource], peaks_w: Mapping[str, float] | None = None
) -> None:
    """Writes `inputs/srap_samples`. A mean does not tell the power at an instant, so it proves nothing.

    A sample beyond the `peaks_w` that the integral found for its unit was not taken.
    """
    samples = _samples_around(sources, watched_spans(draft), peaks_w)
    draft.write_input("srap_samples", samples.unique(["unit", "time"], keep="first", maintain_order=True))


def watched_sources(bundle: Bundle, spans: list[Span]) -> list[TelemetrySource]:
    """The bundle cut down to some spans. Its files are read only if an order that they reach is new."""
    if not (spans := [span for span in spans if _may_reach(bundle, *span)]):
        return []
    step, path = f"read {bundle.name} around SRAP orders", bundle.path("SRAP")
    ingredients = [bundle.files, [list(map(str, span)) for span in spans]]
    if reuse.take(bundle.draft, step, ingredients) is None:
        path.parent.mkdir(parents=True, exist_ok=True)
        _samples_around(bundle.sources, spans, None).write_parquet(vacated(path))
        reuse.keep(bundle.draft, step, ingredients, [path])
    rows = pl.read_parquet(path.read_bytes())
    return [TelemetrySource(bundle.name, lambda: iter([rows]), joined_files=(bundle.name,))]


def _may_reach(bundle: Bundle, unit: str, start: datetime, end: datetime) -> bool:
    """Nothing is known of the samples that lie far from the month."""
    start_us, end_us, window = microseconds(start), microseconds(end), bundle.window
    held = (one for one in bundle.notes.integrals if not one.are_means and unit in one.units)
    is_within = any(first <= end_us and start_us <= last for one in held for first, last in one.edges_us)
    return is_within or start_us < window.origin_us or end_us > window.far_us


def _samples_around(
    sources: Sequence[TelemetrySource], rows: list[Span], peaks_w: Mapping[str, float] | None
) -> pl.DataFrame:
    kept = [pl.DataFrame(schema=SAMPLES_SCHEMA)]
    if rows:
        spans = pl.DataFrame(rows, schema=["unit", "start", "end"], orient="row")
        limits_w = [_MOST_STORED_W if peaks_w is None else peaks_w.get(unit, 0.0) for unit in spans["unit"]]
        spans = spans.with_columns(limit_w=pl.Series(limits_w))
        kept += (rows for one in sources if one.marks != "end" for rows in _samples_within(one, spans))
    return pl.concat(kept).unique().sort(pl.all())


def _samples_within(source: TelemetrySource, spans: pl.DataFrame) -> Iterator[pl.DataFrame]:
    # Joining by the hour keeps a sample from meeting every order of its plant.
    hours = pl.datetime_ranges(pl.col("start").dt.truncate("1h"), "end", "1h")
    span_hours = spans.with_columns(hour=hours).explode("hour").lazy()
    units = spans["unit"].unique().to_list()
    power_w = (pl.col("power_mw").cast(pl.Float64) * WATTS_PER_MW).round()
    is_taken = (power_w.abs() <= pl.col("limit_w")) & ~power_w.is_in(list(map(float, SENTINELS_W)))
    frames: Iterable[pl.LazyFrame]
    if source.plain_parquet is None:
        frames = (batch.lazy().filter(pl.col("unit").is_in(units)) for batch in source.batches())
    else:
        frames = [_scan_parquet(source.plain_parquet, units, spans)]
    for frame in frames:
        yield (
            frame.with_columns(pl.col("unit").cast(pl.String), hour=pl.col("time").dt.truncate("1h"))
            .join(span_hours, on=["unit", "hour"])
            .filter(pl.col("time").is_between("start", "end"), is_taken)
            .with_columns(source_file="source_file" if source.joined_files else pl.lit(source.source_file))
            .select(pl.col(name).cast(dtype) for name, dtype in SAMPLES_SCHEMA.items())
            .collect(engine="streaming")
        )


def _scan_parquet(path: Path, units: list[str], spans: pl.DataFrame) -> pl.LazyFrame:
    """The file's statistics skip most of it, whether it is sorted by unit or by time."""
    frame = pl.scan_parquet(
        path, glob=False, hive_partitioning=False, row_index_name="source_row", row_index_offset=1
    )
    zoned = frame.collect_schema()["time"]
    power_mw = pl.col("power_mw")
    if frame.collect_schema()["power_mw"] == pl.Float32:
        power_mw = power_mw.cast(pl.String).cast(pl.Float64)  # As the integral reads it.

    def as_stored(instant: datetime) -> pl.Expr:
        return pl.lit(instant.replace(tzinfo=UTC)).cast(zoned)

    bounds: list[tuple[datetime, datetime]] = spans.select("start", "end").unique().rows()
    if len(bounds) > MOST_SPANS_PUSHED_DOWN:
        bounds = [(min(start for start, _ in bounds), max(end for _, end in bounds))]
    in_any_span = pl.any_horizontal(
        pl.col("time").is_between(as_stored(start), as_stored(end)) for start, end in bounds
    )
    in_utc = pl.col("time").dt.convert_time_zone("UTC").dt.replace_time_zone(None).dt.cast_time_unit("us")
    return frame.filter(pl.col("unit").cast(pl.String).is_in(units), in_any_span).with_columns(
        in_utc, power_mw
    )
