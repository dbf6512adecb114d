"""A later statement replaces an earlier one whole, so that an entry which was removed does not live on."""

import re
from collections.abc import Collection
from itertools import permutations, product

import polars as pl

from cuadre.errors import Fault
from cuadre.messages import Message
from cuadre.reading.files.report import Report
from cuadre.reading.files.versions import name_and_version

_RUN_IN_NAME = re.compile(r"(?<![A-Z0-9])[AC][1-5](?![A-Z0-9])")
_ITEM = ("component", "unit", "date", "period", "minutes")


def replaced_entries(stored: pl.LazyFrame, published: Collection[str], report: Report) -> pl.DataFrame:
    """Their files, and in `index` their positions. Red Eléctrica's own files have made way already."""
    rows = stored.select(*_ITEM, "settlement_run", "source_file").with_row_index().collect()
    statements = rows.partition_by("source_file", "settlement_run", as_dict=True)
    own = {name: entries for name, entries in statements.items() if name[0] not in published}
    replaced = [rows.clear()]
    for one, other in product(list(own), statements):
        if one in own and _is_earlier(one, other) and {*own[one]["unit"]} & {*statements[other]["unit"]}:
            replaced.append(own.pop(one))
            message = Message("the later statement {file} replaces it whole", file=other[0])
            report.note("info", "file_superseded", one[0], message)
    for one, other in permutations(own, 2):
        if _lacks_some(own[other], own[one]):
            problem = Message(
                "{file} repeats some of its entries and lacks others of the same days. If one is later, put "
                "the runs in their names, such as C2 and C3, or name it as the earlier with _v2",
                file=other[0],
            )
            report.refuse(Fault(one[0], problem))
    return pl.concat(replaced)


def _is_earlier(one: tuple[str, str | None], other: tuple[str, str | None]) -> bool:
    """By the run that their rows, names or folders give; else by their versions. Backwards, A1 < C1 < A2."""
    runs = [
        (run or "".join(_RUN_IN_NAME.findall(name.upper())[-1:])).upper()[::-1] for name, run in (one, other)
    ]
    if all(runs) and runs[0] != runs[1]:
        return runs[0] < runs[1]
    (stem, version), (other_stem, other_version) = name_and_version(one[0]), name_and_version(other[0])
    return stem == other_stem and version < other_version


def _lacks_some(later: pl.DataFrame, earlier: pl.DataFrame) -> bool:
    shared = earlier.join(later, _ITEM, how="semi")
    return not earlier.join(later, _ITEM, how="anti").join(shared, "date", how="semi").is_empty()
