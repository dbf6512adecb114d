"""Findings: what a run noticed that does not stop it. dbt models tagged `findings` have the same columns."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Literal

import polars as pl

Severity = Literal["error", "warning", "info"]

FINDINGS_SCHEMA = pl.Schema(
    {
        "severity": pl.String(),
        "check_id": pl.String(),
        "message": pl.String(),
        "unit": pl.String(),
        "delivery_date": pl.Date(),
        "period": pl.Int32(),
        "source_file": pl.String(),
        "source_row": pl.Int64(),
        "reference": pl.String(),
        "quantity": pl.Decimal(18, 3),
        "amount_eur": pl.Decimal(18, 2),
    }
)


@dataclass(frozen=True)
class Finding:
    """`reference` is the procedure and section; `quantity` and `amount_eur` give the size, where known."""

    severity: Severity
    check_id: str
    message: str
    unit: str | None = None
    delivery_date: date | None = None
    period: int | None = None
    source_file: str | None = None
    source_row: int | None = None
    reference: str | None = None
    quantity: Decimal | None = None
    amount_eur: Decimal | None = None


def findings_frame(findings: Iterable[Finding]) -> pl.DataFrame:
    return pl.DataFrame(
        [tuple(vars(finding).values()) for finding in findings], schema=FINDINGS_SCHEMA, orient="row"
    )


def as_findings(frame: pl.LazyFrame) -> pl.LazyFrame:
    """Casts a frame to the findings' columns; those that it lacks are null."""
    present = frame.collect_schema()
    return frame.select(
        (pl.col(name) if name in present else pl.lit(None)).cast(dtype).alias(name)
        for name, dtype in FINDINGS_SCHEMA.items()
    )
