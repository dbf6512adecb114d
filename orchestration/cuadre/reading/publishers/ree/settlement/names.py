"""Parses the names of the files in REE's settlement zips: `C2_<kind>_<from>[_<to>][_<EIC>]`."""

import re
from dataclasses import dataclass
from datetime import date

from cuadre.reading.publishers.common.values import base_name, written_day

PARTY_KINDS = (
    *("reganecu", "reganecuQH", "liquidia", "numraecu", "medperqh", "medperup"),
    *("suliunzo", "zonaunid", "BRPupdsv", "cilupr", "uprcupsCD"),
)

_NAME = re.compile(
    r"(?i)(?<![a-z0-9])(?P<run>[ac][1-9])_(?P<kind>[\w-]+?)"
    r"_(?P<first>20[0-9]{6})(?:_(?P<last>20[0-9]{6}))?(?:_(?P<party>[a-z0-9-]+))?(?![0-9])"
)
# The losses of each tariff have a file of their own, such as `perdqh20TD`.
_OF_A_TARIFF = re.compile(r"(clhqh|perdqh)([0-9][0-9a-z.]*)")


@dataclass(frozen=True)
class MemberName:
    """A renamed file says none of this."""

    kind: str = ""
    run: str = ""
    first_day: date | None = None
    last_day: date | None = None
    party: str = ""
    tariff: str = ""

    @classmethod
    def parse(cls, name: str) -> "MemberName":
        match = _NAME.search(base_name(name))
        if match is None:
            return cls()
        first_day, last_day = written_day(match["first"]), written_day(match["last"] or match["first"])
        kind, tariff = kind_and_tariff(match["kind"])
        return cls(kind, match["run"].upper(), first_day, last_day, match["party"] or "", tariff)


def kind_and_tariff(word: str) -> tuple[str, str]:
    match = _OF_A_TARIFF.fullmatch(word.lower())
    return (match[1], match[2].upper()) if match else (word.lower(), "")


def run_rank(run: str) -> int:
    """A1 < C1 < A2 < C2…, and 0 if the run is not known."""
    return 2 * int(run[1:]) - (run[0] == "A") if run else 0
