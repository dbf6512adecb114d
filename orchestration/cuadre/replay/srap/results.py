"""The columns of what the SRAP stage stores. The views in `sql/views` describe them."""

import polars as pl

_INSTANT = pl.Datetime("us")
_SAMPLED = pl.Decimal(18, 6)
_QUANTITY = pl.Decimal(18, 3)

SAMPLES_SCHEMA = pl.Schema(
    {
        "unit": pl.String(),
        "time": _INSTANT,
        "power_mw": _SAMPLED,
        "source_file": pl.String(),
        "source_row": pl.Int64(),
    }
)

RESULT_SCHEMAS = {
    "srap_responses": pl.Schema(
        {
            "unit": pl.String(),
            "delivery_date": pl.Date(),
            "activated_at": _INSTANT,
            "released_at": _INSTANT,
            "speed": pl.String(),
            "allowed_seconds": _SAMPLED,
            "target_mw": _QUANTITY,
            "verdict": pl.String(),
            "response": pl.String(),
            "hold": pl.String(),
            "last_above_seconds": _SAMPLED,
            "on_target_seconds": _SAMPLED,
            "rose_again_seconds": _SAMPLED,
            "before_mw": _SAMPLED,
            "reduced_mw": _SAMPLED,
            "source_file": pl.String(),
            "source_row": pl.Int64(),
        }
    ),
    "srap_disqualifications": pl.Schema(
        {
            "unit": pl.String(),
            "caused_by": pl.String(),
            "basis": pl.String(),
            "disqualified_from": pl.Date(),
            "eligible_from": pl.Date(),
            "requalified_on": pl.Date(),
            "source_file": pl.String(),
            "source_row": pl.Int64(),
        }
    ),
    "srap_plant_months": pl.Schema(
        {
            "unit": pl.String(),
            "area": pl.String(),
            "priority": pl.String(),
            "installed_mw": _QUANTITY,
            "armings": pl.Int32(),
            "armed_hours": _QUANTITY,
        }
    ),
}

RESULTS = tuple(RESULT_SCHEMAS)
