"""How far a unit can move from its programme in a quarter-hour, and which limit stops it.

Powers are signed kW. A limit whose input is absent is left out, and `lacks` names that input.
"""

from collections.abc import Callable

import polars as pl

from cuadre.core.draft import DraftRun
from cuadre.messages import Message
from cuadre.offers.facts.common import unit_days
from cuadre.replay.stages.frames import as_integer
from cuadre.replay.stages.programmes import quarters_of, rows_of_units

SELLS = pl.col("kind").is_in(["generation", "import"])
BUYS = pl.col("kind").is_in(["pumping", "demand", "auxiliary", "export"])
_STORES = pl.col("kind") == "storage"


def with_bounds(keys: pl.DataFrame, draft: DraftRun, limits: pl.LazyFrame, *attributes: str) -> pl.DataFrame:
    """Adds `kind`, `max_kw`, `min_kw`, `available_kw`, `lpmi_kw`, `lpma_kw` and further `attributes`."""
    units = unit_days(draft, keys.lazy(), ["kind", "max_mw", "min_mw", *attributes]).select(
        "unit", "date", "kind", *attributes, max_kw=as_integer("max_mw").abs(), min_kw=as_integer("min_mw")
    )
    security = (
        quarters_of(rows_of_units(keys, limits))
        .group_by("unit", "start_utc")
        .agg(
            lpmi_kw=_latest(as_integer("min_mw"), pl.Expr.max),
            lpma_kw=_latest(as_integer("max_mw"), pl.Expr.min),
        )
    )
    return (
        keys.lazy()
        .join(units, on=["unit", "date"], how="left")
        .join(security, on=["unit", "start_utc"], how="left")
        .join(_available(keys, draft), on=["unit", "start_utc"], how="left")
        .collect()
    )


def states_priorities(draft: DraftRun) -> bool:
    """A blank priority means an ordinary unit only beside others that are filled in."""
    return bool(draft.scan_input("units").select(pl.col("priority").count()).collect().item())


def room(direction: str, **further: pl.Expr) -> dict[str, pl.Expr]:
    """`room_kw`, `limit` and `lacks`, from `programme_kw` and the bounds. `further` rooms go by limit name.

    With no programme, the unit is taken to stand at the far end of its range: what does not fit then
    cannot fit at all. Room is negative where the programme is already past a limit.
    """
    up = direction == "up"
    sign = 1 if up else -1
    towards_zero, outwards = (BUYS, SELLS | _STORES) if up else (SELLS, BUYS | _STORES)
    programme = sign * pl.col("programme_kw")
    far_end = pl.when(SELLS if up else BUYS).then(0).when(towards_zero | _STORES).then(-pl.col("max_kw"))
    start = pl.coalesce(programme, far_end)
    rooms = {
        "security_limit": (pl.col("lpma_kw") if up else -pl.col("lpmi_kw")) - start,
        "programme": pl.when(towards_zero).then(-programme),
        "max_power": pl.when(outwards)
        .then(pl.col("max_kw") - start)
        .when(programme.is_null())
        .then(-far_end),
        "unavailability": pl.when(outwards).then(pl.col("available_kw") - start),
        **further,
    }
    least = pl.min_horizontal(rooms.values())
    lacks = (
        pl.when(pl.col("kind").is_null())
        .then(pl.lit(Message("a row in units")))
        .when(programme.is_null())
        .then(pl.lit(Message("a programme")))
        .when(outwards & pl.col("max_kw").is_null())
        .then(pl.lit(Message("max_mw in units")))
    )
    limit = pl.coalesce(pl.when(kw == least).then(pl.lit(name)) for name, kw in rooms.items())
    return {"room_kw": least, "limit": limit, "lacks": lacks}


def least_of_period(*others: str) -> list[pl.Expr]:
    """Aggregates a period's quarter-hours to its tightest one. `others` are the same in all of them."""
    tightest = pl.col("room_kw", "limit").sort_by("room_kw", "limit", nulls_last=True).first()
    return [tightest, pl.col("lacks").min(), *(pl.col(name).first() for name in others)]


def _latest(limit: pl.Expr, tightest: Callable[[pl.Expr], pl.Expr]) -> pl.Expr:
    """P.O. 3.2 §6.1.5: a limit set in real time replaces that of the day before."""
    return pl.coalesce(tightest(pl.when(pl.col("process") == "real_time").then(limit)), tightest(limit))


def _available(keys: pl.DataFrame, draft: DraftRun) -> pl.LazyFrame:
    """The lowest available power that overlaps each quarter-hour."""
    earliest, latest = (
        pl.lit(t, pl.Datetime("us")) for t in (keys["start_utc"].min(), keys["start_utc"].max())
    )
    first = pl.max_horizontal(pl.col("from_time").dt.truncate("15m"), earliest)
    last = pl.min_horizontal(pl.col("to_time") - pl.duration(microseconds=1), latest)
    return (
        draft.scan_input("unavailability")
        .filter(pl.col("unit").is_in(keys["unit"].unique().implode()))
        .filter(pl.col("from_time") < pl.col("to_time"), first <= last)
        .select("unit", "available_mw", start_utc=pl.datetime_ranges(first, last, "15m"))
        .explode("start_utc")
        .group_by("unit", "start_utc")
        .agg(available_kw=as_integer("available_mw").min())
    )
