"""The names of the fields of SIMEL's files, which a refusal quotes as columns."""

from collections.abc import Iterator


def texts() -> Iterator[str]:
    yield from ("extra", "stamp", "in", "out", "in_quality", "out_quality", "method", "firm", "reading_type")
