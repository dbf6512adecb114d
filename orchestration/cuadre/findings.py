"""Findings: what a run noticed that does not stop it. dbt models tagged `findings` have the same columns."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Literal

import polars as pl

from cuadre.messages import Message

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
        "message_parts": pl.String(),
    }
)


@dataclass(frozen=True)
class Finding:
    """`reference` is the procedure and section, and `quantity` the size where known.

    `amount_eur` is what could be gained or lost because of it, and is never negative.
    """

    severity: Severity
    check_id: str
    message: Message
    unit: str | None = None
    delivery_date: date | None = None
    period: int | None = None
    source_file: str | None = None
    source_row: int | None = None
    reference: str | None = None
    quantity: Decimal | None = None
    amount_eur: Decimal | None = None


def findings_frame(findings: Iterable[Finding]) -> pl.DataFrame:
    """`message` is the English, and `message_parts` the template and values that give any language."""
    rows = [(*vars(finding).values(), finding.message.as_json()) for finding in findings]
    return pl.DataFrame(rows, schema=FINDINGS_SCHEMA, orient="row")


def as_findings(frame: pl.LazyFrame) -> pl.LazyFrame:
    """Casts a frame to the findings' columns; those that it lacks are null."""
    present = frame.collect_schema()
    return frame.select(
        (pl.col(name) if name in present else pl.lit(None)).cast(dtype).alias(name)
        for name, dtype in FINDINGS_SCHEMA.items()
    )
