"""Fills a message's fields with columns and suite parameters, for many rows at once."""

from string import Formatter

import polars as pl

from cuadre.core.periods import TIME_ZONE
from cuadre.offers.suites import Parameters


def filled(template: str, schema: pl.Schema, parameters: Parameters) -> pl.Expr:
    parts: list[pl.Expr] = []
    for text, field, _, _ in Formatter().parse(template):
        parts.append(pl.lit(text))
        if field is None:
            continue
        if field in parameters:
            bound = parameters[field]
            parts.append(pl.lit("unset" if bound is None else f"{bound.normalize():f}"))
        elif schema[field] == pl.Datetime:
            parts.append(pl.col(field).dt.convert_time_zone(TIME_ZONE).dt.to_string("%F %T%.f%:z"))
        else:
            parts.append(pl.col(field).cast(pl.String))
    return pl.concat_str(parts, ignore_nulls=True)
