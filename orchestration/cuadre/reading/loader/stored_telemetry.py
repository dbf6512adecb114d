"""Makes what a run stores of the telemetry, or takes it from a run that had the same files."""

from collections.abc import Iterator, Mapping
from functools import cached_property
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
from cuadre.reading.loader.records import StepNotes
from cuadre.reading.loader.survey import Survey
from cuadre.reading.storing.facts import months_of
from cuadre.reading.telemetry import integrate_telemetry
from cuadre.reading.telemetry.srap_samples import integrated_peaks_w, keep_srap_samples, watched_spans

_TABLE = "telemetry"
_INTEGRALS, _SRAP_SAMPLES = "read telemetry", "read telemetry around SRAP orders"
_FILES_GLANCED_AT = 100


class StoredTelemetry:
    """`rated_mw` bounds each unit's samples. The faults of `wrong_scales` go with those of other figures."""

    def __init__(self, draft: DraftRun, survey: Survey, rated_mw: Mapping[str, float]) -> None:
        self.draft, self.survey, self._rated_mw = draft, survey, rated_mw
        self.report = Report()
        self.wrong_scales: list[Fault] = []
        files = survey.ingredients([_TABLE])
        self._files = [files, sorted(rated_mw.items()) if files else []]
        self._passes: dict[str, list[Report]] = {}
        self._notes = reuse.take(draft, _INTEGRALS, self._files) if survey.knew(files) else None

    def integrate(self) -> None:
        if self._notes is not None:
            self.report.findings.extend(StepNotes(**self._notes).findings)
            return
        sources = self._sources
        if self.survey.report.faults:
            # The run is lost already. The first batch of each file shows most of what is wrong with it.
            for source in sources:
                next(source.batches(), None)
        else:
            with self.report.catching(_TABLE):
                self.wrong_scales = integrate_telemetry(self.draft, sources, self._rated_mw)
        # A file may be streamed several times, in whole or in part, and its faults must count once.
        for passes in self._passes.values():
            self.report.merge(max(passes, key=lambda report: (report.fault_count, len(report.findings))))
        if not (self.report.faults or self.survey.report.faults or self.wrong_scales):
            written = [*self.draft.input_paths("telemetry_quarters"), self.draft.findings_path(_TABLE)]
            notes = StepNotes(findings=self.report.findings).as_json()
            reuse.keep(self.draft, _INTEGRALS, self._files, written, notes)

    def keep_samples_around_orders(self) -> None:
        """It needs the stored tables."""
        spans = watched_spans(self.draft)
        ingredients = [self._files, [list(map(str, span)) for span in spans]]
        if reuse.take(self.draft, _SRAP_SAMPLES, ingredients) is None:
            sources, peaks_w = (self._sources, integrated_peaks_w(self.draft)) if spans else ([], {})
            keep_srap_samples(self.draft, sources, peaks_w)
            reuse.keep(self.draft, _SRAP_SAMPLES, ingredients, self.draft.input_paths("srap_samples"))

    def months(self) -> set[Month]:
        """The run's month if some sample lies in it. Otherwise, the months in which the files begin."""
        month = self.draft.month
        quarters = self.draft.scan_input("telemetry_quarters")
        own = quarters.filter(pl.col("start_utc") >= month.start_utc, pl.col("sample_count") > 0)
        if own.head(1).collect().height:
            return {month}
        firsts = (
            rows for source in self._sources[:_FILES_GLANCED_AT] for rows in islice(source.batches(), 1)
        )
        return {held for rows in firsts for held in months_of(input_tables()[_TABLE], rows)}

    @cached_property
    def _sources(self) -> list[TelemetrySource]:
        # A blank template is no telemetry.
        feeds = self.survey.feeds([_TABLE])[_TABLE]
        sources = map(self._source, feeds)
        return [s for s in sources if s.rough_row_count > 2 or next(s.batches(), None) is not None]

    def _source(self, feed: Feed) -> TelemetrySource:
        passes = self._passes.setdefault(feed.name, [Report()])

        def batches() -> Iterator[pl.DataFrame]:
            report = Report()
            passes.append(report)
            with report.catching(feed.name):
                yield from (piece.rows() for piece in feed.pieces(report))

        return TelemetrySource(
            feed.name, batches, feed.plain_parquet, feed.joined_files, feed.rough_row_count, feed.marks
        )
