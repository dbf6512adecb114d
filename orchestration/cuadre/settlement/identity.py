"""Tells one settlement from another without reading a table."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import cuadre
from cuadre.digests import folder_digest, value_digest
from cuadre.errors import InputError
from cuadre.readers.sources import Source, unreadable
from cuadre.resources import ASSETS_DIR, DBT_PROJECT_DIR
from cuadre.settings import Settings
from cuadre.settlement.request import Request
from cuadre.warehouse.publication import Identity


def identify(request: Request, settings: Settings, sources: Sequence[Source]) -> Identity:
    with ThreadPoolExecutor(max_workers=4) as pool:
        files = list(pool.map(_described, sources))
    return Identity(
        month=str(request.month),
        input_digest=value_digest(files),
        settings=settings.model_dump(mode="json"),
        forced_edition=request.rules,
        product_version=cuadre.__version__,
        rulebook_digest=rulebook_digest(),
        code_digest=code_digest(),
    )


def rulebook_digest() -> str:
    return value_digest([folder_digest(DBT_PROJECT_DIR), folder_digest(ASSETS_DIR)])


def code_digest() -> str:
    """A checkout changes without its version changing."""
    return folder_digest(Path(cuadre.__file__).parent, "*.py")


def _described(source: Source) -> tuple[str, str, bool]:
    try:
        return source.name, source.sha256(), source.is_overrides
    except OSError as error:
        raise InputError([unreadable(source.name, error)]) from error
