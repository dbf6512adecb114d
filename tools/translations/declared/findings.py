"""The texts that dbt's findings put together in SQL, and pass to the macro `worded`."""

from collections.abc import Iterator


def texts() -> Iterator[str]:
    for kind in ("scheduled", "direct_q0", "direct_q1"):
        yield from (f"tertiary {kind} {direction} price" for direction in ("up", "down"))
    yield "reserve price"
    yield from (f"{pricing} pricing" for pricing in ("single", "dual", "opposed", "avoided"))
