"""Facts about offers of additional upward reserve (P.O. 3.9 §4, §5.2 and Annex I)."""

from datetime import date

import polars as pl

from cuadre.core.draft import DraftRun
from cuadre.core.periods import periods_in_day
from cuadre.core.rulebook import Rulebook
from cuadre.messages import Message
from cuadre.offers.facts.common import OfferKind, given, known_programmes, previous, unit_days, with_unit


def _add_facts(blocks: pl.LazyFrame, draft: DraftRun, dates: list[date]) -> pl.LazyFrame:
    days = pl.LazyFrame({"date": dates, "hours_in_day": [periods_in_day(day, 60) for day in dates]})
    all_or_nothing = pl.col("condition") == "all_or_nothing"
    series_hour = pl.when(all_or_nothing).then("period")
    return (
        with_unit(blocks, draft, "kind", "reserve_enabled", "testing")
        .join(days, on="date", how="left", maintain_order="left")
        .join(programme_states(blocks, draft, dates), on=["unit", "date"], how="left", maintain_order="left")
        .with_columns(previous_price_eur_mw=previous("price_eur_mw", "period"))
        .with_columns(
            is_dormant=pl.col("programme_state").eq_missing("running"),
            hours_past_day=pl.col("period") - pl.col("hours_in_day"),
            hour_power_mw=pl.col("power_mw").sum().over("offer", "period"),
            price_step_eur_mw=pl.col("price_eur_mw") - pl.col("previous_price_eur_mw"),
            conditions_given=given(draft, "reserve_offers", "condition"),
            indivisible_block=pl.when(pl.col("condition") == "indivisible").then("block"),
            all_or_nothing_block=pl.when(all_or_nothing).then("block"),
            hours_since_all_or_nothing=series_hour - series_hour.forward_fill().shift().over("offer"),
        )
    )


def programme_states(keys: pl.LazyFrame, draft: DraftRun, dates: list[date]) -> pl.LazyFrame:
    """How each unit stands in its day's PDVP. Null, or no row, where the inputs cannot tell."""
    rulebook = Rulebook.of(draft)
    ramp_hours = [int(rulebook.coefficient("reserve_ramp_hours", day)) for day in dates]
    days = pl.LazyFrame({"date": dates, "ramp_hours": ramp_hours})
    pdvp = draft.scan_input("schedules").filter(pl.col("programme") == "PDVP")
    units = unit_days(draft, keys, ["min_mw", "multi_shaft"]).collect()
    after_ramp = (pl.col("period") - 1) * pl.col("minutes") >= pl.col("ramp_hours") * 60
    programmes = (
        pdvp.filter(pl.col("unit").is_in(units["unit"].unique().implode()), pl.col("energy_mwh") > 0)
        .join(days, on="date")
        .group_by("unit", "date")
        .agg(runs=after_ramp.any(), peak_mw=(pl.col("energy_mwh") * (60 // pl.col("minutes"))).max())
    )
    state = (
        pl.when(~pl.col("runs").fill_null(False))
        .then(pl.lit("stopped"))
        .when(pl.col("peak_mw") < pl.col("min_mw"))
        .then(pl.lit("below_minimum"))
        .when("multi_shaft")
        .then(pl.lit("running_multi_shaft"))
        .when(~pl.col("multi_shaft") & pl.col("min_mw").is_not_null())
        .then(pl.lit("running"))
    )
    known = known_programmes(draft, units.lazy()).filter(programme="PDVP").collect(engine="streaming")
    return (
        units.lazy()
        .join(known.lazy(), on=["unit", "date"])
        .join(programmes, on=["unit", "date"], how="left")
        .select("unit", "date", programme_state=state)
    )


RESERVE_OFFERS = OfferKind(
    table="reserve_offers",
    title=Message("The day's reserve offer"),
    slot=("unit", "date"),
    block_order=("period", "block"),
    add_facts=_add_facts,
    is_last_received_final=True,  # Annex I.1 a)
)
