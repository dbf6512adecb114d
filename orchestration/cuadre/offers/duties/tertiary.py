"""The duty to offer all tertiary reserve, upward and downward, in each quarter-hour (P.O. 7.3 §6.1)."""

from collections.abc import Iterator

import numpy as np
import polars as pl

from cuadre.core.draft import DraftRun
from cuadre.core.vocabulary import word
from cuadre.findings import Finding
from cuadre.messages import Message
from cuadre.offers.duties.grids import Grid, Grids, Mask, kilo
from cuadre.offers.duties.shortfalls import NO_MAXIMUM, NO_OUTAGES, NO_RESOURCE, Duty, duty_findings


def tertiary_duty_findings(draft: DraftRun) -> Iterator[Finding]:
    """A unit's load is what it produces or pumps. More of it is upward, but downward in pumping."""
    offers = draft.scan_result("judged_tertiary_offers")
    yield from _of_unknown_units(draft)
    grids = Grids(draft, 15, pl.col("tertiary_enabled"))
    if not grids.units:
        return
    kind, minimum, fast_start = pl.col("kind"), pl.col("min_mw"), pl.col("fast_start")
    least_kw, most_kw, has_programme, has_both_programmes = _loads(grids)
    minimum_kw, available_kw = grids.daily(kilo("min_mw")), _with_next(np.minimum, grids.available())
    is_stopped = (least_kw == 0) | (least_kw < minimum_kw)
    has_speed, speed_kw = grids.where(pl.col("tertiary_mw").is_not_null()), grids.daily(kilo("tertiary_mw"))
    # The operator's security limit, and not the unit's power, says how far it may go in such a period.
    limit_count = _with_next(np.maximum, grids.power(draft.scan_input("limits"), pl.lit(1)))
    is_free = grids.where(pl.lit(True)) & (limit_count == 0)

    for direction, loading_kind in (("up", "generation"), ("down", "pumping")):
        own = offers.filter(direction=direction)
        offered_kw = grids.power(own.filter(status="valid"), kilo("max_mw"))
        adds_load = grids.where(kind == loading_kind)
        room_kw = np.where(adds_load, available_kw - most_kw, np.minimum(least_kw, available_kw) - minimum_kw)
        must_start = adds_load & is_stopped
        own_offers = Message(
            "the participant's {direction} tertiary offers of those periods", direction=word(direction)
        )
        duty = Duty(
            check_id="tertiary_offer_mandatory",
            reference="P.O. 7.3 §6.1; P.O. 3.1 §5.12",
            title=Message("{direction} tertiary offer", direction=word(direction)),
            is_bound=is_free & ~(must_start & grids.where(~fast_start)),
            # In whole MW, so that the rounding of an offer is no shortfall.
            owed_kw=np.where(has_speed, np.minimum(room_kw, speed_kw), room_kw) // 1000 * 1000,
            offered_kw=offered_kw,
            unknowns={
                own_offers: ~grids.periods_held(own),
                Message("the unit's PHFC or P48"): ~has_programme,
                Message(
                    "the room of a unit that neither generates nor pumps, which no table gives"
                ): ~grids.where(kind.is_in(["generation", "pumping"])),
                NO_RESOURCE: adds_load & grids.where(pl.col("priority") == "renewable"),
                NO_MAXIMUM: grids.where(pl.col("max_mw").is_null()),
                Message("min_mw in units"): ~adds_load & grids.where(minimum.is_null()),
            },
            excuses={
                NO_OUTAGES: grids.lacks("unavailability"),
                Message("the table limits, which would show a security limit"): grids.lacks("limits"),
                Message("one of the PHFC and the P48"): ~has_both_programmes,
                Message("tertiary_mw in units, which says how far it moves in 15 minutes"): ~has_speed
                & (offered_kw > 0),
                Message("fast_start in units, for a stopped unit"): must_start
                & grids.where(fast_start.is_null()),
                Message("its share of its zone's secondary reserve, which no table gives"): grids.where(
                    pl.col("zone").is_not_null()
                ),
            },
        )
        yield from duty_findings(grids, duty, offers)


def _loads(grids: Grids) -> tuple[Grid, Grid, Mask, Mask]:
    """The least and the most load, where any programme is known, and where both a PHFC and a P48 are.

    An offer closes between the PHFC and the P48, so the unit owes only the room that both leave it.
    """
    least_kw, most_kw = np.full(grids.shape, np.iinfo(np.int32).max), np.zeros(grids.shape, np.int64)
    known = {}
    for name in ("PHFC", "P48", "P48CIERRE"):
        power_kw, known[name] = grids.programme(name)
        np.minimum(least_kw, np.abs(power_kw), out=least_kw, where=known[name])
        np.maximum(most_kw, np.abs(power_kw), out=most_kw, where=known[name])
    has_p48 = known["P48"] | known["P48CIERRE"]
    least_kw, most_kw = _with_next(np.minimum, least_kw), _with_next(np.maximum, most_kw)
    return least_kw, most_kw, known["PHFC"] | has_p48, known["PHFC"] & has_p48


def _with_next(tighter: np.ufunc, grid: Grid) -> Grid:
    """A direct offer must be held through the next quarter-hour, so the tighter of the two counts."""
    grid[:, :-1] = tighter(grid[:, :-1], grid[:, 1:])
    return grid


def _of_unknown_units(draft: DraftRun) -> Iterator[Finding]:
    units = draft.scan_input("units").filter(
        pl.col("kind").is_in(["generation", "pumping"]), pl.col("tertiary_enabled").is_null()
    )
    if count := units.select(pl.col("unit").n_unique()).collect().item():
        message = Message(
            "The mandatory tertiary offer was not checked for {count:,} of the units: "
            "the inputs lack their tertiary_enabled in units.",
            count=count,
        )
        yield Finding("info", "offer_duty_not_checked", message, reference="P.O. 7.3 §6.1")
