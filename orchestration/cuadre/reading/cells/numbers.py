"""Turns a column of text, floats or decimals into exact decimals. Nothing is rounded unasked."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from decimal import ROUND_DOWN, ROUND_HALF_UP, Context, Decimal
from functools import cached_property, partial

import polars as pl

from cuadre.core.settings.reading import setting
from cuadre.core.tables import DECIMAL_DIGITS, Column
from cuadre.messages import Message
from cuadre.reading.cells.columns import CellError, Parsed, as_text, completed, only
from cuadre.reading.cells.number_text import OTHER_MARK, parse_number, with_plain_sign
from cuadre.reading.grids.headers import unit_of
from cuadre.reading.grids.measures import Measure
from cuadre.reading.grids.qualifiers import qualifiers
from cuadre.reading.grids.words import NUMERIC_CELL, folded

ROUND_THEM = Message("to round them, set {setting}", setting=setting("surplus_decimals", "round"))
_EXPECTED_MARK = {
    ".": Message("expected a number with a decimal point, like the file's others"),
    ",": Message("expected a number with a decimal comma, like the file's others"),
}
# Spreadsheet arithmetic leaves 0.1 + 0.2 at 0.30000000000000004. Within this much, a float is its decimal.
_NOISE, _RELATIVE_NOISE = 1e-10, 1e-15
_FLOAT_DIGITS = 15
_DOUBTS_PER_PROOF = 10
_WIDE = Context(prec=80)
_NUMBER = re.compile(
    r"(?P<sign>[-+]?) ?(?P<before>€?) ?(?P<digits>[0-9.,]+(?:[ '’][0-9][0-9.,]*)*)"
    r"(?P<exponent>[eE][-+]?[0-9]{1,2})? ?(?P<unit>[^\d.,-]*)"
)


def decimal_mark(batches: Iterable[list[pl.Series]], usual: str | None) -> str | None:
    """The mark that a file's numbers prove; else the one usual in its kind of file, if they use it at all."""
    uses_usual = False
    for columns in filter(len, batches):
        texts = pl.concat([column.rename("") for column in columns])
        texts = texts.filter(~texts.str.starts_with(NUMERIC_CELL))
        for sample in (texts.gather_every(1000), texts) if len(texts) > 100_000 else (texts,):
            sample = sample.str.normalize("NFKC")
            proofs = {mark: sample.str.contains(_proof(mark)).sum() for mark in OTHER_MARK}
            if any(proofs.values()):
                mark = max(proofs, key=proofs.__getitem__)
                # One `12.5` typed among many like `12,345` must not make thousands of them all.
                other = OTHER_MARK[mark]
                doubts = sample.str.contains(rf"^[^.,]*[0-9][{other}][0-9]{{3}}[^.,0-9]*$").sum()
                return None if doubts > proofs[mark] * (1 if other == usual else _DOUBTS_PER_PROOF) else mark
        uses_usual |= usual is not None and texts.str.contains(usual, literal=True).any()
    return usual if uses_usual else None


def to_places(number: Decimal, places: int, is_float: bool = False) -> tuple[Decimal, bool]:
    """The number rounded to so many decimals, and whether that lost more than a float's noise."""
    limit = 10 ** (DECIMAL_DIGITS - places)
    fits = number.is_finite() and abs(number) < limit
    if not fits or abs(rounded := number.quantize(Decimal(1).scaleb(-places), ROUND_HALF_UP, _WIDE)) >= limit:
        raise CellError(
            Message("expected a number of at most {digits} whole digits", digits=DECIMAL_DIGITS - places)
        )
    if rounded == number:
        return rounded, False
    may_be_noise = is_float or len(number.as_tuple().digits) >= _FLOAT_DIGITS
    noise = _NOISE + float(abs(number)) * _RELATIVE_NOISE if may_be_noise else 0
    return rounded, abs(number - rounded) > noise


@dataclass
class NumberReader:
    """The numbers of one file. `find_mark` may read the whole file, so it is asked once at most.

    A reader with a `measure` takes figures that will be converted from it. It cuts surplus decimals off
    instead of rounding them, so that a figure is rounded once, after its conversion.
    """

    find_mark: Callable[[], str | None]
    rounds: bool
    has_rounded: bool = False
    measure: Measure | None = None

    @cached_property
    def mark(self) -> str | None:
        return self.find_mark()

    def parse(self, cells: pl.Series, column: Column) -> Parsed:
        parse = partial(self._number, column)
        if cells.dtype == pl.Float32:
            # Its shortest text is what was typed: widening 0.1 would give 0.10000000149.
            cells = cells.cast(pl.String).cast(pl.Float64)
        if cells.dtype == pl.Float64:
            plain = self._from_floats(cells, column)
        elif cells.dtype.is_integer() or cells.dtype.is_decimal():
            plain = cells.cast(column.dtype, strict=False)
            if isinstance(cells.dtype, pl.Decimal) and cells.dtype.scale > column.places:
                plain = only(plain.cast(cells.dtype, strict=False) == cells, plain)
        else:
            texts = as_text(cells)
            return completed(texts, self._from_texts(texts, column), parse)
        return completed(cells, plain, lambda text: parse(NUMERIC_CELL + text))

    def _from_floats(self, cells: pl.Series, column: Column) -> pl.Series:
        scale = 10**column.places
        scaled = cells * scale
        is_exact = (scaled - scaled.round()).abs() <= scale * _NOISE + scaled.abs() * _RELATIVE_NOISE
        # Past its digits a float no longer stands for one decimal, and Polars' cast fails outright.
        is_exact &= scaled.abs() < 10**_FLOAT_DIGITS
        return self._rounded(only(is_exact, cells).cast(column.dtype, strict=False), is_exact, cells, column)

    def _from_texts(self, texts: pl.Series, column: Column) -> pl.Series:
        exact = rf"^-?[0-9]+(\.[0-9]{{0,{column.places}}}0*)?$"
        is_exact = texts.str.contains(exact)
        if not is_exact.all() or (texts.str.contains(".", literal=True).any() and self.mark != "."):
            texts = self._with_decimal_points(texts)
            is_exact = texts.str.contains(exact)
        return self._rounded(only(is_exact, texts.cast(column.dtype, strict=False)), is_exact, texts, column)

    def _with_decimal_points(self, texts: pl.Series) -> pl.Series:
        """Null where a number's marks are in doubt."""
        texts = texts.str.strip_chars(" ")
        is_marked = texts.str.contains_any([".", ","]) & ~texts.str.starts_with(NUMERIC_CELL)
        if is_marked.any() and self.mark != ".":
            is_spanish = texts.str.contains(r"^-?([0-9]+|[1-9][0-9]{0,2}(\.[0-9]{3})+)(,[0-9]+)?$")
            pointed = only(is_spanish & (self.mark == ","), texts.str.replace_many([".", ","], ["", "."]))
            texts = pointed.zip_with(is_marked.fill_null(False), texts)
        return texts.str.strip_prefix(NUMERIC_CELL)

    def _rounded(self, plain: pl.Series, is_exact: pl.Series, cells: pl.Series, column: Column) -> pl.Series:
        """Adds to the exact numbers the others, if they may be rounded."""
        if not self.rounds or is_exact.all():
            return plain
        texts = cells.cast(pl.String)
        texts = only(texts.str.contains(r"^-?[0-9]{1,15}\.[0-9]{1,20}$"), texts)
        wide = texts.cast(pl.Decimal(36, 20), strict=False)
        rounded = wide.round(column.places, mode="half_away_from_zero")
        if self.measure:
            rounded = wide.truncate(column.places)
        self.has_rounded |= (rounded != wide).any()
        return plain.zip_with(is_exact.fill_null(True), rounded.cast(column.dtype, strict=False))

    def _number(self, column: Column, text: str) -> Decimal:
        is_float = text.startswith(NUMERIC_CELL)
        number = Decimal(text[1:]) if is_float else self._typed_number(column, text)
        rounded, has_surplus = to_places(number, column.places, is_float)
        if has_surplus and not self.rounds:
            raise CellError(
                Message(
                    "expected at most {places} decimals; {remedy}", places=column.places, remedy=ROUND_THEM
                )
            )
        self.has_rounded |= has_surplus
        return number.quantize(rounded, ROUND_DOWN, _WIDE) if has_surplus and self.measure else rounded

    def _typed_number(self, column: Column, text: str) -> Decimal:
        match = _NUMBER.fullmatch(re.sub(r"^€ ?-", "-€", with_plain_sign(text)))
        if not match or not re.search("[0-9]", match["digits"]):
            raise CellError(Message("expected a number"))
        if written := match["before"] + match["unit"]:
            self._check_unit(column, written)
        digits = match["digits"]
        mark = self.mark if re.search("[.,]", digits) else "."
        if mark is None:
            raise CellError(
                Message(
                    "nothing in the file tells for sure whether this mark is for decimals or for thousands; "
                    "to name the mark of its decimals, set {setting}",
                    setting=setting("decimal_mark", ",", "."),
                )
            )
        if (number := parse_number(match["sign"] + digits + (match["exponent"] or ""), mark)) is None:
            raise CellError(_EXPECTED_MARK[mark])
        return number

    def _check_unit(self, column: Column, written: str) -> None:
        unit = folded(self.measure.name) if self.measure else unit_of(column)
        if folded(written) in {unit, unit[:3]} - {""} or qualifiers(written).measures == (self.measure,):
            return
        if written == "%" and column.name in ("share", "percent"):
            return
        if not qualifiers(written).measures:
            raise CellError(Message("expected a number, with no other text"))
        raise CellError(
            Message(
                "expected a number in the unit of {column}; if the whole column is in {measure}, write that "
                "in its header",
                column=column.name,
                measure=written.strip(),
            )
        )


def _proof(mark: str) -> str:
    """Matches the numbers in which `mark` cannot be a thousands mark, or the other mark must be one."""
    this, other = f"[{mark}]", f"[{OTHER_MARK[mark]}]"
    return (
        rf"{this}[0-9]{{1,2}}([^0-9.,]|$)|{this}[0-9]{{4}}|{this}[0-9]+[eE][-+0-9]|(^|[^0-9.,])0[0-9]*{this}[0-9]"
        rf"|^[-+ ]*{this}[0-9]|[0-9][^0-9{mark}]?[0-9]{{3}}{this}[0-9]|{other}[0-9]{{3}}{other}[0-9]{{3}}"
    )
