"""Picks the latest version of a file. A publisher's replaces it whole; a user's `_v2` wins key by key."""

import re
from collections.abc import Iterable

import polars as pl

from cuadre.reading.files.model import Piece

_VERSIONED_NAME = re.compile(r"(?P<stem>.*?)(?:[ _.-]v(?P<version>[0-9]{1,6}))?(?:\.[a-z]+)?(?:#.*)?")
_SIMEL_NAME = re.compile(
    r"(f1|f1qh|p[12]d?|[fp]5d|mhcil|mcilqh)_(h(?P<closing>[d23pc])_)?(.*_)?(?P<day>20\d{6})"
    r"(\.(?P<version>\d{1,3}))?(\D.*)?"
)
# The closings of a month's measures, in their order: daily, monthly, intermediate, provisional and final.
_CLOSINGS = "d23pc"
# SIMEL's files do not say which days they hold, so they are all issues of one series.
SIMEL = "SIMEL"


def name_and_version(source_file: str) -> tuple[str, int]:
    """`april/Meters_v2.xlsx#Sheet1` is version 2 of `meters`. SIMEL's go by day of issue, then by version."""
    match = _VERSIONED_NAME.fullmatch(source_file.rsplit("/", 1)[-1].lower())
    stem, version = (match["stem"], int(match["version"] or 1)) if match else (source_file, 1)
    if issue := _SIMEL_NAME.fullmatch(stem):
        closing = _CLOSINGS.index(issue["closing"] or "d")
        return SIMEL, int(f"{issue['day']}{closing}{issue['version'] or 0:0>3}{version:06}")
    return stem, version


def with_versions(rows: pl.DataFrame) -> pl.DataFrame:
    """Adds the `stem` and the `version` of each row's file."""
    names = [(name, *name_and_version(name)) for name in rows["source_file"].unique()]
    files = pl.DataFrame(names, {"source_file": str, "stem": str, "version": int}, orient="row")
    return rows.join(files, "source_file", maintain_order="left")


def latest_versions(families: Iterable[list[Piece]]) -> tuple[list[Piece], dict[str, str]]:
    """The pieces that count, and for each file that gave way, the file that took its place."""
    kept: list[Piece] = []
    replaced: dict[str, str] = {}
    for pieces in families:
        latest = max(pieces, key=lambda piece: piece.version)
        kept += (piece for piece in pieces if piece.version == latest.version)
        replaced |= {old.source_file: latest.source_file for old in pieces if old.version < latest.version}
    return kept, replaced
