"""Fills a message's fields with columns and suite parameters, for many rows at once."""

import json
from string import Formatter
from typing import NamedTuple

import polars as pl

from cuadre.core.periods import TIME_ZONE
from cuadre.core.vocabulary import word
from cuadre.messages import Message
from cuadre.offers.suites import Parameters

_CODE_COLUMNS = ("direction", "kind", "process")


class _Text(NamedTuple):
    english: pl.Expr
    json: pl.Expr


def filled(message: Message, schema: pl.Schema, parameters: Parameters) -> dict[str, pl.Expr]:
    """The findings' `message` and `message_parts`.

    A field that has no value, in `message` or in a message among its values, names a parameter or a column.
    """
    text = _filled(message, schema, parameters)
    return {"message": text.english, "message_parts": text.json}


def _filled(message: Message, schema: pl.Schema, parameters: Parameters) -> _Text:
    english: list[pl.Expr] = []
    values: dict[str, pl.Expr] = {}
    for words, field, _, _ in Formatter().parse(message.template):
        english.append(pl.lit(words))
        if field is None:
            continue
        if field in message.values:
            value = _filled(message.values[field], schema, parameters)
        elif field not in parameters:
            value = _column(field, schema[field])
        elif (bound := parameters[field]) is None:
            value = _filled(Message("unset"), schema, parameters)
        else:
            value = _tagged("number", pl.lit(f"{bound.normalize():f}"))
        english.append(value.english.fill_null(""))
        values[field] = pl.lit(f'"{field}":') + value.json.fill_null('""')
    form = [pl.lit('{"text":' + json.dumps(message.template, ensure_ascii=False))]
    if values:
        form += [pl.lit(',"values":{'), pl.concat_str(values.values(), separator=","), pl.lit("}")]
    return _Text(pl.concat_str(english), pl.concat_str(*form, pl.lit("}")))


def _column(name: str, dtype: pl.DataType) -> _Text:
    column = pl.col(name)
    if dtype == pl.Datetime:
        local = column.dt.convert_time_zone(TIME_ZONE).dt.to_string("%F %T%.6f%:z")
        text = local.str.replace(".000000", "", literal=True)
        return _Text(text, _tagged("time", text.str.replace(" ", "T")).json)
    text = column.cast(pl.String)
    if dtype.is_integer():
        return _Text(text, text)
    if dtype.is_numeric():
        return _tagged("number", text)
    if name in _CODE_COLUMNS:
        return _tagged("text", text.map_batches(_words, pl.String, is_elementwise=True))
    # Polars escapes a string only as a field of an object.
    escaped = pl.struct(v=text.fill_null("")).struct.json_encode()
    return _Text(text, escaped.str.strip_prefix('{"v":').str.strip_suffix("}"))


def _tagged(kind: str, text: pl.Expr) -> _Text:
    return _Text(text, pl.concat_str(pl.lit(f'{{"{kind}":"'), text, pl.lit('"}')))


def _words(codes: pl.Series) -> pl.Series:
    return codes.replace({code: str(word(code)) for code in codes.unique().drop_nulls()})
