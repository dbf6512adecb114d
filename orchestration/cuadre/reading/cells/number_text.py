"""Parses one number from its text, for the users' tables and the publishers' files."""

import re
import unicodedata
from decimal import Decimal
from functools import lru_cache

OTHER_MARK = {".": ",", ",": "."}
_NUMBERS = {
    mark: re.compile(
        rf"(?P<sign>[-+]?)(?=[{mark}]?[0-9])(?P<whole>[0-9]*|[1-9][0-9]{{0,2}}(?:[{other}\s'’][0-9]{{3}})+)"
        rf"(?:[{mark}](?P<fraction>[0-9]*))?(?P<exponent>[eE][-+]?[0-9]{{1,2}})?"
    )
    for mark, other in OTHER_MARK.items()
}


def with_plain_sign(text: str) -> str:
    """With ASCII digits, and `-3` for an accountant's `(3)` or `3-`."""
    text = unicodedata.normalize("NFKC", text).replace("−", "-").replace("–", "-")
    return re.sub(r"^\((.*)\)$|^([^-+].*)-$", lambda negative: f"-{negative[1] or negative[2]}", text)


def last_mark(text: str) -> str | None:
    """The point or comma that comes last, if there is any."""
    point, comma = text.rfind("."), text.rfind(",")
    return None if point == comma else "." if point > comma else ","


@lru_cache(maxsize=4096)
def parse_number(text: str, mark: str | None = None) -> Decimal | None:
    """`mark` is the decimal mark; by default, the last one in the text."""
    if not (text.isascii() and text[-1:].isdigit()):
        text = with_plain_sign(text)
    if not (match := _NUMBERS[mark or last_mark(text) or "."].fullmatch(text)):
        return None
    sign, whole, fraction, exponent = match.groups("")
    digits = whole if whole.isdigit() else "".join(filter(str.isdigit, whole))
    return Decimal(f"{sign}{digits}.{fraction}{exponent}")


@lru_cache(maxsize=1024)
def parse_whole(text: str) -> int | None:
    """A spreadsheet may have written it as `3,00`."""
    number = parse_number(text)
    return int(number) if number is not None and abs(number) < 2**31 and number == int(number) else None
