"""Cuadre: the settlement warehouse for the adjustment services of Spain's electricity system."""

from collections.abc import Iterable
from os import PathLike
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from cuadre.warehouse import Run

__version__ = "0.2.0"
__all__ = ["settle"]


def settle(
    month: str,
    paths: str | PathLike[str] | Iterable[str | PathLike[str]],
    *,
    warehouse: str | PathLike[str] = "warehouse",
    rules: str | None = None,
    label: str | None = None,
    provisional: bool = False,
    overrides: str | PathLike[str] | None = None,
    memory: str = "4GB",
) -> "Run":
    """Settles one month, as `cuadre settle` does, and returns the published run.

    Raises the errors of `cuadre.errors`, and then publishes nothing.
    """
    from pathlib import Path

    from cuadre.core.periods import Month
    from cuadre.pipeline.month import settle_month
    from cuadre.pipeline.request import Request, parse_memory

    request = Request(
        Month.parse(month),
        tuple(map(Path, [paths] if isinstance(paths, str | PathLike) else paths)),
        Path(warehouse),
        rules,
        label,
        provisional,
        None if overrides is None else Path(overrides),
        parse_memory(memory),
    )
    return settle_month(request).run
