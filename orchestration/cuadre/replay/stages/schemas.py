"""The columns that each replay stores. Quantities are magnitudes. See also the module `standing`."""

import polars as pl

QUANTITY = pl.Decimal(18, 3)
PRICE = pl.Decimal(18, 2)

_PERIOD = {"delivery_date": pl.Date(), "period": pl.Int32(), "start_utc": pl.Datetime("us")}
_REASON_AND_SOURCE = {
    "reason": pl.String(),
    "source_file": pl.String(),
    "source_row": pl.Int64(),
    "standing": pl.String(),
}

TERTIARY = pl.Schema(
    {
        "kind": pl.String(),
        "direction": pl.String(),
        **_PERIOD,
        "start_minute": pl.Int32(),
        "offer_id": pl.String(),
        "unit": pl.String(),
        "ladder_position": pl.Int32(),
        "offered_mw": QUANTITY,
        "price_eur_mwh": PRICE,
        "assigned_mw": QUANTITY,
        "marginal_price": PRICE,
        "link": pl.String(),
        **_REASON_AND_SOURCE,
    }
)
RESERVE = pl.Schema(
    {
        **_PERIOD,
        "unit": pl.String(),
        "block": pl.Int32(),
        "offered_mw": QUANTITY,
        "price_eur_mw": PRICE,
        "auction_mw": QUANTITY,
        "assigned_mw": QUANTITY,
        "marginal_price": PRICE,
        "transferred_from": pl.String(),
        **_REASON_AND_SOURCE,
    }
)
REBALANCING = pl.Schema(
    {
        "direction": pl.String(),
        **_PERIOD,
        "minutes": pl.Int32(),
        "unit": pl.String(),
        "block": pl.Int32(),
        "offered_mwh": QUANTITY,
        "price_eur_mwh": PRICE,
        "assigned_mwh": QUANTITY,
        **_REASON_AND_SOURCE,
    }
)
CURTAILMENT = pl.Schema(
    {
        "zone": pl.String(),
        **_PERIOD,
        "minutes": pl.Int32(),
        "unit": pl.String(),
        "factor": pl.Decimal(18, 6),
        "testing": pl.Boolean(),
        "programme_mwh": QUANTITY,
        "curtailed_mwh": QUANTITY,
        "armed_mwh": QUANTITY,
        **_REASON_AND_SOURCE,
    }
)
