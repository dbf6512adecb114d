"""Recognises each member of the settlement zips, and picks its reader."""

import re
from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import replace
from functools import lru_cache, partial

from cuadre.messages import Message
from cuadre.reading.files.model import Piece, SourceFile
from cuadre.reading.publishers.common.file_log import FileLog, Reader, Recogniser
from cuadre.reading.publishers.common.text import head_rows, without_empty_end
from cuadre.reading.publishers.common.values import base_name
from cuadre.reading.publishers.ree.settlement import (
    costs,
    demand,
    entries,
    links,
    lists,
    meters,
    prices,
    proofs,
)
from cuadre.reading.publishers.ree.settlement.member import Member
from cuadre.reading.publishers.ree.settlement.names import MemberName, kind_and_tariff

_READERS: dict[str, Callable[[Member], Iterable[Piece]]] = {
    **dict.fromkeys(prices.PRODUCTS, prices.read_price),
    "prdvdatos": prices.read_balance,
    **dict.fromkeys((*costs.QUARTERLY, *costs.HOURLY), costs.read_series),
    "compodem": costs.read_cost_components,
    **dict.fromkeys(demand.BALANCE_KINDS, demand.read_balance_series),
    **dict.fromkeys(demand.LOSS_KINDS, demand.read_losses),
    "segmento": lists.read_segments,
    "caleliqui": lists.read_calendar,
    "diasinha": lists.read_non_working_days,
    "uprogram": links.read_register,
    **dict.fromkeys(("reganecu", "reganecuQH"), entries.read_entries),
    "liquidia": proofs.read_totals,
    "numraecu": proofs.read_counts,
    **dict.fromkeys(("medperqh", "medperup"), meters.read_meters),
    **dict.fromkeys(("suliunzo", "zonaunid"), links.read_links),
    "BRPupdsv": links.read_instrumental_units,
    **dict.fromkeys(("cilupr", "uprcupsCD"), links.read_points),
}
_KINDS = {kind.lower(): kind for kind in _READERS}
# REE's members have no extension, apart from its two manuals.
_ANY_MEMBER = re.compile(r"(?i)[ac][1-9]_(?:[^.]+_20[0-9]{6}[^.]*|modelcom[^.]*)(?:\.pdf)?")


def _is_needless(name: str) -> bool:
    """Whether it is named as a member of the zips, and is of a kind that no settlement uses."""
    return _ANY_MEMBER.fullmatch(base_name(name)) is not None and MemberName.parse(name).kind not in _KINDS


def unopened_members(names: Collection[str]) -> set[str]:
    """Of an archive's files, those that need not even be unpacked. There are none unless it is REE's."""
    is_rees = any(MemberName.parse(name).kind in _KINDS for name in names)
    return set(filter(_is_needless, names)) if is_rees else set()


@lru_cache(maxsize=4)
def _kind(source: SourceFile) -> str | None:
    """By its title, which stands alone on the first line, or else by its name."""
    top_rows = head_rows(source)
    title = without_empty_end(top_rows[0]) if top_rows else []
    if len(title) == 1 and (kind := kind_and_tariff(title[0].rstrip(";"))[0]) in _KINDS:
        return _KINDS[kind]
    name = base_name(source.name).lower()
    if "reganecu" in name and any(map(entries.is_entry, top_rows)):
        return "reganecuQH" if "reganecuqh" in name else "reganecu"
    return _KINDS.get(MemberName.parse(name).kind) if top_rows else None


def _read(kind: str, source: SourceFile, log: FileLog) -> Iterable[Piece]:
    return _READERS[kind](Member.read(kind, source, log))


def _pass_over(source: SourceFile, log: FileLog) -> Iterator[Piece]:
    """The files of a zip that was unpacked by hand. They all give the same line, which then shows once."""
    folder = source.name.rpartition("/")[0] or "."
    message = Message("REE's files that no settlement needs were not read.")
    replace(log, name=folder).note("info", "not_read", message)
    yield from ()


def _is_of(kind: str, source: SourceFile) -> bool:
    return _kind(source) == kind


SETTLEMENT_FILES: tuple[tuple[str, Recogniser, Reader], ...] = (
    *((f"REE {kind}", partial(_is_of, kind), partial(_read, kind)) for kind in _READERS),
    (Message("REE file, not needed"), lambda source: _is_needless(source.name), _pass_over),
)
