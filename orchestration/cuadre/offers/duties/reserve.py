"""The duty to offer all additional upward reserve in each hour for which it is called (P.O. 3.9 §5.2)."""

from collections.abc import Iterator

import polars as pl

from cuadre.core.draft import DraftRun
from cuadre.core.rulebook import Rulebook
from cuadre.findings import Finding
from cuadre.messages import Message
from cuadre.offers.duties.grids import Grids, kilo
from cuadre.offers.duties.shortfalls import NO_MAXIMUM, NO_OUTAGES, Duty, duty_findings
from cuadre.offers.facts.common import IS_DEFAULT
from cuadre.offers.facts.reserve import programme_states


def reserve_duty_findings(draft: DraftRun) -> Iterator[Finding]:
    is_enabled = pl.col("reserve_enabled")
    grids = Grids(draft, 60, (pl.col("kind") == "generation") & is_enabled.ne_missing(False))
    if not grids.units:
        return
    offers = draft.scan_result("judged_reserve_offers")
    programme_kw, has_programme = grids.programme("PDVP")
    states = programme_states(grids.unit_days.lazy(), draft, draft.month.days).collect()
    state = pl.col("programme_state")
    rulebook = Rulebook.of(draft)
    least_kw = {day: int(rulebook.coefficient("reserve_min_hour_mw", day) * 1000) for day in draft.month.days}
    owed_kw = grids.available() - programme_kw
    duty = Duty(
        check_id="reserve_offer_mandatory",
        reference="P.O. 3.9 §5.2",
        title=Message("offer of additional reserve"),
        is_bound=grids.where(pl.lit(True))
        & grids.during(_calls(draft))
        & ~grids.where(state == "running", states),
        # Less than the smallest offer cannot be offered.
        owed_kw=owed_kw * (owed_kw >= grids.daily(pl.col("date").replace_strict(least_kw))),
        offered_kw=grids.power(offers.filter(status="valid"), kilo("power_mw")),
        unknowns={
            Message("reserve_enabled in units"): ~grids.where(is_enabled),
            Message("the participant's reserve offers of those days"): ~grids.days_held(
                offers.filter(~IS_DEFAULT)
            ),
            Message("the unit's PDVP"): ~has_programme,
            NO_MAXIMUM: grids.where(pl.col("max_mw").is_null()),
            Message("min_mw and multi_shaft of a running unit"): ~grids.where(state.is_not_null(), states),
            Message("the modes of a running multi-shaft unit, which no table gives"): grids.where(
                state == "running_multi_shaft", states
            ),
        },
        excuses={NO_OUTAGES: grids.lacks("unavailability")},
    )
    yield from duty_findings(grids, duty, offers)


def _calls(draft: DraftRun) -> pl.LazyFrame:
    """The hours that a need, a price or an assignment in the auction shows to have been called."""
    signs = [
        draft.scan_input("reserve_needs").filter(pl.col("need_mw") > 0),
        draft.scan_input("reserve_prices").filter(pl.col("price_eur_mw") > 0),
        draft.scan_input("reserve_assignments").filter(
            pl.col("assigned_mw") > 0, pl.col("mer").ne_missing(True)
        ),
    ]
    return pl.concat(rows.select("start_utc") for rows in signs)
