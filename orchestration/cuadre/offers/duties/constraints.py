"""The duty to make constraint offers, by the hour (P.O. 3.2 §4.2 and §4.3; of 2013, §3.3.2)."""

from collections.abc import Iterator

import numpy as np
import polars as pl

from cuadre.core.draft import DraftRun
from cuadre.core.rulebook import holds
from cuadre.findings import Finding
from cuadre.messages import Message
from cuadre.offers.duties.grids import Grids
from cuadre.offers.duties.shortfalls import NO_MAXIMUM, NO_OUTAGES, NO_RESOURCE, Duty, duty_findings
from cuadre.offers.facts.common import IS_DEFAULT


def constraint_duty_findings(draft: DraftRun) -> Iterator[Finding]:
    kind, priority, is_coordinated = pl.col("kind"), pl.col("priority"), pl.col("coordinated_capacity")
    grids = Grids(draft, 60, kind.is_in(["generation", "import", "pumping"]))
    if not grids.units:
        return
    offers = draft.scan_result("judged_constraint_offers")
    day_ahead = offers.filter(process="day_ahead")
    programme_kw, has_programme = grids.programme("PDBF")
    is_generation, is_pumping = grids.where(kind == "generation"), grids.where(kind == "pumping")
    by_regime = pl.col("date").is_in(
        [day for day in draft.month.days if holds("is_renewable_exempt_downward", day, draft.forced_edition)]
    )
    unknowns = {
        Message("the participant's day_ahead offers of those days"): ~grids.days_held(
            day_ahead.filter(~IS_DEFAULT)
        ),
        Message("the unit's PDBF"): ~has_programme,
        Message("whether a cogeneration unit was manageable"): grids.where(
            by_regime & (priority == "cogeneration")
        ),
    }
    up = Duty(
        check_id="constraint_offer_mandatory",
        reference="P.O. 3.2 §4.2.1, §4.3 (§3.3.2 in 2013)",
        title=Message("up constraint offer"),
        is_bound=is_generation | is_pumping,
        owed_kw=np.where(is_pumping, 0, grids.available()) - programme_kw,
        offered_kw=grids.energy(day_ahead.filter(status="valid", direction="up")),
        unknowns=unknowns
        | {
            NO_RESOURCE: is_generation & grids.where(priority == "renewable"),
            NO_MAXIMUM: is_generation & grids.where(pl.col("max_mw").is_null()),
        },
        excuses={NO_OUTAGES: is_generation & grids.lacks("unavailability")},
    )
    is_exempt = grids.where((by_regime & (priority == "renewable")) | ((kind == "import") & is_coordinated))
    down = Duty(
        check_id="constraint_offer_mandatory",
        reference="P.O. 3.2 §4.2.2 (§3.3.2.1 in 2013)",
        title=Message("down constraint offer"),
        is_bound=grids.where(kind != "pumping") & ~is_exempt,
        owed_kw=programme_kw,
        offered_kw=grids.energy(day_ahead.filter(status="valid", direction="down")),
        unknowns=unknowns
        | {
            Message("an import's coordinated_capacity in units"): grids.where(
                (kind == "import") & is_coordinated.is_null()
            )
        },
        excuses={},
    )
    for duty in (up, down):
        yield from duty_findings(grids, duty, offers)
