"""Joins the files of a party's zip into its statement, its units and its meters."""

import polars as pl

from cuadre.core.settings.publishers import IGNORED, NOT_SETTLED, UNKNOWN
from cuadre.errors import Fault
from cuadre.messages import Message
from cuadre.reading.publishers.common.joining import Joining, ranked
from cuadre.reading.publishers.ree.settlement.instrumental import IMBALANCE_SEGMENT, InstrumentalUnits
from cuadre.reading.publishers.ree.settlement.islands import island_units, leave_out_islands
from cuadre.reading.publishers.ree.settlement.member import latest, note_superseded
from cuadre.reading.publishers.ree.settlement.meters import add_meters, operator_meters
from cuadre.reading.publishers.ree.settlement.names import run_rank
from cuadre.reading.publishers.ree.settlement.proofs import prove_complete
from cuadre.reading.publishers.ree.settlement.units import UnitRegister, add_links, links_of_the_month

_ADJUSTMENT = "CAD"
# Capacity payments, and demand's shares of the constraints before and after the day-ahead programme.
_NOT_SETTLED = dict.fromkeys(("PC3", "RT3", "RT6"), NOT_SETTLED)
_KNOWN = {IMBALANCE_SEGMENT: "imbalance", _ADJUSTMENT: "adjustment_cost"} | _NOT_SETTLED
# These pay a provider for capacity, and charge the BRP its share on the instrumental unit.
_CAPACITY = {"BS3": "secondary_capacity", "RAD3": "srad_capacity"}
_CAPACITY_COST = {"BS3": "secondary_cost", "RAD3": "srad_cost"}
_ITEM = ("component", "unit", "date", "period", "minutes")


def join_party(joining: Joining) -> None:
    entries, meters, islands = _entries(joining), operator_meters(joining), island_units(joining)
    demand = set() if meters is None else set(meters.drop_nulls("settled_mwh")["unit"])
    if entries is not None:
        prove_complete(joining, entries)
        entries = entries.filter(pl.col("entries") > 0)
        demand |= set(entries.filter(segment=_ADJUSTMENT)["booked_unit"])
    leave_out_islands(joining, islands, demand | links_of_the_month(joining, "suliunzo").keys())
    unit_register = UnitRegister.of(joining, set(islands["unit"]))
    instrumental = InstrumentalUnits.of(joining, entries, demand)
    unit_register.complete(instrumental.codes, demand)
    add_links(joining, "instrumental_units", instrumental.links, {})
    if meters is not None:
        add_meters(joining, meters.join(islands, "unit", how="anti", maintain_order="left"))
    if entries is not None and entries.height:
        # The ledger may know a zone by the user's code for it.
        linked = unit_register.links["brp"]
        zones = {code: own for code, own in unit_register.renamed["zone"].items() if code not in linked}
        entries = instrumental.with_brps(entries, unit_register).with_columns(
            unit=pl.coalesce("brp", pl.col("booked_unit").replace(zones)),
            settlement_run=pl.col("run").replace("", None),
        )
        entries = _with_components(joining, entries, instrumental.codes, set(islands["unit"]))
        _leave_out_repeats(joining, entries)
        joining.add("statement", entries)


def _entries(joining: Joining) -> pl.DataFrame | None:
    """A later run replaces a party's whole day, even where it has no entries of some holder or resolution."""
    whose = (pl.when(pl.col("party") == "").then("holder").otherwise("party"), pl.col("date"))
    frames = [latest(joining, kind, *whose) for kind in ("reganecu", "reganecuQH")]
    if not (given := [frame for frame in frames if frame is not None]):
        return None
    rows = pl.concat(given)
    rank = pl.col("run").replace_strict({run: run_rank(run) for run in rows["run"].unique()})
    rows = ranked(rows, rank, whose)
    note_superseded(joining, rows.filter(~pl.col("is_latest")))
    return rows.filter("is_latest").drop("is_latest", "latest_file")


def _with_components(
    joining: Joining, entries: pl.DataFrame, instrumental: set[str], islands: set[str]
) -> pl.DataFrame:
    segment = pl.col("segment")
    setting = {
        key.upper(): NOT_SETTLED if value == IGNORED else value
        for key, value in joining.settings.publishers.statement_segments.items()
    }
    entry = pl.format("{}/{}", segment, pl.col("entry_code").str.to_uppercase())
    # A charge of capacity on any other unit may be a shortfall or demand's share, and nothing says which.
    capacity = (
        pl.when(pl.col("booked_unit").is_in(list(instrumental)))
        .then(_meaning(segment, _CAPACITY_COST))
        .when(pl.col("amount_eur") >= 0)
        .then(_meaning(segment, _CAPACITY))
    )
    entries = entries.with_columns(
        component=pl.coalesce(
            pl.when(pl.col("booked_unit").is_in(list(islands))).then(pl.lit(NOT_SETTLED)),
            _meaning(entry, setting),
            _meaning(segment, setting),
            _meaning(segment, _KNOWN),
            capacity,
            pl.lit(UNKNOWN),
        )
    )
    month = joining.month
    unknown = entries.filter(pl.col("date").is_between(month.first_day, month.last_day), component=UNKNOWN)
    for (code,), of_segment in unknown.sort("date", "source_row").group_by("segment", maintain_order=True):
        first, codes = of_segment.row(0, named=True), ", ".join(of_segment["entry_code"].unique().sort())
        message = Message(
            "{count:,} entries of segment {code} (entry codes {codes}), of {total_eur:,.2f} EUR in all, are "
            'not compared with the ledger. Map it to a component, or to "{ignored}", in the setting '
            "publishers.statement_segments.",
            count=of_segment["entries"].sum(),
            code=code,
            ignored=IGNORED,
            codes=codes,
            total_eur=of_segment["amount_eur"].sum(),
        )
        place = {"delivery_date": first["date"], "source_row": first["source_row"]}
        joining.log_of(first["source_file"]).note("warning", "unmapped_segment", message, **place)
    return entries


def _meaning(key: pl.Expr, meanings: dict[str, str]) -> pl.Expr:
    return key.replace_strict(meanings, default=None, return_dtype=pl.String)


def _leave_out_repeats(joining: Joining, entries: pl.DataFrame) -> None:
    """A user's own table of the statement may repeat REE's entries. They count once, and must agree."""
    own = joining.stores["statement"].rows_so_far().collect()
    theirs = entries.group_by(_ITEM).agg(their_eur=pl.sum("amount_eur"), their_file=pl.min("source_file"))
    rows = own.join(theirs, _ITEM, how="left", maintain_order="left")
    repeats = rows.filter(pl.col("their_eur").is_not_null())
    if repeats.is_empty():
        return
    clashing = repeats.filter(pl.sum("amount_eur").over(*_ITEM, "source_file") != pl.col("their_eur"))
    for row in clashing.unique("source_file", keep="first", maintain_order=True).iter_rows(named=True):
        problem = Message(
            "{file} gives {amount_eur:.2f} for the same component, unit and period. Keep only one of the "
            "two statements.",
            file=row["their_file"],
            amount_eur=row["their_eur"],
        )
        value = str(row["amount_eur"])
        joining.report.refuse(Fault(row["source_file"], problem, row["source_row"], "amount_eur", value))
    joining.replace("statement", rows.filter(pl.col("their_eur").is_null()))
