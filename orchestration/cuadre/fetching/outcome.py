"""Records which files were downloaded, already there, not yet published or failed."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import date

from cuadre.fetching.client import DownloadError
from cuadre.messages import Message, joined
from cuadre.reading.files.report import ranges


@dataclass
class Outcome:
    """The counts are of files. `subject` is what they hold, such as `OMIE's day-ahead prices`."""

    downloaded: Counter[Message] = field(default_factory=Counter)
    already_there: Counter[Message] = field(default_factory=Counter)
    unpublished: dict[Message, list[date]] = field(default_factory=lambda: defaultdict(list))
    failures: list[Message] = field(default_factory=list)
    notes: list[Message] = field(default_factory=list)

    def count(self, subject: Message, is_new: bool) -> None:
        (self.downloaded if is_new else self.already_there)[subject] += 1

    def fail(self, name: str, error: DownloadError) -> None:
        self.failures.append(
            joined(": ", [name, error.message]) + ("" if error.message.endswith(".") else ".")
        )

    @contextmanager
    def recording_failure(self, name: str) -> Iterator[None]:
        """One file's failure does not stop the others."""
        try:
            yield
        except DownloadError as error:
            self.fail(name, error)

    def unpublished_lines(self) -> Iterator[Message]:
        for subject, days in self.unpublished.items():
            if spans := ranges(set(days), Message(" to "), date.toordinal):
                yield joined(": ", [subject, joined(", ", spans)])
