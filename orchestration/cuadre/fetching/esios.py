"""Downloads `liquicomun`, the price indicators and the I90 report from REE's eSIOS, which needs a key."""

import io
import zipfile
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta

from cuadre.core.periods import MADRID, Month
from cuadre.core.progress import progress
from cuadre.fetching.client import MAX_DOWNLOAD_BYTES, Client, DownloadError, PublisherError
from cuadre.fetching.folder import FileSummary, Folder, is_page
from cuadre.fetching.outcome import Outcome
from cuadre.messages import Message
from cuadre.reading.publishers.ree.indicators import INDICATORS_IN_USE
from cuadre.reading.publishers.ree.settlement.names import MemberName

# Each run's archive, the latest run first.
RUN_ARCHIVES = {
    **{"C8": 14, "C7": 13, "C6": 12, "C5": 11, "A5": 6, "C4": 10, "A4": 5},
    **{"C3": 9, "A3": 4, "C2": 8, "A2": 3, "C1": 7, "A1": 2},
}
_I90_ARCHIVE = 34
_LIQUICOMUN = Message("REE's liquicomun")
_INDICATORS = Message("REE's price indicators")
_I90 = Message("REE's I90 report")
_ABSENT_DAYS_BEFORE_GIVING_UP = 3


@dataclass
class Esios:
    client: Client
    folder: Folder
    outcome: Outcome
    today: date

    def fetch(self, month: Month, run: str | None, i90: bool) -> None:
        self._liquicomun(month, [run] if run else list(RUN_ARCHIVES))
        self._indicators(month)
        if i90:
            self._i90(month)

    def _liquicomun(self, month: Month, runs: list[str]) -> None:
        failed: list[str] = []
        for run in runs if month.first_day < self.today else ():
            name, subject = (
                f"{run}_liquicomun_{month.first_day:%Y%m}",
                Message("REE's liquicomun, run {run}", run=run),
            )
            had = any(_is_of(self.folder.summary_of(file), run, month) for file in self.folder.named(name))
            content = None
            # An advance is published again until its run closes.
            if not had or run.startswith("A"):
                try:
                    content = self._run_archive(f"{name}.zip", run, month)
                except DownloadError as error:
                    self.outcome.fail(f"{name}.zip", error)
                    failed.append(run)
            if content or had:
                self.outcome.count(
                    subject, content is not None and self.folder.keep("esios", f"{name}.zip", content)
                )
                if later := ", ".join(other for other in failed if other != run):
                    message = Message(
                        "Run {run} may not be the latest, since the download of {later} failed.",
                        run=run,
                        later=later,
                    )
                    self.outcome.notes.append(message)
                return
        if not failed:
            self.outcome.unpublished[_LIQUICOMUN] += month.days

    def _run_archive(self, name: str, run: str, month: Month) -> bytes | None:
        """Asked for a month that it lacks, eSIOS may send the last one that it has."""
        for content in self._archives(RUN_ARCHIVES[run], month.first_day, month.last_day):
            if _names_month(content, month) and _is_of(self.folder.examine(name, content), run, month):
                return content
        return None

    def _indicators(self, month: Month) -> None:
        with progress(_INDICATORS, len(INDICATORS_IN_USE), Message("indicators")) as advance:
            for number, use in INDICATORS_IN_USE.items():
                for needed in (month.shifted(-1), month) if use.needs_month_before else (month,):
                    days = [day for day in needed.days if use.first_day <= day <= use.last_day]
                    name = f"indicator_{number}_{needed.first_day:%Y%m}.json"
                    with self.outcome.recording_failure(name):
                        self._indicator(number, name, days)
                advance(1)

    def _indicator(self, number: str, name: str, days: list[date]) -> None:
        if not days:
            return
        if any(days[-1] in self.folder.summary_of(file).days for file in self.folder.named(name)):
            self.outcome.count(_INDICATORS, is_new=False)
            return
        # Only whole days, so that a file which has the last day is complete.
        past = [day for day in days if day < self.today]
        content = self._get(f"/indicators/{number}", past[0], past[-1]) if past else None
        held = self.folder.examine(name, content).days.intersection(days) if content else set()
        if content and held:
            self.outcome.count(_INDICATORS, self.folder.keep("esios", name, content))
        self.outcome.unpublished[Message("REE's indicator {number}", number=number)] += [
            day for day in days if day > max(held, default=date.min)
        ]

    def _i90(self, month: Month) -> None:
        """The day before the month says whether a plant was already running."""
        days, absent_in_a_row = [month.first_day - timedelta(days=1), *month.days], 0
        with progress(_I90, len(days), Message("days")) as advance:
            for day in days:
                name = f"I90DIA_{day:%Y%m%d}"
                # Reading these again would take minutes, and they were read before they were kept.
                if any(file.suffix == ".xls" or zipfile.is_zipfile(file) for file in self.folder.named(name)):
                    self.outcome.count(_I90, is_new=False)
                elif day >= self.today or absent_in_a_row == _ABSENT_DAYS_BEFORE_GIVING_UP:
                    self.outcome.unpublished[_I90].append(day)
                else:
                    with self.outcome.recording_failure(f"{name}.zip"):
                        absent_in_a_row = 0 if self._i90_day(f"{name}.zip", day) else absent_in_a_row + 1
                advance(1)
        if self.outcome.unpublished.get(_I90):
            self.outcome.notes.append(Message("REE publishes each day's I90 report about 90 days later."))

    def _i90_day(self, name: str, day: date) -> bool:
        for content in self._archives(_I90_ARCHIVE, day, day):
            if day in self.folder.examine(name, content).days:
                self.outcome.count(_I90, self.folder.keep("esios", name, content))
                return True
        self.outcome.unpublished[_I90].append(day)
        return False

    def _archives(self, number: int, first_day: date, last_day: date) -> Iterator[bytes]:
        """Several come as one zip of zips, under a wrong content type. None may come as a line of JSON."""
        content = self._get(f"/archives/{number}/download", first_day, last_day, date_type="datos")
        if content is None or content.lstrip().startswith(b"{"):
            return
        try:
            with zipfile.ZipFile(io.BytesIO(content)) as archive:
                members = [member for member in archive.infolist() if not member.is_dir()]
                if not all(member.filename.lower().endswith(".zip") for member in members):
                    yield content
                    return
                if sum(member.file_size for member in members) > MAX_DOWNLOAD_BYTES:
                    problem = Message("it was not kept, because it unpacks to far more than any such file")
                    raise DownloadError(problem)
                # The highest version of a file comes first.
                yield from map(
                    archive.read, sorted(members, key=lambda member: member.filename, reverse=True)
                )
        except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError):
            raise DownloadError(Message("it was not kept, because it is not a whole zip")) from None

    def _get(self, path: str, first_day: date, last_day: date, **query: str) -> bytes | None:
        start, end = (
            datetime.combine(first_day, time.min, MADRID),
            datetime.combine(last_day, time(23, 59, 59), MADRID),
        )
        content = self.client.get(
            path, {"start_date": start.isoformat(), "end_date": end.isoformat(), "locale": "es", **query}
        )
        if content and is_page(content):
            problem = Message(
                "eSIOS sent a web page in place of the data, as its firewall does when it blocks a client. "
                "Wait half an hour, and run the command again with a longer --pause."
            )
            raise PublisherError(problem)
        return content


def _names_month(content: bytes, month: Month) -> bool:
    """Whether the zip has any file of the month. If it is damaged, its reader says so."""
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            return any(MemberName.parse(name).first_day == month.first_day for name in archive.namelist())
    except zipfile.BadZipFile:
        return True


def _is_of(summary: FileSummary, run: str, month: Month) -> bool:
    return month.first_day in summary.days and any(
        MemberName.parse(name).run == run for name in summary.names
    )
