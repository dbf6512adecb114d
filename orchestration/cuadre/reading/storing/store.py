"""Gathers the pieces of one input table into a draft: the month's rows, each key once."""

from collections import Counter
from concurrent.futures import Executor, Future
from dataclasses import dataclass, field
from datetime import timedelta
from itertools import product
from pathlib import Path

import numpy as np
import polars as pl

from cuadre.core.draft import DraftRun
from cuadre.core.periods import Month
from cuadre.core.tables import GRAIN_MINUTES, Table, input_tables
from cuadre.messages import Message
from cuadre.reading.files.report import Report, listed
from cuadre.reading.files.versions import SIMEL, name_and_version
from cuadre.reading.grids import sheets
from cuadre.reading.storing.default_offers import on_each_day
from cuadre.reading.storing.facts import TableFacts
from cuadre.reading.storing.keys import without_repeats
from cuadre.reading.storing.later_statements import replaced_entries
from cuadre.reading.storing.row_rules import sound_rows, with_start_utc
from cuadre.reading.storing.spans import Spans, series_hashes
from cuadre.reading.storing.two_sources import second_copies
from cuadre.reading.storing.whole_tables import WHOLE_TABLE_STEPS

_FEW_PIECES = 16
_NAMED_ROWS = 20
_OWN_PART_ROWS = 100_000
_OFFER_COLUMNS_SCHEMA = pl.Schema(dict.fromkeys(["input_table", "source_file", "column_name"], pl.String()))


def stored_rows(table: Table, pieces: list[tuple[str, pl.DataFrame]]) -> pl.DataFrame:
    """Named pieces as one frame of the stored columns, with `start_utc` still empty.

    A piece that was read from several files names them itself, in a column `source_file`.
    """
    frames = [frame for _, frame in pieces]
    rows = pl.concat(frames, how="diagonal_relaxed", rechunk=len(frames) > _FEW_PIECES)
    if len(pieces) == 1:
        names = pl.repeat(pieces[0][0], rows.height, eager=True)
    else:
        owners = np.repeat(np.arange(len(frames), dtype=np.uint32), [frame.height for frame in frames])
        names = pl.Series([name for name, _ in pieces]).gather(owners)
    rows = rows.with_columns(
        source_file=pl.coalesce("source_file", names) if "source_file" in rows else names
    )
    if table.grain in GRAIN_MINUTES:
        rows = rows.with_columns(minutes=GRAIN_MINUTES[table.grain])
    if "tariff" in rows:
        rows = rows.with_columns(tariff=_as_ree_writes_it(pl.col("tariff").cast(pl.String)))
    # A CUPS is often written without its last two characters, which are 0F for an ordinary supply.
    if "point" in rows and (is_short := rows["point"].cast(pl.String).str.len_bytes() == 20).any():
        rows = rows.with_columns(point=pl.when(is_short).then(pl.col("point") + "0F").otherwise("point"))
    return rows.select(
        (pl.col(name) if name in rows.columns else pl.lit(None)).cast(dtype).alias(name)
        for name, dtype in table.stored_schema.items()
    )


def _as_ree_writes_it(tariff: pl.Expr) -> pl.Expr:
    """`20TD` and `2.0 td` are `2.0TD`."""
    squeezed = tariff.str.to_uppercase().str.replace_all(r"\s", "")
    return squeezed.str.replace(r"^([0-9])[.,_]?([0-9])", "${1}.${2}")


def _netted(readings: pl.DataFrame) -> pl.DataFrame:
    """A point's reading is stored as a net figure, so that two forms of it are seen to agree."""
    if "surplus_mwh" not in readings:
        return readings
    energy_mwh = pl.col("energy_mwh") + pl.col("surplus_mwh").fill_null(0)
    return readings.with_columns(energy_mwh, included_surplus_mwh="surplus_mwh").drop("surplus_mwh")


def _is_needed(table: Table, month: Month) -> pl.Expr:
    is_needed = pl.col("date").is_between(table.first_day_kept(month), month.last_day)
    if table.name == "other_energy":
        # An activation exempts the hours around it, which may lie in the month before or after its own.
        day = timedelta(days=1)
        is_near = pl.col("date").is_between(month.first_day - day, month.last_day + day)
        is_needed |= is_near & (pl.col("kind") == "srad")
    if "default_offer" in table.columns:
        is_needed |= pl.col("default_offer").fill_null(False) & (pl.col("date") <= month.last_day)
    return is_needed.fill_null(True)


@dataclass
class TableStore:
    """Small pieces wait until they make a batch: a query costs as much for ten rows as for thousands.

    The `writer` stores one batch while the next is being checked. The store of meters passes the rows that
    name a point to the store `by_point`.
    """

    table: Table
    draft: DraftRun
    report: Report
    writer: Executor
    by_point: "TableStore | None" = None
    writing: Future[Path] | None = None
    waiting: list[tuple[str, pl.DataFrame]] = field(default_factory=list)
    waiting_rows: int = 0
    spans: list[Spans] = field(default_factory=list)
    source_files: set[str] = field(default_factory=set)
    facts: TableFacts = field(default_factory=TableFacts)
    part_count: int = 0
    other_files: list[Path] = field(default_factory=list)
    columns_of_files: set[tuple[str, str]] = field(default_factory=set)

    def add(self, source_file: str, rows: pl.DataFrame, is_published: bool = False) -> None:
        if self.by_point and "point" in rows:
            self.by_point.add(source_file, _netted(rows.drop_nulls("point")))
            rows = rows.filter(pl.col("point").is_null())
        # A large piece starts a part, so that its bytes do not depend on the files before it.
        if rows.height >= _OWN_PART_ROWS:
            self._flush()
        if rows.height:
            names = rows_by_file(source_file, rows)
            self.waiting.append((source_file, rows))
            self.waiting_rows += rows.height
            self.source_files.update(names)
            self.facts.published_files.extend(names if is_published else ())
            if self.table.name.endswith("_offers"):
                self.columns_of_files.update(product(names, rows.columns))
        if 2 * self.waiting_rows >= sheets.BATCH_ROWS:
            self._flush()

    def rows_so_far(self) -> pl.LazyFrame:
        """All the rows added yet, repeats included."""
        self._flush()
        self._finish_writing()
        table = self.table
        return self.draft.scan_input(table.name) if self.spans else pl.LazyFrame(schema=table.stored_schema)

    def clear(self) -> None:
        self.waiting, self.waiting_rows, self.spans = [], 0, []
        for part in self._parts():
            part.unlink()

    def files(self) -> list[Path]:
        """What a finished store has written."""
        return [*self._parts(), *self.other_files, *(self.by_point.files() if self.by_point else ())]

    def finish(self) -> None:
        self._flush()
        self._finish_writing()
        if self.table.name.endswith("_offers"):
            self._write_optional_columns()
        if not self.spans:
            self._write(pl.DataFrame(schema=self.table.stored_schema))
            if self.source_files and not self.report.faults:  # Refused rows may be of the month.
                message = Message(
                    "no row of {table} falls in {month}, here or in any other file",
                    table=self.table.name,
                    month=self.draft.month,
                )
                self.report.note("warning", "no_rows_in_month", min(self.source_files), message)
            return
        overlaps = Spans.union(self.spans).overlaps()
        self.spans.clear()
        if self.table.name == "statement":
            stored = self.draft.scan_input(self.table.name)
            replaced = replaced_entries(stored, self.facts.published_files, self.report)
            self._leave_out(replaced["index"])
            self.source_files -= set(replaced["source_file"])
        if self.table.additive and self.table.has_periods:
            stored = self.draft.scan_input(self.table.name)
            self._leave_out(second_copies(self.table, stored, self.facts.published_files, self.report))
        if len(overlaps.starts):
            self._settle_repeats(overlaps)
        self._note_earlier_versions()
        if "default_offer" in self.table.columns:
            self._repeat_default_offers()
        if "quality" in self.table.columns:
            self._note_invalid_rows()
        if step := WHOLE_TABLE_STEPS.get(self.table.name):
            rows = pl.concat([_read(part) for part in self._parts()])
            if (changed := step(rows, self.report)) is not rows:
                self.clear()
                self._write(changed)

    def _flush(self) -> None:
        if not self.waiting:
            return
        rows = stored_rows(self.table, self.waiting)
        self.waiting, self.waiting_rows = [], 0
        self.facts.note_months(self.table, rows)
        if self.table.grain != "none":
            is_kept = rows.select(_is_needed(self.table, self.draft.month)).to_series()
            rows = rows if is_kept.all() else rows.filter(is_kept)
        rows = sound_rows(self.table, rows, self.report)
        if rows.height:
            rows = with_start_utc(rows) if self.table.has_periods else rows
            self.spans.append(Spans.of(self.table, rows))
            self.facts.note_peaks(self.table, rows)
            self._start_writing(rows)

    def _write_optional_columns(self) -> None:
        """A blank cell can break an offer's rule, where an absent column cannot. Both are stored as null."""
        optional = {name for name, column in self.table.columns.items() if column.optional}
        rows = [(self.table.name, file, name) for file, name in self.columns_of_files if name in optional]
        frame = pl.DataFrame(sorted(rows), schema=_OFFER_COLUMNS_SCHEMA, orient="row")
        number = list(input_tables()).index(self.table.name)
        self.other_files.append(self.draft.write_input("offer_columns", frame, number))

    def _leave_out(self, positions: pl.Series) -> None:
        first = 0
        for part in self._parts() if len(positions) else ():
            rows = _read(part)
            kept = rows.filter(~pl.int_range(first, first + rows.height).is_in(positions.cast(int).implode()))
            first += rows.height
            if kept.height < rows.height:
                part.unlink()
                self._write(kept)

    def _repeat_default_offers(self) -> None:
        defaults = self.draft.scan_input(self.table.name).with_row_index().filter("default_offer").collect()
        if defaults.height:
            self._leave_out(defaults["index"])
            self._write(on_each_day(self.table, defaults.drop("index"), self.draft.month))

    def _settle_repeats(self, overlaps: Spans) -> None:
        """Moves the rows in doubt to disk, and settles them a share of the series at a time."""
        folder = self.draft.temp_dir(f"repeats-{self.table.name}")
        counts: Counter[Path] = Counter()
        for part in self._parts():
            rows = _read(part)
            in_doubt = overlaps.touches(self.table, rows)
            if in_doubt.any():
                doubtful = rows.filter(in_doubt)
                doubtful = doubtful.with_columns(series=series_hashes(self.table, doubtful))
                doubtful.write_parquet(folder / part.name, compression="lz4")
                counts[folder / part.name] = doubtful.height
                part.unlink()
                if not in_doubt.all():
                    self._write(rows.filter(~in_doubt))
        if not counts:
            return
        shares = counts.total() // (2 * sheets.BATCH_ROWS) + 1
        spilled = pl.scan_parquet(list(counts), glob=False, hive_partitioning=False)
        for share in range(shares):
            some = spilled.filter(pl.col("series") % shares == share).drop("series")
            rows = some.collect(engine="streaming")
            self._write(without_repeats(self.table, rows, self.facts.published_files, self.report))

    def _note_earlier_versions(self) -> None:
        versions = {name: name_and_version(name) for name in self.source_files}
        latest = dict(sorted(versions.values()))
        earlier = sorted(
            n for n, (stem, version) in versions.items() if version < latest[stem] and stem != SIMEL
        )
        if not earlier:
            return
        rows = self.draft.scan_input(self.table.name).filter(pl.col("source_file").is_in(earlier))
        counts = rows.group_by("source_file").agg(pl.len(), pl.col("source_row").min()).collect()
        remains = {name: (count, first_row) for name, count, first_row in counts.iter_rows()}
        for name in earlier:
            if name in remains:
                count, first_row = remains[name]
                message = Message(
                    "has a later version, but {count:,} rows whose key that version lacks still count; if "
                    "they should not, add this file to reading.ignore",
                    count=count,
                )
                self.report.note("warning", "file_partly_superseded", name, message, first_row)
            else:
                message = Message("a later version replaces all its rows")
                self.report.note("info", "file_superseded", name, message)

    def _note_invalid_rows(self) -> None:
        """A point's stay, for its unit's sum to miss. A unit's go, with its other tariffs of that period."""
        rows = self.draft.scan_input(self.table.name).with_row_index()
        period = ["unit", "start_utc", "minutes"]
        invalid = (
            rows.filter(quality="invalid").select(*period, "date", "source_file", "source_row").collect()
        )
        for (name,), of_file in invalid.partition_by("source_file", as_dict=True).items():
            numbers = of_file["source_row"].sort()
            named = listed(numbers.unique(maintain_order=True).to_list(), _NAMED_ROWS)
            message = Message(
                "readings that are marked invalid or empty are missing: {count:,}, in rows {rows}",
                count=len(numbers),
                rows=named,
            )
            unit, day = (
                of_file[key][0] if of_file[key].n_unique() == 1 else None for key in ("unit", "date")
            )
            self.report.note(
                "warning", "meter_invalid", name, message, numbers[0], unit=unit, delivery_date=day
            )
        if self.by_point and invalid.height:
            self._leave_out(
                rows.join(invalid.lazy(), period, how="semi").select("index").collect().to_series()
            )

    def _write(self, rows: pl.DataFrame) -> None:
        self._start_writing(rows)
        self._finish_writing()

    def _start_writing(self, rows: pl.DataFrame) -> None:
        self._finish_writing()
        self.writing = self.writer.submit(self.draft.write_input, self.table.name, rows, self.part_count)
        self.part_count += 1

    def _finish_writing(self) -> None:
        if self.writing:
            self.writing.result()

    def _parts(self) -> list[Path]:
        self._finish_writing()
        return self.draft.input_paths(self.table.name)


def rows_by_file(source_file: str, rows: pl.DataFrame) -> dict[str, int]:
    if "source_file" in rows:
        return dict(rows["source_file"].value_counts().iter_rows())
    return {source_file: rows.height}


def _read(part: Path) -> pl.DataFrame:
    # From its bytes, so that nothing maps the file and Windows lets it be deleted.
    return pl.read_parquet(part.read_bytes())
