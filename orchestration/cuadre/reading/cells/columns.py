"""Gives a column of cells its type. Polars takes the plain cells, and Python each other value once."""

import re
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial

import polars as pl

from cuadre.core.tables import Column
from cuadre.messages import Message
from cuadre.reading.cells.number_text import parse_whole
from cuadre.reading.grids.period_labels import period_label
from cuadre.reading.grids.words import NUMERIC_CELL, folded, listed, means_no_value, trimmed

_BOOLEANS = dict.fromkeys(("true", "yes", "y", "t", "si", "s", "verdadero", "x", "1"), True)
_BOOLEANS |= dict.fromkeys(("false", "no", "n", "f", "falso", "0"), False)
_MINUTES_WORDS = dict.fromkeys(listed("time", "hour"), 60) | dict.fromkeys(listed("time", "quarter_hour"), 15)
_SPREADSHEET_ERROR = re.compile(r"#(N/[AD]|[¡¿]?[A-ZÁÉÍÓÚ/0]+[!?])")
# Text that needs no trimming, and is too long to be one of the words for no value.
_PLAIN_TEXT = r"^[A-Z0-9][ -~]{3,}[!-~]$"
_PLAIN_CODE = r"^[A-Z0-9]{5,}$"


class CellError(ValueError):
    """What was expected of a cell."""

    def __init__(self, message: Message) -> None:
        super().__init__(message)
        self.message = message


@dataclass(frozen=True)
class Parsed:
    """`values` is null where a cell is empty or bad; `problems` gives the cause for each bad text."""

    values: pl.Series
    texts: pl.Series
    problems: dict[str, Message] = field(default_factory=dict)

    @property
    def is_bad(self) -> pl.Series:
        if not self.problems:
            return pl.repeat(False, len(self.values), eager=True)
        return self.texts.is_in(list(self.problems)).fill_null(False)

    @staticmethod
    def union(cells: pl.Series, pieces: list["Parsed"]) -> "Parsed":
        """Of pieces that each parsed some of the cells, and left the others null."""
        if len(pieces) == 1:
            return pieces[0]
        values = pl.select(pl.coalesce(piece.values for piece in pieces)).to_series()
        problems = {text: problem for piece in pieces for text, problem in piece.problems.items()}
        return Parsed(values, as_text(cells), problems)


def as_text(cells: pl.Series) -> pl.Series:
    if cells.dtype.is_float():
        return cells.cast(pl.String).str.strip_suffix(".0")
    if cells.dtype.is_nested() or cells.dtype in (pl.Duration, pl.Binary):
        texts = [cell if cell is None else _described(cell) for cell in cells.to_list()]
        return pl.Series(cells.name, texts, dtype=pl.String)
    return cells.cast(pl.String)


def completed(
    cells: pl.Series, plain: pl.Series, parse: Callable[[str], object], keeps_words: bool = False
) -> Parsed:
    """Fills what `plain` left null. `parse` gets a trimmed text, which keeps the mark of a numeric cell."""
    if plain.null_count() == cells.null_count():
        return Parsed(plain, cells)
    texts = as_text(cells)
    pending = texts if plain.null_count() == len(plain) else texts.filter(plain.is_null())
    values: dict[str, object] = {}
    problems = {}
    for text in pending.unique().drop_nulls():
        bare = trimmed(text)
        try:
            if _SPREADSHEET_ERROR.fullmatch(bare):
                raise CellError(
                    Message("this is a spreadsheet's error, not a value; mend the formula that gives it")
                )
            if bare and (keeps_words or not means_no_value(bare)):
                values[text] = parse(NUMERIC_CELL + bare if text.startswith(NUMERIC_CELL) else bare)
        except CellError as error:
            problems[text] = error.message
    if values:
        new = pl.Series(list(values.values()), dtype=plain.dtype)
        found = texts.replace_strict(pl.Series(list(values)), new, default=None, return_dtype=plain.dtype)
        plain = plain.zip_with(plain.is_not_null(), found)
    return Parsed(plain, texts, problems)


def parse_each(cells: pl.Series, parse: Callable[[str], object], dtype: pl.DataType) -> Parsed:
    """For a column of few values, none of which Polars can parse."""
    return completed(as_text(cells), nulls(cells, dtype), parse)


def mapped(cells: pl.Series, value_of: Callable[[str], object], dtype: pl.DataType) -> pl.Series:
    """Asks once for each distinct text, trimmed."""
    texts = as_text(cells)
    distinct = texts.unique().drop_nulls().sort()
    values = pl.Series([value_of(trimmed(text)) for text in distinct], dtype=dtype)
    return texts.replace_strict(distinct, values, default=None, return_dtype=dtype)


def nulls(cells: pl.Series, dtype: pl.DataType) -> pl.Series:
    return pl.Series(dtype=dtype).clear(len(cells))


def only(keep: pl.Series, values: pl.Series) -> pl.Series:
    """The values, but null wherever `keep` is not true."""
    if keep.all() and keep.null_count() == values.null_count():
        return values
    return pl.select(pl.when(keep).then(values)).to_series()


def parse_words(cells: pl.Series, column: Column) -> Parsed:
    """A text, a choice or a boolean."""
    if column.type == "boolean" and cells.dtype == pl.Boolean:
        return Parsed(cells, cells)
    texts = as_text(cells)
    # Sorted files repeat a value many times running, and comparing neighbours is cheaper than hashing.
    distinct = texts.filter(texts.ne_missing(texts.shift())).unique().drop_nulls()
    parse: Callable[[str], object]
    if column.type == "boolean":
        parse, plain = _boolean, nulls(distinct, column.dtype)
    elif column.type == "choice":
        if column.words.keys() >= set(distinct):
            return Parsed(texts, texts)
        spellings = {folded(word): value for word, value in column.spellings.items()}
        parse, plain = partial(_choice, spellings, column), nulls(distinct, column.dtype)
    else:
        is_plain = distinct.str.contains(_PLAIN_CODE if column.upper_case else _PLAIN_TEXT)
        parse, plain = partial(_text, column), only(is_plain, distinct)
    parsed = completed(distinct, plain, parse, keeps_words=column.type == "text" and not column.optional)
    if column.type != "boolean" and parsed.values.eq_missing(distinct).all():
        return Parsed(texts, texts)
    values = texts.replace_strict(distinct, parsed.values, default=None, return_dtype=column.dtype)
    return Parsed(values, texts, parsed.problems)


def parse_qualities(cells: pl.Series, column: Column, header: str) -> Parsed:
    """Words, or the numbers of SIMEL, whose sense depends on the column that they are in."""
    spellings = {folded(word): value for word, value in column.spellings.items()}

    def quality(text: str) -> str:
        if folded(text) in _BOOLEANS and (asked := spellings.get(folded(header).replace("firmeza", "firm"))):
            return asked if _BOOLEANS[folded(text)] else "provisional" if asked == "firm" else "firm"
        if (number := parse_whole(text.removeprefix(NUMERIC_CELL))) is None:
            hint = Message("; if the column says something else, name it in ignore_columns")
            return _choice(spellings, column, text, hint)
        if re.search("metodo|method", folded(header)):
            return "firm" if number <= 3 else "provisional" if number <= 6 else "estimated"
        return "invalid" if number >= 128 else "firm"

    return parse_each(cells, quality, pl.String())


def parse_integers(cells: pl.Series, column: Column) -> Parsed:
    if not cells.dtype.is_integer():
        cells = as_text(cells)
    return completed(cells, cells.cast(pl.Int32, strict=False), partial(_integer, column))


def _described(cell: object) -> str:
    return cell.decode("utf-8", "replace") if isinstance(cell, bytes) else str(cell)


def _text(column: Column, text: str) -> str:
    text = text.removeprefix(NUMERIC_CELL).replace("\u00a0", " ")
    return text.upper() if column.upper_case else text


def _choice(values: dict[str, str], column: Column, text: str, hint: str = "") -> str:
    if folded(text) not in values:
        known = (f"{value} ({others[0]})" if others else value for value, others in column.words.items())
        raise CellError(Message("expected one of {choices}", choices=", ".join(known)) + hint)
    return values[folded(text)]


def _boolean(text: str) -> bool:
    word = folded(re.sub(r"[.,]0+$", "", text))
    if word not in _BOOLEANS:
        raise CellError(Message("expected true or false (sí or no, 1 or 0)"))
    return _BOOLEANS[word]


def _integer(column: Column, text: str) -> int:
    text = unicodedata.normalize("NFKC", text.removeprefix(NUMERIC_CELL))
    if (number := parse_whole(text)) is not None:
        return number
    if column.name == "minutes" and folded(text) in _MINUTES_WORDS:
        return _MINUTES_WORDS[folded(text)]
    if column.name == "period":
        if (label := period_label(text)) and label.period is not None:
            return label.period
        raise CellError(
            Message(
                "expected the period's number, counted from 1 at midnight (up to 25 hours or 100 quarters)"
            )
        )
    raise CellError(Message("expected a whole number"))
