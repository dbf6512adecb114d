"""Checks each typed row, whichever file it came from. Offers are judged later, not here."""

from collections.abc import Iterator
from difflib import get_close_matches
from functools import partial

import polars as pl

from cuadre.core.periods import periods_in_day
from cuadre.core.rulebook import seed_rows
from cuadre.core.tables import Table
from cuadre.messages import Message
from cuadre.reading.cells.times import day_starts_utc, hours_in_days
from cuadre.reading.files.report import Problem, Report, Row, day_length, expected_one_of

# The columns that start and end a span of SRAP's tables.
_SPANS = (
    ("armed_at", "disarmed_at"),
    ("activated_at", "released_at"),
    ("notified_on", "requalified_on"),
    ("enabled_from", "enabled_to"),
)

# The column at fault, the rows that break the rule, and their problem.
_Rule = tuple[str, pl.Expr, Problem]


def with_start_utc(rows: pl.DataFrame) -> pl.DataFrame:
    elapsed_us = (pl.col("period").cast(pl.Int64) - 1) * pl.col("minutes") * 60_000_000
    return rows.with_columns(
        start_utc=(elapsed_us + day_starts_utc(rows["date"]).cast(pl.Int64)).cast(pl.Datetime("us"))
    )


def sound_rows(table: Table, rows: pl.DataFrame, report: Report) -> pl.DataFrame:
    """The rows that break no rule. The others go to the report."""
    for column, breaks, problem in _rules(table, rows):
        is_broken = rows.select(breaks.fill_null(False)).to_series()
        if is_broken.any():
            report.refuse_each(rows.filter(is_broken), problem, column)
            rows = rows.filter(~is_broken)
    return rows


def _rules(table: Table, rows: pl.DataFrame) -> Iterator[_Rule]:
    for name, column in table.columns.items():
        if not column.optional and rows[name].has_nulls():
            is_empty = pl.col(name).is_null()
            if name == "energy_mwh" and "quality" in rows:
                is_empty &= pl.col("quality").ne_missing("invalid")
            yield name, is_empty, Message("has no value, and every row needs its {name}", name=name)
    if table.has_periods:
        yield from _period_rules(table, rows)
    if {"from_time", "to_time"} <= table.columns.keys():
        yield "to_time", pl.col("to_time") <= pl.col("from_time"), Message("expected a time after from_time")
    if {"valid_from", "valid_to"} <= table.columns.keys():
        yield (
            "valid_to",
            pl.col("valid_to") < pl.col("valid_from"),
            Message("expected valid_from or a later day"),
        )
    for start, end in _SPANS:
        if {start, end} <= table.columns.keys():
            problem = Message("it is earlier than {start}; expected the end of the span", start=start)
            yield end, pl.col(end) < pl.col(start), problem
    yield from _own_rules(table.name)


def _period_rules(table: Table, rows: pl.DataFrame) -> Iterator[_Rule]:
    minutes, period = pl.col("minutes"), pl.col("period")
    if table.name == "statement":
        # The total of a day or of a month is its one period, which the reader gives its length.
        minutes = pl.when((period != 1) | (minutes < 23 * 60)).then(minutes)
    yield "minutes", (minutes != 15) & (minutes != 60), expected_one_of("60", "15")
    if table.name == "reserve_offers":
        return  # An offer for an hour outside its day is a bad offer, which its own rule rejects.
    days = rows["date"].unique()
    hours = hours_in_days(days)
    day_minutes = pl.lit(24 * 60)
    for count in (23, 25):
        if len(odd_days := days.filter(hours == count)):
            day_minutes = (
                pl.when(pl.col("date").is_in(odd_days.implode())).then(count * 60).otherwise(day_minutes)
            )
    yield "period", (period < 1) | (period.cast(pl.Int64) * minutes > day_minutes), _outside_its_day


def _outside_its_day(row: Row) -> Message:
    count, length = periods_in_day(row["date"], row["minutes"]), day_length(row["date"], row["minutes"])
    return Message(
        "expected 1 to {count}: {length}, counted as they elapse from midnight", count=count, length=length
    )


def _own_rules(table: str) -> Iterator[_Rule]:
    kind, direction, energy = pl.col("kind"), pl.col("direction"), pl.col("energy_mwh")
    match table:
        case "units":
            yield (
                "share",
                pl.col("share") == 0,
                Message("expected a percentage above zero; leave it empty for 100"),
            )
        case "redispatches":
            for way, is_contrary, problem in (
                ("up", energy < 0, Message("{code} is upward, so its energy must be positive")),
                ("down", energy > 0, Message("{code} is downward, so its energy must be negative")),
            ):
                codes = [row["code"] for row in seed_rows("redispatch_codes") if row["direction"] == way]
                yield "energy_mwh", pl.col("code").is_in(codes) & is_contrary, problem
        case "tertiary_activations":
            is_power, is_up, is_direct = pl.col("power_mw").is_not_null(), direction == "up", kind == "direct"
            problem = Message("expected either power_mw or energy_mwh, not both or neither")
            yield "power_mw", is_power == energy.is_not_null(), problem
            contradicts = (is_up & (energy < 0)) | (~is_up & (energy > 0))
            yield (
                "energy_mwh",
                contradicts,
                Message("contradicts the row's direction: downward energy is negative"),
            )
            yield from _start_minute_rules(is_direct & is_power)
            has_quarter = pl.col("quarter").is_not_null()
            yield (
                "quarter",
                has_quarter & (is_power | ~is_direct),
                Message("only direct energy has a quarter"),
            )
        case "tertiary_needs":
            yield from _start_minute_rules(kind == "direct")
        case "other_energy":
            problem = Message("active demand response is upward energy, so it must be positive")
            yield "energy_mwh", (kind == "srad") & (energy < 0), problem
            problem = Message("only rr energy can be for flow control")
            yield "flow_control", pl.col("flow_control") & (kind != "rr"), problem
        case "shared_costs":
            cost, has_no_amount = pl.col("cost"), pl.col("amount_eur").is_null()
            problem = Message("the adjustment cost is hourly; give one row for the hour")
            yield "minutes", (cost == "adjustment") & (pl.col("minutes") == 15), problem
            problem = Message("a cost of kind `other` needs its amount_eur")
            yield "amount_eur", (cost == "other") & has_no_amount, problem
            has_no_rate = pl.col("price_eur_mwh").is_null()
            has_no_rate &= has_no_amount | (pl.col("base_mwh").fill_null(0) == 0)
            problem = Message("give either price_eur_mwh, or amount_eur with a base_mwh above zero")
            yield "price_eur_mwh", (cost != "other") & has_no_rate, problem
        case "srad_capacity":
            is_too_much = pl.col("unavailable_mw") > pl.col("assigned_mw")
            yield "unavailable_mw", is_too_much, Message("cannot be more than assigned_mw")
        case "balancing_prices":
            has_one_price = pl.col("product").is_in(["rr", "avoided_activation"])
            problem = Message("this product has one price for both directions; leave direction empty")
            yield "direction", has_one_price & direction.is_not_null(), problem
        case "coefficient_overrides":
            names = sorted({row["name"] for row in seed_rows("coefficients")})
            yield "name", ~pl.col("name").is_in(names), partial(_unknown_coefficient, names)


def _start_minute_rules(needs_one: pl.Expr) -> Iterator[_Rule]:
    minute, is_direct = pl.col("start_minute"), pl.col("kind") == "direct"
    yield (
        "start_minute",
        needs_one & minute.is_null(),
        Message("a direct activation needs its start_minute, 0 to 14"),
    )
    yield "start_minute", ~is_direct & (minute != 0), Message("only a direct activation has a start_minute")


def _unknown_coefficient(names: list[str], row: Row) -> Message:
    close = get_close_matches(row["name"].lower(), names, n=3, cutoff=0.5)
    return Message(
        "is not a coefficient of the rulebook; expected a name such as {names}",
        names=", ".join(close or names[:3]),
    )
