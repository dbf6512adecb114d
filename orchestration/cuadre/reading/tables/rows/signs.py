"""Gives figures the sign that a word beside them, or above them, says."""

import polars as pl

from cuadre.errors import Fault
from cuadre.messages import Message
from cuadre.reading.cells.columns import as_text, mapped
from cuadre.reading.files.report import Report
from cuadre.reading.grids.qualifiers import Sign
from cuadre.reading.grids.words import means_no_value, trimmed
from cuadre.reading.tables.meaning.interpretation import Meaning
from cuadre.reading.tables.meters import worst_quality
from cuadre.reading.tables.parts import signed_figures
from cuadre.reading.tables.rows.named_cells import Batch

# A plant's net production may be below zero, but upward energy and a receipt may not.
_NEGATIVE, _POSITIVE, _PRODUCTION, _UNKNOWN = range(4)


class Signs:
    def __init__(self, meaning: Meaning) -> None:
        self.meaning, self.layout, self.setting = meaning, meaning.layout, meaning.settings.signs
        figures, table = signed_figures(self.layout.table), self.layout.table
        families = {sign.family for sign in self.layout.part_signs}
        self.of_parts = {figures[family] for family in families & figures.keys()}
        worded = [role for role in (*meaning.others.signs, *self.of_parts) if self.layout.columns_of(role)]
        self.roles = [] if self.setting == "as_written" else worded
        plain = figures.get("plain", "")
        is_reversed = self.setting == "reversed" and not worded and self.layout.columns_of(plain)
        self.reversed = plain if is_reversed else None
        # Each figure's first row of each kind. Only the whole file shows whether they carry their own signs.
        self.seen: dict[str, dict[str, Fault]] = {}
        # A period has one energy or amount, so what is given both ways is added up.
        sides = {sign.is_negative for sign in self.layout.part_signs}
        self.nets_parts = len(sides) == 2 and "direction" not in families
        self.nets_rows = table.has_periods and figures.get("flow") in meaning.others.signs

    def apply(self, batch: Batch) -> None:
        if self.reversed:
            batch.rows = batch.rows.with_columns(-pl.col(self.reversed))
        for role in self.roles:
            figure, word = pl.col(role), pl.col("word")
            words = self._words(batch.cells, role)
            batch.rows = batch.rows.with_columns(word=words.gather(batch.rows["cell"]))
            problem = Message(
                "contradicts the row's direction or sign, which says positive; correct one of the two"
            )
            batch.refuse((word == _POSITIVE) & (figure < 0), role, problem)
            is_negated = (word == _NEGATIVE) & ((figure > 0) | ((self.setting == "reversed") & (figure != 0)))
            self._remember(batch, role, is_negated)
            batch.rows = batch.rows.with_columns(pl.when(is_negated).then(-figure).otherwise(figure))
        if self.nets_parts:
            key = ["source_row", *self.layout.parts[0].values]
            batch.rows = _netted(batch.rows, key, next(iter(self.of_parts)))

    def netted_rows(self, rows: pl.DataFrame) -> pl.DataFrame:
        """A period's one row of production and one of consumption become one. Other repeats stay."""
        if "word" not in rows.columns:
            return rows
        table = self.layout.table
        key = [name for name in table.key if name in rows.columns]
        is_pair = (pl.len().over(key) == 2) & ((pl.col("word") == _NEGATIVE).sum().over(key) == 1)
        rows = rows.with_columns(item=pl.when(~is_pair).then(pl.int_range(pl.len())))
        return _netted(rows, [*key, "item"], signed_figures(table)["flow"])

    def finish(self, report: Report) -> list[Message]:
        """Refuses a file that signs some figures and not others. Gives a sentence for each conversion."""
        done = []
        if self.reversed:
            done.append(
                Message(
                    "the sign of {reversed} was reversed, as the setting signs says", reversed=self.reversed
                )
            )
        for role, seen in self.seen.items():
            if "unknown" in seen and ("negated" in seen or "negative" not in seen):
                report.refuse(seen["unknown"])
            elif "negated" in seen and ("unmarked" in seen or ("negative" in seen and self.setting is None)):
                report.refuse(seen.get("unmarked") or seen["negated"])
            elif "negated" in seen:
                index = self.meaning.others.signs.get(role)
                place = (
                    Message("its header")
                    if index is None
                    else Message("the column {name!r}", name=self.layout.name(index))
                )
                done.append(
                    Message(
                        "{role} was made negative where {place} says downward, consumed or paid by the unit",
                        role=role,
                        place=place,
                    )
                )
        if self.nets_parts or (self.nets_rows and done):
            done.append(Message("where a period has a figure each way, the two were added up"))
        return done

    def _words(self, cells: pl.DataFrame, role: str) -> pl.Series:
        if (index := self.meaning.others.signs.get(role)) is None:
            kinds = [_kind(part.sign) if part.sign else _PRODUCTION for part in self.layout.parts]
            return pl.Series(kinds, dtype=pl.Int8).gather(cells["part"])
        # Among words such as `Subir`, a dash means that there is none.
        has_words = any(text[0].isalpha() for text in self.layout.sample(index))

        def kind(text: str) -> int | None:
            sign = None if text == "-" and has_words else self.meaning.others.sign_in(index, text)
            return _kind(sign) if sign else None if means_no_value(text) else _UNKNOWN

        return mapped(cells[f"{role}:sign"], kind, pl.Int8())

    def _remember(self, batch: Batch, role: str, is_negated: pl.Expr) -> None:
        figure, word, cell = pl.col(role), pl.col("word"), pl.col("cell")
        first = batch.rows.select(
            negated=cell.filter(is_negated).first(),
            negative=cell.filter(figure < 0).first(),
            unknown=cell.filter((word == _UNKNOWN) & (figure > 0)).first(),
            unmarked=cell.filter(word.is_null() & (figure > 0)).first(),
        ).row(0, named=True)
        seen = self.seen.setdefault(role, {})
        for kind, at in first.items():
            if at is not None and kind not in seen:
                column = role if kind in ("negated", "negative") else f"{role}:sign"
                seen[kind] = batch.fault(at, column, self._problem(batch, role, kind))

    def _problem(self, batch: Batch, role: str, kind: str) -> Message:
        if kind == "unmarked":
            return Message("has no value, though other rows take their sign from this column; fill it in")
        if kind == "unknown":
            others = self.meaning.others
            index, texts = others.signs[role], as_text(batch.cells[f"{role}:sign"]).unique().drop_nulls()
            unknown = [text for text in map(trimmed, texts) if text and not others.sign_in(index, text)]
            return Message(
                "expected a word such as subir or bajar, generación or consumo, cobro or pago. If the words "
                "are your own, and these are their signs, {paste}",
                paste=others.words_to_explain(index, unknown),
            )
        return Message(
            "is positive but marked as downward, consumed or paid by the unit, while other figures of the "
            "file have a minus sign. Write all of them with a sign, or none. To take them as they are, give "
            '"as_written" below. To reverse every figure so marked, {paste}',
            paste=self.layout.paste(signs="reversed"),
        )


def _kind(sign: Sign) -> int:
    return _NEGATIVE if sign.is_negative else _PRODUCTION if sign.family == "flow" else _POSITIVE


def _netted(rows: pl.DataFrame, key: list[str], role: str) -> pl.DataFrame:
    key = [name for name in key if name in rows.columns]
    total = pl.when(pl.col(role).count() > 0).then(pl.col(role).sum()).over(key).cast(rows[role].dtype)
    if "quality" in rows.columns:
        rows = rows.with_columns(quality=worst_quality(pl.col("quality").implode().over(key)))
    return rows.with_columns(total).unique(key, keep="first", maintain_order=True)
