"""Materialises the graph for one month in this process, with nothing kept by Dagster."""

import dagster as dg

from cuadre.definitions.graph import build_assets
from cuadre.definitions.instance import QUIET
from cuadre.periods import TIME_ZONE, Month
from cuadre.settlement.attempt import Attempt

_ANY_FUTURE_MONTH = 1200


def month_partitions(first: Month, last: Month | None = None) -> dg.TimeWindowPartitionsDefinition:
    """Up to `last`, or else up to the month in progress."""
    return dg.MonthlyPartitionsDefinition(
        str(first),
        end_date=str(last.shifted(1)) if last else None,
        timezone=TIME_ZONE,
        fmt="%Y-%m",
        end_offset=_ANY_FUTURE_MONTH if last else 1,
    )


def materialize_month(attempt: Attempt) -> None:
    month = attempt.inputs.request.month
    assets = build_assets(month_partitions(month, month))
    try:
        dg.materialize_to_memory(assets, QUIET, resources={"attempt": attempt}, partition_key=str(month))
    except dg.DagsterExecutionInterruptedError as error:
        raise KeyboardInterrupt from error
