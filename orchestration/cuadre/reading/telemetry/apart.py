"""Has another process integrate the plain Parquet files of a large month.

Threads that share an interpreter with the readers of the tables spend much of their time waiting for it.
"""

from collections.abc import Callable, Iterator
from typing import Any, NoReturn, TypeAlias

from cuadre.reading.telemetry.accumulator import Accumulator, FileIntegral
from cuadre.reading.telemetry.chunks import SampleReader
from cuadre.reading.telemetry.model import Samples

# Calls a function with its arguments in another process, and gives its result.
CallApart: TypeAlias = Callable[..., Any]

# With fewer samples, it would take longer to wait for that process to start.
_LEAST_ROWS_IN_ALL = 50_000_000
# A file costs a call, and shows no progress until it is done.
_ROWS_IN_A_FILE = range(500_000, 50_000_000)


class _NotPlainError(Exception):
    """The file needs the table reader, which stays in the first process."""


def pieces_made_apart(reader: SampleReader, call_apart: CallApart | None) -> Iterator[Samples | FileIntegral]:
    """In the order of the files. Those that the other process does not take come as samples."""
    suited = {
        number: source.rough_row_count
        for number, source in enumerate(reader.sources)
        if source.plain_parquet and source.rough_row_count in _ROWS_IN_A_FILE
    }
    if call_apart is None or sum(suited.values()) < _LEAST_ROWS_IN_ALL:
        return reader.chunks()

    def read(source: int) -> Iterator[Samples | FileIntegral]:
        if source in suited and (done := call_apart(_integrate, reader.copy_with(_refuse), source)):
            integral, its_reader = done
            reader.learn_from(its_reader)
            yield integral
        else:
            yield from reader.source_chunks(source)

    return reader.each_source(read)


def _integrate(reader: SampleReader, source: int) -> tuple[FileIntegral, SampleReader] | None:
    try:
        return Accumulator(reader.window.hold_us).gather(reader.source_chunks(source)), reader
    except _NotPlainError:
        return None


def _refuse() -> NoReturn:
    raise _NotPlainError
