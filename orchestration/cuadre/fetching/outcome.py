"""Records which files were downloaded, already there, not yet published or failed."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import date, timedelta
from itertools import groupby

from cuadre.fetching.client import DownloadError


@dataclass
class Outcome:
    """The counts are of files. `subject` is what they hold, such as `OMIE's day-ahead prices`."""

    downloaded: Counter[str] = field(default_factory=Counter)
    already_there: Counter[str] = field(default_factory=Counter)
    unpublished: dict[str, list[date]] = field(default_factory=lambda: defaultdict(list))
    failures: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def count(self, subject: str, is_new: bool) -> None:
        (self.downloaded if is_new else self.already_there)[subject] += 1

    def fail(self, name: str, error: DownloadError) -> None:
        self.failures.append(f"{name}: {str(error).rstrip('.')}.")

    @contextmanager
    def recording_failure(self, name: str) -> Iterator[None]:
        """One file's failure does not stop the others."""
        try:
            yield
        except DownloadError as error:
            self.fail(name, error)

    def unpublished_lines(self) -> Iterator[str]:
        for subject, days in self.unpublished.items():
            numbered = enumerate(sorted(set(days)))
            runs = [
                [day for _, day in run]
                for _, run in groupby(numbered, lambda pair: pair[1] - timedelta(pair[0]))
            ]
            spans = ", ".join(f"{run[0]} to {run[-1]}" if len(run) > 1 else str(run[0]) for run in runs)
            if spans:
                yield f"{subject}: {spans}"
