"""Downloads OMIE's prices, which need no key. A day's file is asked for by its name."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from itertools import groupby

from cuadre.core.periods import Month
from cuadre.core.progress import progress
from cuadre.fetching.client import Client, DownloadError, PublisherError
from cuadre.fetching.folder import Folder, is_page
from cuadre.fetching.outcome import Outcome
from cuadre.messages import Message

_DAY_AHEAD, _INTRADAY = "marginalpdbc", "marginalpibc"
_SUBJECTS = {_DAY_AHEAD: Message("OMIE's day-ahead prices"), _INTRADAY: Message("OMIE's intraday prices")}
# A corrected file has the next version in its name, and the earlier one may be withdrawn.
_FIRST_VERSIONS, _LAST_VERSION = 3, 9
_THREE_SESSIONS_FROM = date(2024, 6, 14)
_FAILURES_BEFORE_GIVING_UP = 3


@dataclass
class Omie:
    client: Client
    folder: Folder
    outcome: Outcome
    today: date
    failures_in_a_row: int = 0

    def fetch(self, month: Month, intraday: bool) -> None:
        """Some prices of a month are means of the month before, so that one is needed too."""
        self._series(_DAY_AHEAD, [*month.shifted(-1).days, *month.days])
        if intraday:
            self._series(_INTRADAY, month.days)

    def _series(self, kind: str, days: Sequence[date]) -> None:
        subject = _SUBJECTS[kind]
        with progress(subject, len(days), Message("days")) as advance:
            for year, of_year in groupby(days, lambda day: day.year):
                stems = {day: _stems(kind, day) for day in of_year}
                had = {stem for of_day in stems.values() for stem in of_day if self._has(stem, kind)}
                self.outcome.already_there[subject] += len(had)
                is_lacking = any(stem not in had for of_day in stems.values() for stem in of_day)
                in_zip = self._year(kind, year) if is_lacking and year < self.today.year else set()
                for day, of_day in stems.items():
                    for stem in () if day in in_zip else (stem for stem in of_day if stem not in had):
                        self._day(kind, stem, day)
                    advance(1)

    def _has(self, stem: str, kind: str) -> bool:
        # An auction that was not held leaves a file with no rows.
        return any(
            self.folder.summary_of(file).days
            or (kind == _INTRADAY and file.read_bytes().rstrip().endswith(b"*"))
            for file in self.folder.named(f"{stem}.")
        )

    def _year(self, kind: str, year: int) -> set[date]:
        """OMIE gathers some past years into one zip. Returns the days that it has."""
        name = f"{kind}_{year}.zip"
        if days := {day for file in self.folder.named(name) for day in self.folder.summary_of(file).days}:
            self.outcome.count(_SUBJECTS[kind], is_new=False)
            return days
        with self.outcome.recording_failure(name):
            content = self._get(kind, name)
            if content and not is_page(content) and (days := self.folder.examine(name, content).days):
                self.outcome.count(_SUBJECTS[kind], self.folder.keep("omie", name, content))
        return days

    def _day(self, kind: str, stem: str, day: date) -> None:
        failure_count = len(self.outcome.failures)
        with self.outcome.recording_failure(stem):
            # A day's prices come out the day before.
            found = self._last_version(kind, stem) if day <= self.today + timedelta(days=1) else None
            if found is None:
                self.outcome.unpublished[_SUBJECTS[kind]].append(day)
            elif (days := self.folder.examine(*found).days) and day not in days:
                problem = Message("it was not kept, because it holds the prices of {day}", day=min(days))
                raise DownloadError(problem)
            elif not days and kind == _DAY_AHEAD:
                raise DownloadError(Message("it was not kept, because it holds no prices"))
            else:
                self.outcome.count(_SUBJECTS[kind], self.folder.keep("omie", *found))
        self.failures_in_a_row = (
            self.failures_in_a_row + 1 if len(self.outcome.failures) > failure_count else 0
        )
        if self.failures_in_a_row == _FAILURES_BEFORE_GIVING_UP:
            raise PublisherError(
                Message("OMIE was asked for nothing more, after three failures in a row. Try again later.")
            )

    def _last_version(self, kind: str, stem: str) -> tuple[str, bytes] | None:
        found, got_a_page = None, False
        for version in range(1, _LAST_VERSION + 1):
            name = f"{stem}.{version}"
            content = self._get(kind, name)
            if content and not is_page(content):
                found = name, content
            elif found or version == _FIRST_VERSIONS:
                break
            elif content:
                got_a_page = True
        if got_a_page and not found:
            raise DownloadError(Message("OMIE sent a web page in place of the file"))
        return found

    def _get(self, kind: str, name: str) -> bytes | None:
        return self.client.get("/es/file-download", {"parents": kind, "filename": name})


def _stems(kind: str, day: date) -> list[str]:
    if kind == _DAY_AHEAD:
        return [f"{kind}_{day:%Y%m%d}"]
    sessions = 3 if day >= _THREE_SESSIONS_FROM else 6
    return [f"{kind}_{day:%Y%m%d}{session:02}" for session in range(1, sessions + 1)]
