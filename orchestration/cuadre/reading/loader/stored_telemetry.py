"""Makes what a run stores of the telemetry, and takes from earlier runs all that it can of each file."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import partial
from itertools import islice

import polars as pl

from cuadre.core import reuse
from cuadre.core.draft import DraftRun
from cuadre.core.periods import Month
from cuadre.core.tables import input_tables
from cuadre.errors import Fault
from cuadre.reading.files.model import TelemetrySource
from cuadre.reading.files.report import Report
from cuadre.reading.loader.feeds import Feed
from cuadre.reading.loader.survey import Survey
from cuadre.reading.storing.facts import months_of
from cuadre.reading.telemetry import integrate_telemetry
from cuadre.reading.telemetry.bundles import Bundle
from cuadre.reading.telemetry.srap_samples import (
    integrated_peaks_w,
    keep_srap_samples,
    watched_sources,
    watched_spans,
)

_TABLE = "telemetry"
_STEP = "read telemetry"
_FILES_GLANCED_AT = 100


class StoredTelemetry:
    """`rated_mw` bounds each unit's samples. The faults of `wrong_scales` go with those of other figures."""

    def __init__(self, draft: DraftRun, survey: Survey, rated_mw: Mapping[str, float]) -> None:
        self.draft, self.survey, self._rated_mw = draft, survey, rated_mw
        self.report = Report()
        self.wrong_scales: list[Fault] = []
        # For each bundle and each of its feeds, what every pass over it found.
        self._passes: dict[str, list[list[Report]]] = {name: [] for name in survey.bundles}
        self._bundles = [
            Bundle(draft, name, survey.ingredients([name]), partial(self._sources, name))
            for name in survey.bundles
        ]

    def integrate(self) -> None:
        for bundle in self._bundles:
            if self.survey.knew(self.survey.ingredients([bundle.name])):
                bundle.take()
        new = [bundle for bundle in self._bundles if not bundle.is_taken]
        files = self.survey.ingredients([_TABLE])
        ingredients = [files, sorted(self._rated_mw.items()) if files else []]
        is_taken = not new and reuse.take(self.draft, _STEP, ingredients) is not None
        if self.survey.report.faults:
            # The run is lost already. The first batch of each file shows most of what is wrong with it.
            for source in (source for bundle in new for source in bundle.sources):
                next(source.batches(), None)
        elif not is_taken:
            with self.report.catching(_TABLE):
                self.wrong_scales = integrate_telemetry(self.draft, self._bundles, self._rated_mw)
        for bundle in self._bundles:
            # A file may be streamed several times, in whole or in part, and its faults must count once.
            for passes in self._passes[bundle.name]:
                fullest = max(passes, key=lambda report: (report.fault_count, len(report.findings)))
                self.report.merge(replace(fullest, findings=[]))
                bundle.notes.findings += [] if bundle.is_taken else fullest.findings
            self.report.findings += bundle.notes.findings
        if not (is_taken or self.report.faults or self.survey.report.faults or self.wrong_scales):
            for bundle in self._bundles:
                bundle.keep()
            written = [*self.draft.input_paths("telemetry_quarters"), self.draft.findings_path(_TABLE)]
            reuse.keep(self.draft, _STEP, ingredients, written)

    def keep_samples_around_orders(self) -> None:
        """It needs the stored tables."""
        spans = watched_spans(self.draft)
        sources = [source for bundle in self._bundles for source in watched_sources(bundle, spans)]
        keep_srap_samples(self.draft, sources, integrated_peaks_w(self.draft) if sources else {})

    def months(self) -> set[Month]:
        """The run's month if some sample lies in it. Otherwise, the months in which the files begin."""
        month = self.draft.month
        quarters = self.draft.scan_input("telemetry_quarters")
        own = quarters.filter(pl.col("start_utc") >= month.start_utc, pl.col("sample_count") > 0)
        if own.head(1).collect().height:
            return {month}
        sources = islice((source for bundle in self._bundles for source in bundle.sources), _FILES_GLANCED_AT)
        firsts = (rows for source in sources for rows in islice(source.batches(), 1))
        return {held for rows in firsts for held in months_of(input_tables()[_TABLE], rows)}

    def _sources(self, bundle: str) -> list[TelemetrySource]:
        # A blank template is no telemetry.
        sources = (self._source(bundle, feed) for feed in self.survey.feeds([bundle])[bundle])
        return [s for s in sources if s.rough_row_count > 2 or next(s.batches(), None) is not None]

    def _source(self, bundle: str, feed: Feed) -> TelemetrySource:
        self._passes[bundle].append(passes := [Report()])

        def batches() -> Iterator[pl.DataFrame]:
            report = Report()
            passes.append(report)
            with report.catching(feed.name):
                yield from (piece.rows() for piece in feed.pieces(report))

        return TelemetrySource(
            feed.name, batches, feed.plain_parquet, feed.joined_files, feed.rough_row_count, feed.marks
        )
